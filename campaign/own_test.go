package campaign

import (
	"strings"
	"testing"

	"github.com/osasim/osasim/nodes/mac"
	"github.com/osasim/osasim/policy"
	"github.com/osasim/osasim/results"
)

// lagging is DCC with set-ups that lapse, by a key of its own.
var lapses = &mac.Key{Name: "mac.lapse", Label: "Lapses", Max: 1}

func lagging(s mac.Settings) mac.Protocol {
	return mac.Rules(func(net *mac.Network) {
		net.Preempt()
		winners := net.Compete(0)
		net.Transmit()
		for _, node := range winners {
			if net.Rand.Float64() >= s.Value(lapses, node) {
				net.Pair(node)
			}
		}
	})
}

type stubborn int

func (s stubborn) Pick() int         { return int(s) }
func (stubborn) Hear(policy.Outcome) {}

func init() {
	mac.Register(mac.Definition{Name: "lagging", Keys: []*mac.Key{lapses}, New: lagging, ControlChannel: true,
		Chooses: true, Competes: true})
	mac.Register(mac.Definition{Name: "undeclared", Keys: []*mac.Key{lapses}, New: lagging})
	policy.RegisterAgent("own-channel", func(r policy.Radio) policy.Agent { return stubborn(r.Node) })
}

func TestARegisteredProtocolIsSweptAndStoredButHasNoModel(t *testing.T) {
	s, o := load(t, "small", "mac.control=lagging", "mac.lapse=0,0.9", "run.precision=0.02"), Options{Dir: t.TempDir()}
	records := runAll(t, s, o)
	plain, lapsing := records[0].Metric(results.Throughput), records[1].Metric(results.Throughput)
	if !near(plain, *solve(t).Metric(results.Throughput).Model, 3.3) || *lapsing.High > *plain.Low || plain.Model != nil {
		t.Errorf("got %s", asJSON(t, records...))
	}
	if asJSON(t, runAll(t, s, o)...) != asJSON(t, records...) {
		t.Error("the stored records differ")
	}
}

func TestARegisteredAgentRuns(t *testing.T) {
	m := simulate(t, "small", "model=decentralized", "network.nodes=3",
		"mac.channel_choice=own-channel").Metric(results.Throughput)
	if want := 3 * 0.9 * 0.9 * 0.9; !near(m, want, 3.3) {
		t.Errorf("got %g, want %g", *m.Estimate, want)
	}
}

func TestOwnCodeThatBreaksARuleGivesAnError(t *testing.T) {
	for want, settings := range map[string][]string{
		"set Competes":    {"mac.control=undeclared"},
		"cannot switch":   {"mac.control=lagging", "mac.scheme=B1S1"},
		"picks channel 3": {"model=decentralized", "mac.channel_choice=own-channel"},
	} {
		c, err := New(t.Context(), load(t, "small", settings...), Options{})
		if err == nil {
			err = c.Run(t.Context(), func(*results.Record) error { return nil })
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v gives %v, want %q", settings, err, want)
		}
	}
}
