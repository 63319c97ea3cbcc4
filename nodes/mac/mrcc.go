package mac

import (
	"math"

	"github.com/osasim/osasim/internal/registry"
)

// rendezvous is McMAC, by So, Walrand and Mo: each node hops on its own, and a sender goes to its receiver.
var rendezvous = Definition{
	Name: "mrcc",
	New: func(s Settings) Protocol {
		return &homes{channel: make([]int, s.Nodes), until: make([]int64, s.Nodes)}
	},
	AutoAccess: func(channels, nodes int) float64 { return min(1, float64(channels)/float64(nodes)) / math.E },
	Lull:       always(Lull{Data: true, Contends: true}),
	optIns:     registry.OptIns{Label: "MRCC", Waits: &registry.Waits{Data: true}},
}

// homes are each node's channel in this slot. One is drawn when it is first needed.
type homes struct {
	channel []int
	until   []int64
}

func (h *homes) of(net *Network, node int) int {
	if h.until[node] <= net.Now() {
		h.channel[node], h.until[node] = net.Rand.IntN(net.Channels), net.Now()+1
	}
	return h.channel[node]
}

func (h *homes) Slot(net *Network) {
	net.Preempt()
	for _, node := range net.Aloha() {
		receiver := net.Other(node)
		net.Send(Request{Sender: node, Channel: h.of(net, receiver), Receiver: receiver})
	}
	answered := net.Answered()
	net.Transmit()
	for _, r := range answered {
		net.Connect(r.Sender, r.Receiver, r.Channel)
	}
}

// State is empty, since no home outlasts its slot.
func (*homes) State() []any { return nil }
