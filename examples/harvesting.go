package main

import (
	"github.com/osasim/osasim/nodes/mac"
)

var (
	harvest = &mac.Key{Name: "mac.harvest", Label: "Energy per slot", Default: 0.1, Max: 1, PerClass: true}
	battery = &mac.Key{Name: "mac.battery", Label: "Battery", Default: 100, Min: 1, Max: 1e9, PerClass: true}
	starved = &mac.Metric{Name: "starved", Label: "Connections without energy"}
)

// harvesting is DCC whose nodes gather energy in every slot. A slot of data takes one unit, and without it they fall silent.
var harvesting = mac.Definition{
	Name: "harvesting", Keys: []*mac.Key{harvest, battery}, Metrics: []*mac.Metric{starved},
	ControlChannel: true, Switches: true, Chooses: true, Competes: true,
	New: func(s mac.Settings) mac.Protocol {
		h := &harvester{stored: make([]float64, s.Nodes)}
		for node := range s.Nodes {
			h.gain, h.most = append(h.gain, s.Value(harvest, node)), append(h.most, s.Value(battery, node))
		}
		return h
	},
}

type harvester struct{ gain, most, stored []float64 } // by node

func (h *harvester) Slot(net *mac.Network) {
	for node, gain := range h.gain {
		h.stored[node] = min(h.stored[node]+gain, h.most[node])
	}
	net.Preempt()
	for _, c := range net.Connections() {
		switch {
		case c.State != mac.Sending:
		case h.stored[c.Sender] >= 1:
			h.stored[c.Sender]--
		default:
			net.Silence(c.Sender)
			net.Count(starved, c.Sender, 1)
		}
	}
	winners := net.Compete(0)
	net.Transmit()
	for _, node := range winners {
		net.Pair(node)
	}
}

func (h *harvester) State() []any { return []any{&h.stored} }
