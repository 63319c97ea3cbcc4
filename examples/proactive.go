package main

import (
	"github.com/osasim/osasim/nodes/mac"
)

var stay = &mac.Key{Name: "mac.stay", Label: "Longest stay", Unit: "slots", Default: 40, Min: 1, Max: 1e9, Whole: true}

// proactive is DCC whose connections leave a channel that has been free for so long that its PU is due.
var proactive = mac.Definition{
	Name: "proactive", Keys: []*mac.Key{stay}, ControlChannel: true, Switches: true, Chooses: true, Competes: true,
	New: func(s mac.Settings) mac.Protocol {
		return &leaver{stay: int(s.Value(stay, 0)), freeFor: make([]int, s.Channels)}
	},
}

type leaver struct {
	stay    int
	freeFor []int // by channel
}

func (l *leaver) Slot(net *mac.Network) {
	for channel := range l.freeFor {
		l.freeFor[channel]++
		if !net.Free(channel) {
			l.freeFor[channel] = 0
		}
	}
	for _, c := range net.Connections() {
		if from := c.Channels[0]; l.freeFor[from] >= l.stay {
			l.leave(net, from)
		}
	}
	net.Preempt()
	winners := net.Compete(0)
	net.Transmit()
	for _, node := range winners {
		net.Pair(node)
	}
}

// leave moves to the vacant channel whose PU left last, if that is better.
func (l *leaver) leave(net *mac.Network, from int) {
	to := from
	for channel, slots := range l.freeFor {
		if net.Vacant(channel) && slots < l.freeFor[to] {
			to = channel
		}
	}
	if to != from {
		net.Move(from, to)
	}
}

func (l *leaver) State() []any { return []any{&l.freeFor} }
