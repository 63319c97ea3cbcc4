package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/osasim/osasim/scenarios"
)

func (b *bench) timed(name string, args ...string) contender {
	return contender{name, func() (float64, float64) {
		return b.osasim(append(args, "--workers=1", "--quiet")...).seconds, 0
	}}
}

// seeded takes the next seed in each round, since with heavy tails the length of a run varies severalfold.
func (b *bench) seeded(name string, args ...string) contender {
	seed := 0
	return contender{name, func() (float64, float64) {
		seed++
		return b.timed(name, append(slices.Clip(args), fmt.Sprint("--set=run.seed=", seed))...).run()
	}}
}

func sets(settings ...string) (args []string) {
	for _, s := range settings {
		args = append(args, "--set="+s)
	}
	return args
}

// precision times what users wait for, with control variates and without.
func precision(b *bench) {
	const idle = "pu.idle_law={law: lognormal, cv: 3}"
	for _, c := range []struct {
		name, scenario string
		settings       []string
	}{
		{"large, ±0.1%", "large", []string{"run.precision=0.001"}},
		{"long heavy-tailed PU periods, ±0.1%", "large", []string{
			"pu.activity=0.5", "pu.mean_busy=500", "pu.busy_law={law: lognormal, cv: 2}", idle, "run.precision=0.001",
		}},
		{"B0S0 with log-normal idle periods, ±0.1%", "large", []string{
			"mac.scheme=B0S0", "pu.activity=0.5", "pu.mean_busy=50", idle, "sensing.false_alarm=0.01",
			"run.precision=0.001",
		}},
		{"delay at 2.5 packets/s, ±1%", "small", []string{"su.arrival_rate=2.5", "run.precision=0.01"}},
	} {
		args := append([]string{"run", c.scenario, "--set=run.max_slots=1e10"}, sets(c.settings...)...)
		b.race("s", b.seeded("plain: "+c.name, append(slices.Clip(args), "--set=run.estimator=plain")...),
			b.seeded("auto", args...))
	}
	b.race("s", b.timed("a false-alarm probability of 7.6e-9, ±0.5%",
		append([]string{"run", "large"}, sets("model=sensing", "sensing.kappa=8")...)...))
}

// builtin times each built-in scenario with both estimators.
func builtin(b *bench) {
	b.row("\tplain, s\tauto, s\tcost ×")
	for _, name := range scenarios.Builtin() {
		var plain, auto, ratios []float64
		args := []string{"run", name}
		if name == "joint" || strings.HasPrefix(name, "paper-optimum") {
			args = []string{"optimize", name, "--verify"}
		}
		// Short scenarios get more rounds, since their times are the noisiest.
		for spent := 0.0; len(ratios) == 0 || spent < 3 && len(ratios) < b.rounds; {
			p, _ := b.timed("", append(args, "--set=run.estimator=plain")...).run()
			a, _ := b.timed("", args...).run()
			plain, auto, ratios, spent = append(plain, p), append(auto, a), append(ratios, a/p), spent+p+a
		}
		b.row("%s\t%.3f\t%.3f\t%.2f", name, median(plain), median(auto), median(ratios))
	}
}
