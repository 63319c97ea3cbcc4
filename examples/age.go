package main

import (
	"github.com/osasim/osasim/nodes/mac"
)

var (
	age        = &mac.Metric{Name: "age", Label: "Age of information", Unit: "slots", Observed: true}
	usedRounds = &mac.Metric{Name: "used_rounds", Label: "Rounds with a request"}
	collisions = &mac.Metric{Name: "collided_rounds", Label: "Share of those that collided", Per: "used_rounds"}
)

// ageOfInformation is slotted ALOHA on channel 0, where a request is itself a fresh update. It sends no data, so run it
// with run.precision_of: age.
var ageOfInformation = mac.Definition{
	Name: "age", Metrics: []*mac.Metric{age, usedRounds, collisions}, Competes: true, SlotsWithoutData: true,
	New: func(s mac.Settings) mac.Protocol { return &updates{heard: make([]int64, s.Nodes)} },
}

type updates struct{ heard []int64 } // by node: the slot of its last update

func (u *updates) Slot(net *mac.Network) {
	for _, node := range net.CompeteIfFree(0) {
		u.heard[node] = net.Now()
	}
	if round := net.Round(0); round != mac.Empty {
		net.Count(usedRounds, 0, 1)
		if round == mac.Collided {
			net.Count(collisions, 0, 1)
		}
	}
	for node, slot := range u.heard {
		net.Observe(age, node, float64(net.Now()-slot+1))
	}
}

func (u *updates) State() []any { return []any{&u.heard} }
