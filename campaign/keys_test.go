package campaign

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/osasim/osasim/campaign/internal/estimate"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/campaign/internal/predict"
	"github.com/osasim/osasim/scenarios"
)

// otherValues lists values of a key that differ from its default. A key with choices names them when it refuses a value.
func otherValues(t *testing.T, k scenarios.Key) (values []string) {
	candidates := []string{
		"2" + k.Unit, "0.5" + k.Unit, "300" + k.Unit, "-70" + k.Unit, "0" + k.Unit, "uniform", "10%:60%", "3",
		"../docs/data/synthetic-capture.csv", "2400MHz:2402MHz",
		"{next: [[0.9, 0.1], [0.2, 0.8]], start: [0.01, 0.2], stop: [0.1, 0.1]}",
	}
	if err := new(scenarios.Params).Set(k.Name, "?"); err != nil {
		if _, choices, ok := strings.Cut(err.Error(), "choose from "); ok {
			candidates = strings.Split(choices, ", ")
		}
	}
	for _, text := range candidates {
		if p := scenarios.Defaults(); p.Set(k.Name, text) == nil && fmt.Sprint(p) != fmt.Sprint(scenarios.Defaults()) {
			values = append(values, text)
		}
	}
	if values == nil {
		t.Errorf("no candidate suits %s; add one", k.Name)
	}
	return values
}

func resolveSettings(settings string, more ...string) (*point.Point, error) {
	p := scenarios.Defaults()
	for _, s := range append(strings.Fields(settings), more...) {
		key, value, _ := strings.Cut(s, "=")
		if err := p.Set(key, value); err != nil {
			return nil, err
		}
	}
	return resolveParams(p)
}

// A witness tells two points apart if it can. It gives "" for a point that it refuses.
type witness func(base, p *point.Point) string

func byEngine(base, p *point.Point) string {
	if p.Runner != base.Runner {
		return ""
	}
	digest, _ := estimate.Probe(p, 6000) // An error is a refusal.
	return digest
}

func byModel(_, p *point.Point) string {
	if !predict.MayBeExact(p) {
		return ""
	}
	return fmt.Sprint(predict.Solve(p).Predictions)
}

// heeds reports whether some value of a key is noticed in some context, or else every one is refused or reported as ignored.
func heeds(see witness, contexts []string, key string, values []string) bool {
	silent := false
	for _, context := range contexts {
		base, err := resolveSettings(context)
		if err != nil {
			panic(err)
		}
		for _, value := range values {
			p, err := resolveSettings(context, key+"="+value)
			if err != nil || p.ID == base.ID ||
				slices.ContainsFunc(p.Unused(), func(k scenarios.UnusedKey) bool { return k.Name == key }) {
				continue
			}
			switch seen := see(base, p); {
			case seen == "":
			case seen != see(base, base):
				return true
			default:
				silent = true
			}
		}
	}
	return !silent
}

// Every key is tried, so one that is added later is too.
func TestNoKeyIsPassedOverInSilence(t *testing.T) {
	t.Parallel()
	const (
		rich   = " network.channels=5 mac.error_probability=0.05 sensing.detection=0.8 su.packet_size=0.5kB"
		energy = " sensing.detector=energy sensing.observe_time=20us sensing.max_delay=9ms"
		calls  = "model=calls network.channels=6 mac.scheme=B0S1 pu.mean_busy=9 su.arrival_rate=300 su.packet_size=2kB"
		queued = " pu.mean_busy=9 su.arrival_rate=60 mac.channel_choice=least-busy"
	)
	withDetectors := func(context string) []string {
		return []string{context, context + energy, context + energy + " sensing.fading=nakagami sensing.fusion=sum",
			context + energy + " sensing.fading=rician"}
	}
	engine := func(model string) []string {
		return append(withDetectors(model+rich+" mac.scheme=B1S1"), model+rich+queued, model+rich+" mac.access=csma")
	}
	// These keys steer the statistics, or only bound a design. The capture's keys have tests of their own.
	notRules := []string{"run.", "analysis", "sensing.max_delay"}
	for _, c := range []struct {
		name     string
		see      witness
		contexts []string
		blindTo  []string
	}{
		{"the tuned engine", byEngine, engine("")[:5], notRules},
		{"the general engine", byEngine, append(engine("run.engine=general"), "mac.control=spcc"), notRules},
		{"the decentralized engine", byEngine, append(withDetectors("model=decentralized pu.mean_busy=9"),
			"model=decentralized network.nodes=2 mac.channel_choice=rho-rand run.horizon=9000"), notRules},
		{"the engine of calls", byEngine, append(withDetectors(calls), calls+" pu.arrival_rate=90 mac.scheme=B1S1",
			calls+" classes.a.mac.guard=0 classes.b.su.width=2"), notRules},
		{"the model of calls", byModel, withDetectors(calls), append([]string{"sensing.draw"}, notRules...)},
		{"the chains", byModel, withDetectors(rich + " mac.scheme=B1S1"),
			// Drawn energies follow the same law, and no choice among equal channels is better than another.
			append([]string{"sensing.draw", "mac.channel_choice"}, notRules...)},
		{"the decentralized model", byModel, withDetectors("model=decentralized"),
			// A random pick heeds neither the PUs' periods nor what it hears.
			append([]string{"pu.mean_busy", "pu.busy_law", "pu.idle_law", "pu.width", "mac.feedback"}, notRules...)},
	} {
		for _, k := range scenarios.Keys() {
			blind := slices.ContainsFunc(c.blindTo, func(prefix string) bool { return strings.HasPrefix(k.Name, prefix) })
			if !blind && !heeds(c.see, c.contexts, k.Name, otherValues(t, k)) {
				t.Errorf("%s takes %s, and gives the same result", c.name, k.Name)
			}
		}
	}
}

func TestAKeyThatNothingReadsIsFound(t *testing.T) {
	deaf := func(*point.Point, *point.Point) string { return "always the same" }
	if heeds(deaf, []string{""}, "mac.on_miss", []string{"retransmit"}) {
		t.Error("a witness that sees nothing passes")
	}
}
