package campaign

import (
	"testing"

	"github.com/osasim/osasim/policy"
	"github.com/osasim/osasim/results"
)

// A follower sends, without a look, where a round robin will most likely be free next.
type follower struct {
	policy.Radio
	channel int
}

func (f *follower) Act(t policy.Turn) {
	t.Look(f.channel)
	t.Send((f.channel + 1) % f.Channels)
}

func (f *follower) Learn(outcomes []policy.Outcome) {
	if !outcomes[0].Free {
		f.channel = (f.channel + 1) % f.Channels
	}
	if !outcomes[0].Free && !outcomes[1].Acknowledged { // It has lost the ring, and goes against it.
		f.channel = f.Rand.IntN(f.Channels)
	}
}

func init() {
	policy.DefineAgent(policy.AgentDefinition{Name: "follower",
		NewActor: func(r policy.Radio) policy.Actor { return &follower{Radio: r} }})
}

func TestSensingApartFromSending(t *testing.T) {
	one := []string{"model=decentralized", "network.nodes=1", "sensing.detection=1", "sensing.false_alarm=0",
		"run.precision=0.002"}
	unequal := with(one, "pu.activity=[0.2,0.5,0.7]")
	ring := "pu.regimes={next: [[0.1, 0.9, 0], [0, 0.1, 0.9], [0.9, 0, 0.1]], start: [[0, 1, 1], [1, 0, 1], [1, 1, 0]], " +
		"stop: [[1, 0, 0], [0, 1, 0], [0, 0, 1]]}"
	for want, settings := range map[float64][]string{
		0.821: with(unequal, "mac.channel_choice=myopic", "sensing.looks=3"),
		1.332: with(unequal, "mac.channel_choice=myopic", "sensing.look_width=3", "su.width=2"),
		// It takes the third channel, whose capacity makes up for its PU.
		0.3 * 4 * 0.9:   with(unequal, "mac.channel_choice=whittle", "network.capacity=[1Mbps,1Mbps,4Mbps]"),
		1 - 0.2*0.5*0.7: with(unequal, "mac.channel_choice=genie"),
		0.9:             with(one, ring, "mac.channel_choice=follower", "sensing.quiet_time=0us"),
	} {
		if m := simulate(t, "small", settings...).Metric(results.Throughput); !near(m, want, 3.3) {
			t.Errorf("%q: got %g, want %g", settings, *m.Estimate, want)
		}
	}
	if m := simulate(t, "small", with(unequal, "mac.channel_choice=myopic", "sensing.looks=3")...).Metric("looks"); !near(m,
		1.3, 3.3) {
		t.Errorf("a node makes %g looks, want 1 + 0.2 + 0.2·0.5", *m.Estimate)
	}
}

func TestThompsonSamplingLearnsFasterThanUCB(t *testing.T) {
	s := load(t, "small", "model=decentralized", "network.nodes=1", "pu.activity=[0.2,0.5,0.7]", "mac.channel_choice=mctopm",
		"mac.index=ucb,thompson", "run.horizon=1000", "run.slots=2e5")
	if m := runAll(t, s, Options{By: "mac.index"})[0].Metric(results.Regret); m.Change.Outcome != results.Lower {
		t.Errorf("its regret differs by %g", *m.Estimate)
	}
}
