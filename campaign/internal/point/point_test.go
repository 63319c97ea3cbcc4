package point_test

import (
	"strings"
	"testing"

	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/campaign/internal/point/pointtest"
	"github.com/osasim/osasim/internal/metrics"
	"github.com/osasim/osasim/internal/registry"
	"github.com/osasim/osasim/internal/remark"
)

func TestTheFirstEngineThatSupportsAPointRunsIt(t *testing.T) {
	for settings, want := range map[string]string{
		"": "tuned",
		"model=macroscopic mac.control=hcc su.arrival_rate=1": "tuned",
		"run.distribution=connections":                        "general",
		"run.engine=general":                                  "general",
		"run.metrics=collision_probability":                   "general",
		"mac.access=csma":                                     "general",
		"mac.control=mrcc":                                    "general",
		"classes.a.nodes=4":                                   "general",
		"model=decentralized run.engine=general":              "decentralized",
		"model=sensing":                                       "",
	} {
		if pointtest.Resolve(t, settings).Runner != registry.Engines.Get(want) {
			t.Errorf("%q does not take the engine %q", settings, want)
		}
	}
}

func TestAnEngineIsRefusedAFieldThatItDoesNotList(t *testing.T) {
	p := pointtest.Resolve(t, "mac.error_probability=0.1")
	kind, setup := *p.Runner, p.Setup()
	kind.Fields = strings.Fields(strings.Replace(strings.Join(kind.Fields, " "), " Error ", " ", 1))
	if got := kind.Refusal(&setup); got != "Error" {
		t.Errorf("the refusal is %q", got)
	}
	if p.Measures(metrics.Named("collision_probability")) || !p.CouldMeasure(metrics.Named("collision_probability")) {
		t.Error("only the general engine counts collisions")
	}
}

func TestOnlyKeysWithAnEffectAreInUse(t *testing.T) {
	known := point.KeysOf(point.SensingKeys, point.RunKeys, point.PUKeys, point.MACKeys)
	for settings, want := range map[string]string{
		"mac.scheme=B0S0 pu.mean_busy=7": "",
		"mac.index=kl-ucb":               "",
		"pu.width=2":                     "pu.width",
		"classes.a.nodes=4":              "classes",
	} {
		if got := pointtest.Resolve(t, settings).Beyond(known); got != want {
			t.Errorf("%q: got %q, want %q", settings, got, want)
		}
	}
}

func TestAWarningOfALawIsGivenOnceForAllChannels(t *testing.T) {
	warnings := pointtest.Resolve(t, "pu.mean_busy=[5,6,7] pu.busy_law=pareto pu.busy_law.shape=0.6").Warnings()
	if len(warnings) != 1 || warnings[0].Kind != remark.InfiniteVariance || warnings[0].Subject != "pu.busy_law" {
		t.Errorf("got %+v", warnings)
	}
}
