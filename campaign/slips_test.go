package campaign

import (
	"strings"
	"sync/atomic"
	"testing"

	"github.com/osasim/osasim/nodes/mac"
	"github.com/osasim/osasim/policy"
	"github.com/osasim/osasim/results"
)

func pairAll(net *mac.Network, nodes []int) {
	for _, node := range nodes {
		net.Pair(node)
	}
}

func withData(contend func(*mac.Network)) mac.Rules {
	return func(net *mac.Network) {
		net.Preempt()
		net.Transmit()
		contend(net)
	}
}

// edited stands for the source of a protocol, which changes between two runs.
var edited atomic.Bool

var slips = map[string]struct {
	rules   mac.Rules
	warning string
	declare func(*mac.Definition)
}{
	"twice": {withData(func(net *mac.Network) {
		pairAll(net, net.Compete(0))
		pairAll(net, net.Compete(0))
	}), "more than one round", func(d *mac.Definition) { d.ManyRounds = true }},
	"one-by-one": {withData(func(net *mac.Network) {
		for _, node := range net.Aloha() {
			if net.Ready(node) {
				net.Send(mac.Request{Sender: node})
				net.Heard()
				net.Pair(node)
			}
		}
	}), "more than one round", func(d *mac.Definition) { d.ManyRounds = true }},
	"unheard": {
		withData(func(net *mac.Network) { pairAll(net, net.Aloha()) }), "never heard",
		func(d *mac.Definition) { d.Scheduled = true },
	},
	"on-data": {
		withData(func(net *mac.Network) { pairAll(net, net.Compete(1)) }), "a connection holds",
		func(d *mac.Definition) { d.Scheduled = true },
	},
	"early": {func(net *mac.Network) {
		if net.Free(1) {
			withData(func(net *mac.Network) { pairAll(net, net.Compete(0)) })(net)
		}
	}, "leaves out Preempt", func(d *mac.Definition) { d.SlotsWithoutData = true }},
	"mute":   {func(net *mac.Network) { pairAll(net, net.Compete(0)) }, "never called Preempt and Transmit", nil},
	"lonely": {withData(func(net *mac.Network) { net.Compete(0) }), "never set up", nil},
	"edited": {withData(func(net *mac.Network) {
		if winners := net.Compete(0); !edited.Load() || net.Nodes < 20 || net.Now()%100 != 0 {
			pairAll(net, winners)
		}
	}), "", nil},
}

var (
	unread     = &mac.Key{Name: "mac.unread", Max: 1}
	firstPicks = &policy.Metric{Name: "first_picks"}
)

// A counter picks channel 0, and counts that.
type counter struct{ policy.Meter }

func (c counter) Pick() int {
	c.Count(firstPicks, 1)
	return 0
}

func (counter) Hear(policy.Outcome) {}

func init() {
	for name, slip := range slips {
		d := mac.Definition{
			Name: name, Keys: []*mac.Key{unread}, ControlChannel: true, Chooses: true, Competes: true,
			New: func(mac.Settings) mac.Protocol { return slip.rules },
		}
		mac.Register(d)
		if slip.declare != nil {
			d.Name += "-declared"
			slip.declare(&d)
			mac.Register(d)
		}
	}
	policy.DefineAgent(policy.AgentDefinition{
		Name: "counter", Learns: true, Metrics: []*policy.Metric{firstPicks},
		New: func(r policy.Radio) policy.Agent { return counter{r.Meter} },
	})
}

func TestASlipIsWarnedOfUnlessItIsDeclared(t *testing.T) {
	for name, slip := range slips {
		run := func(name string) *results.Record {
			return simulate(t, "small", "mac.control="+name, "run.slots=200000")
		}
		if r := run(name); slip.warning != "" && !warns(r, slip.warning) || len(r.Warnings) != min(1, len(slip.warning)) {
			t.Errorf("%s gives %q", name, r.Warnings)
		}
		if slip.declare != nil && len(run(name+"-declared").Warnings) > 0 {
			t.Errorf("%s is declared, and gives %q", name, run(name+"-declared").Warnings)
		}
	}
	if r := simulate(t, "small", "mac.control=edited", "mac.unread=1", "run.slots=200000"); !warns(r, "never read it") {
		t.Errorf("got %q", r.Warnings)
	}
}

// The edit shows only with 20 nodes, and only in one slot of a hundred. The second campaign has no such point.
func TestAFolderNoticesChangedRules(t *testing.T) {
	o := Options{Dir: t.TempDir()}
	settings := []string{"mac.control=edited", "run.slots=9000", "pu.mean_busy=5ms", "su.packet_size=0.5kB",
		"pu.activity=[0.1,0.2,0.3]"}
	runAll(t, load(t, "small", with(settings, "network.nodes=4,20")...), o)
	runAll(t, load(t, "small", with(settings, "network.nodes=6")...), o)
	edited.Store(true)
	defer edited.Store(false)
	c, _ := New(t.Context(), load(t, "small", with(settings, "network.nodes=8")...), o)
	if err := c.Run(t.Context(), nil); err == nil || !strings.Contains(err.Error(), "those rules have changed") {
		t.Errorf("got %v", err)
	}
	runAll(t, load(t, "small", "run.slots=9000"), o)
}

func TestAnAgentMeasuresAndLearns(t *testing.T) {
	agent := []string{"model=decentralized", "network.nodes=5", "mac.channel_choice=counter"}
	if m := simulate(t, "small", with(agent, "run.horizon=100", "run.slots=1e4")...).Metric("first_picks"); *m.Estimate != 5 {
		t.Errorf("five nodes count %g picks a slot", *m.Estimate)
	}
	if _, err := New(t.Context(), load(t, "small", agent...), Options{}); err == nil ||
		!strings.Contains(err.Error(), "run.horizon") {
		t.Errorf("a learner without a horizon gives %v", err)
	}
}
