package mac

import (
	"fmt"
	"strings"
	"testing"

	"github.com/osasim/osasim/internal/metrics"
	"github.com/osasim/osasim/internal/random"
)

var builtIn = []Definition{dedicated, shared, hopping, splitPhase, rendezvous}

func TestBuiltInProtocolsPassTheCheck(t *testing.T) {
	for _, d := range builtIn {
		if err := Check(d); err != nil {
			t.Error(err)
		}
	}
}

func TestInvariantsHoldInEverySlot(t *testing.T) {
	for _, d := range builtIn {
		completed := int64(0)
		for trial := range 60 {
			s, spectrum := trialSetup(d, trial), random.New(d.Name, fmt.Sprint(trial))
			m, inQueues := newMachine(&d, s, "test"), make([]int64, len(s.Classes))
			for slot := range 600 {
				pus, busy := trialSpectrum(spectrum)
				m.slot(pus, busy, true)
				n, counts, engaged := &m.net, m.Collect(), map[int]int{}
				for channel := range s.Channels {
					if c := n.connections[channel]; n.held.Has(channel) {
						engaged[int(c.Sender)]++
						engaged[int(c.Receiver)]++
						if !n.data.Has(channel) || n.Packets(int(c.Sender)) == 0 {
							t.Fatalf("%s, trial %d, slot %d: channel %d is held in vain", d.Name, trial, slot, channel)
						}
					}
				}
				for node := range n.Nodes {
					if engaged[node] > 1 || n.Idle(node) != (engaged[node] == 0) {
						t.Fatalf("%s, trial %d, slot %d: node %d is in %d connections", d.Name, trial, slot, node, engaged[node])
					}
				}
				completed += counts[0].Of[metrics.Completed]
				for i, g := range n.groups {
					c, present := counts[len(counts)-len(n.groups)+i], int64(0)
					for node := g.first; node < g.end; node++ {
						present += int64(n.Packets(node))
					}
					inQueues[i] += c.Of[metrics.Arrived] - c.Of[metrics.Overflowed] - c.Of[metrics.Completed] -
						c.Of[metrics.Aborted] - c.Of[metrics.Dropped]
					if g.Queue > 0 && present != inQueues[i] {
						t.Fatalf("%s, trial %d, slot %d: %d packets wait, want %d", d.Name, trial, slot, present, inQueues[i])
					}
				}
			}
		}
		if completed < 500 {
			t.Errorf("%s completed only %d packets", d.Name, completed)
		}
	}
}

// forgetful remembers something that it does not list.
type forgetful struct{ slots int }

func (f *forgetful) Slot(net *Network) {
	f.slots++
	slotIf(net, f.slots%2 == 0)
}

func (*forgetful) State() []any { return nil }

func TestTheCheckFindsPlantedBugs(t *testing.T) {
	calls := 0
	for want, rules := range map[string]Rules{
		"Transmit comes once":  func(n *Network) { n.Transmit() },
		"and not Transmit":     func(n *Network) { n.Preempt() },
		"ask Ready first":      func(n *Network) { n.Send(Request{}); n.Send(Request{}) },
		"not called Heard":     func(n *Network) { onceReady(n, func() { n.Send(Request{}) }) },
		"ask Idle first":       func(n *Network) { onceReady(n, func() { n.Connect(0, 0, 1) }) },
		"ask Vacant first":     func(n *Network) { onceReady(n, func() { n.Connect(0, 1, 0) }) },
		"there is no channel":  func(n *Network) { n.Free(n.Channels) },
		"not among the Keys":   func(n *Network) { n.Value(dataSlots, 0) },
		"two results for one":  func(n *Network) { calls++; slotIf(n, calls%2 == 0) },
		"after its state is r": nil,
	} {
		d := dedicated
		d.Lull = nil
		d.New = func(Settings) Protocol {
			if rules == nil {
				return new(forgetful)
			}
			return rules
		}
		if err := Check(d); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func onceReady(n *Network, do func()) {
	if n.Ready(0) {
		do()
	}
}

func slotIf(n *Network, now bool) {
	if now {
		controlChannelSlot(n, (*Network).Compete)
	}
}

func TestTheCheckFindsALullThatIsNotKept(t *testing.T) {
	d := dedicated
	d.Lull = always(Lull{Contends: true})
	if err := Check(d); err == nil || !strings.Contains(err.Error(), "than its Lull says") {
		t.Errorf("got %v", err)
	}
}
