package main

import (
	"github.com/osasim/osasim/nodes/mac"
)

var suspensions = &mac.Metric{Name: "suspensions", Label: "Suspensions per packet", Per: "packet"}

// voiceFirst is DCC in which a node of the class voice that finds no room suspends the youngest other connection.
var voiceFirst = mac.Definition{
	Name: "voice-first", Metrics: []*mac.Metric{suspensions}, ControlChannel: true, Switches: true, Chooses: true, Competes: true,
	New: func(mac.Settings) mac.Protocol { return mac.Rules(voiceSlot) },
}

func voiceSlot(net *mac.Network) {
	net.Preempt()
	winners := net.Compete(0)
	net.Transmit()
	for _, node := range winners {
		if net.Pair(node) || net.Class(node) != "voice" || !net.Idle(node) {
			continue
		}
		if sender, found := youngestData(net); found {
			net.Suspend(sender)
			net.Count(suspensions, sender, 1)
			net.Pair(node)
		}
	}
}

func youngestData(net *mac.Network) (sender int, found bool) {
	var age int64
	for _, c := range net.Connections() {
		if net.Class(c.Sender) != "voice" && (!found || c.Age < age) {
			sender, age, found = c.Sender, c.Age, true
		}
	}
	return sender, found
}
