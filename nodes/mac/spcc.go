package mac

import "github.com/osasim/osasim/internal/registry"

var (
	controlSlots = &Key{Name: "mac.control_slots", Label: "Control slots", Default: 10, Min: 1, Max: 1e6, Whole: true}
	dataSlots    = &Key{Name: "mac.data_slots", Label: "Data slots", Default: 40, Min: 1, Max: 1e6, Whole: true}
)

// splitPhase takes turns: all nodes meet on channel 0 to agree on connections, and then all channels carry data.
var splitPhase = Definition{
	Name: "spcc", Keys: []*Key{controlSlots, dataSlots}, Switches: true, Chooses: true, Competes: true,
	SlotsWithoutData: true,
	New: func(s Settings) Protocol {
		return &phases{control: int64(s.Value(controlSlots, 0)), data: int64(s.Value(dataSlots, 0))}
	},
	Lull:   func(net *Network) Lull { return net.protocol.(*phases).lull(net) },
	Cycle:  func(s Settings) int64 { return int64(s.Value(controlSlots, 0) + s.Value(dataSlots, 0)) },
	optIns: registry.OptIns{Label: "SPCC", Chain: registry.SplitPhase, Waits: &registry.Waits{Control: true}},
}

type phases struct{ control, data int64 }

func (p *phases) Slot(net *Network) {
	if net.Now()%(p.control+p.data) >= p.control {
		net.Preempt()
		net.Transmit()
		return
	}
	for _, node := range net.CompeteIfFree(0) {
		net.Pair(node)
	}
}

func (p *phases) lull(net *Network) Lull {
	at := net.Now() % (p.control + p.data)
	if at >= p.control {
		return Lull{Slots: p.control + p.data - at, Data: true}
	}
	return Lull{Slots: p.control - at, Contends: true, IfFree: true}
}

func (*phases) State() []any { return nil }
