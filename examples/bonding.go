package main

import (
	"github.com/osasim/osasim/nodes/mac"
)

var bond = &mac.Key{Name: "mac.bond", Label: "Most channels", Default: 2, Min: 1, Max: 64, Whole: true, PerClass: true}

// bonding is DCC whose connections take further channels while those are vacant, and give up any that a PU takes.
var bonding = mac.Definition{
	Name: "bonding", Keys: []*mac.Key{bond}, ControlChannel: true, Switches: true, Chooses: true, Competes: true,
	New: func(mac.Settings) mac.Protocol { return mac.Rules(bondingSlot) },
}

func bondingSlot(net *mac.Network) {
	for _, c := range net.Connections() {
		width := len(c.Channels)
		for _, channel := range c.Channels {
			if width > 1 && !net.Free(channel) {
				net.Narrow(channel)
				width--
			}
		}
	}
	net.Preempt()
	for _, c := range net.Connections() {
		wanted := int(net.Value(bond, c.Sender)) - len(c.Channels)
		for channel := 0; channel < net.Channels && wanted > 0 && c.State == mac.Sending; channel++ {
			if net.Vacant(channel) {
				net.Widen(c.Sender, channel)
				wanted--
			}
		}
	}
	winners := net.Compete(0)
	net.Transmit()
	for _, node := range winners {
		net.Pair(node)
	}
}
