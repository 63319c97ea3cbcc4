package mac

import "github.com/osasim/osasim/internal/registry"

// dedicated has all handshakes on channel 0, whatever its PU does.
var dedicated = Definition{
	Name: "dcc", ControlChannel: true, Switches: true, Chooses: true, Competes: true,
	New: func(Settings) Protocol {
		return Rules(func(net *Network) { controlChannelSlot(net, (*Network).Compete) })
	},
	Lull:   always(Lull{Data: true, Contends: true}),
	optIns: registry.OptIns{Label: "DCC", Tuned: registry.Dedicated, Chain: registry.Dedicated, Waits: &registry.Waits{}},
}

// shared uses channel 0 only while it is declared free.
var shared = Definition{
	Name: "dcc-shared", ControlChannel: true, Switches: true, Chooses: true, Competes: true,
	New: func(Settings) Protocol {
		return Rules(func(net *Network) { controlChannelSlot(net, (*Network).CompeteIfFree) })
	},
	Lull: always(Lull{Data: true, Contends: true, IfFree: true}),
	optIns: registry.OptIns{Label: "shared DCC", Tuned: registry.Shared, Chain: registry.Shared,
		Waits: &registry.Waits{Control: true}},
}

func controlChannelSlot(net *Network, compete func(*Network, int) []int) {
	net.Preempt()
	winners := compete(net, 0)
	net.Transmit()
	for _, node := range winners {
		net.Pair(node)
	}
}
