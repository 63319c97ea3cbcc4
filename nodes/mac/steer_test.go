package mac

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/osasim/osasim/internal/metrics"
	"github.com/osasim/osasim/internal/random"
)

// meddle does something at random to each connection, and to a queue.
func meddle(n *Network) {
	for _, c := range slices.Clone(n.Connections()) {
		from, to := c.Channels[n.Rand.IntN(len(c.Channels))], n.Rand.IntN(n.Channels)
		switch deed := n.Rand.IntN(30); {
		case deed < 2 && n.Vacant(to):
			n.Move(from, to)
		case deed < 6 && n.Vacant(to):
			n.Widen(c.Sender, to)
		case deed == 6 && len(c.Channels) > 1:
			n.Narrow(from)
		case deed == 7:
			n.Silence(c.Sender)
		case deed == 8:
			n.End(c.Sender)
		case deed == 9:
			n.Suspend(c.Sender)
		}
	}
	if node := n.Rand.IntN(n.Nodes); n.Packets(node) == 3 {
		n.Reject(node)
	}
}

func meddling() Definition {
	d := dedicated
	d.Lull = nil
	d.New = func(Settings) Protocol {
		return Rules(func(n *Network) {
			meddle(n)
			n.Preempt()
			meddle(n)
			n.Transmit()
			for _, node := range n.Compete(0) {
				n.Pair(node)
			}
			meddle(n)
		})
	}
	return d
}

func TestSteeringKeepsTheBooks(t *testing.T) {
	d := meddling()
	if err := Check(d); err != nil {
		t.Fatal(err)
	}
	var all metrics.Tally
	for trial := range 60 {
		s, spectrum := trialSetup(d, trial), random.New("steer", fmt.Sprint(trial))
		m := newMachine(&d, s, "test")
		for slot := range 600 {
			pus, busy := trialSpectrum(spectrum)
			m.slot(pus, busy, true)
			n, counts := &m.net, m.Collect()[0].Of
			var held []int
			for _, c := range n.Connections() {
				held = append(held, c.Channels...)
			}
			slices.Sort(held)
			connections := len(n.Connections())
			if !slices.Equal(held, n.held.AppendTo(nil)) || n.extras != len(held)-connections ||
				n.idle != n.Nodes-2*connections ||
				counts[metrics.Connections] < 0 || counts[metrics.Delivered] > counts[metrics.Sent] {
				t.Fatalf("trial %d, slot %d: %+v hold %b, with the counts %v", trial, slot, n.Connections(), n.held, counts)
			}
			for counter, sum := range counts {
				all[counter] += sum
			}
		}
	}
	if all[metrics.Completed] < 500 || all[metrics.Handoffs] < 500 {
		t.Errorf("too little happened: %v", all)
	}
}

// listing alternates by a count, and lists its state in some way.
type listing struct {
	slots struct{ count int }
	list  func(*listing) []any
}

func (l *listing) State() []any { return l.list(l) }

func (l *listing) Slot(n *Network) {
	l.slots.count++
	slotIf(n, l.slots.count%2 == 0)
}

func TestTheCheckSaysWhatIsTrue(t *testing.T) {
	lists := func(list func(*listing) []any) func(Settings) Protocol {
		return func(Settings) Protocol { return &listing{list: list} }
	}
	rules := func(r Rules) func(Settings) Protocol { return func(Settings) Protocol { return r } }
	for want, start := range map[string]func(Settings) Protocol{
		"list pointers":           lists(func(l *listing) []any { return []any{l.slots.count} }),
		"unexported field":        lists(func(l *listing) []any { return []any{&l.slots} }),
		"ask Ready first":         rules(func(n *Network) { n.Send(Request{}); n.Send(Request{}) }),
		"have its Refuse say so":  rules(func(n *Network) { n.Free(4) }),
		"not among the Metrics":   rules(func(n *Network) { n.Count(&Metric{Name: "x"}, 0, 1) }),
		"not the sender of a con": rules(func(n *Network) { n.End(0) }),
	} {
		d := dedicated
		d.New = start
		err := Check(d)
		if err == nil || !strings.Contains(err.Error(), want) ||
			strings.Contains(err.Error(), "Refuse") != strings.Contains(want, "Refuse") {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
