package mac

import "github.com/osasim/osasim/internal/registry"

// hopping has all idle nodes hop together. A pair stays on the channel of its handshake.
var hopping = Definition{
	Name: "hcc", New: func(Settings) Protocol { return Rules(hoppingSlot) },
	Lull:   always(Lull{Data: true, Contends: true}),
	optIns: registry.OptIns{Label: "HCC", Tuned: registry.Hopping, Chain: registry.Hopping, Waits: &registry.Waits{Data: true}},
}

func hoppingSlot(net *Network) {
	net.Preempt()
	if eager := net.Aloha(); len(eager) > 0 {
		hop := net.Rand.IntN(net.Channels)
		for _, node := range eager {
			net.Send(Request{Sender: node, Channel: hop, Receiver: net.Other(node)})
		}
	}
	answered := net.Answered()
	net.Transmit()
	for _, r := range answered {
		net.Connect(r.Sender, r.Receiver, r.Channel)
	}
}
