package campaign

import (
	"slices"
	"testing"

	"github.com/osasim/osasim/internal/stattest"
	"github.com/osasim/osasim/results"
)

func TestFadingAgreesWithModel(t *testing.T) {
	t.Parallel()
	var records []*results.Record
	for _, row := range reference(t, "fading") {
		settings := with(row.settings, "sensing.draw=bits,energy", "run.slots=100000")
		records = append(records, runAll(t, load(t, "small", settings...), Options{})...)
	}
	for _, r := range records {
		r.Judge(len(records))
	}
	agree(t, records)
}

func TestRareMissesAndDetections(t *testing.T) {
	records := runAll(t, load(t, "small", "model=sensing", "sensing.max_delay=1s", "sensing.target=false-alarm",
		"sensing.false_alarm=1e-9,0.1", "sensing.fusion=vote,sum", "sensing.kappa=3", "sensing.fading=rician",
		"sensing.groups=2", "network.nodes=13", "sensing.snr=[-12,-8]", "sensing.observe_time=1us,20ms,50ms",
		"run.precision=0.03"),
		Options{})
	agree(t, records)
	rare := 0
	for _, r := range records {
		for _, name := range []results.MetricName{results.Detection, results.MissProbability} {
			if m := r.Metric(name); *m.Model > 0 && *m.Model < 1e-6 {
				rare++
				if *m.High > 1.031**m.Estimate || m.PValue == nil {
					t.Errorf("%s is imprecise: %s", name, asJSON(t, r))
				}
			}
		}
	}
	if rare < 4 {
		t.Errorf("only %d chances are rare", rare)
	}
	// Drawn energies have no importance sampling of misses, and say so.
	r := simulate(t, "small", "model=sensing", "sensing.target=false-alarm", "sensing.draw=energy", "sensing.snr=5",
		"run.max_slots=1e5")
	if m := r.Metric(results.MissProbability); *m.Model > 1e-8 || *m.High < *m.Model || !warns(r, "only a bound") {
		t.Errorf("got %s", asJSON(t, r))
	}
}

func TestGroupsOfUnequalSNRCountAlike(t *testing.T) {
	r := simulate(t, "small", "network.nodes=4", "network.channels=2", "sensing.groups=2", "sensing.detector=energy",
		"sensing.snr=[-15,-15,0,0]", "sensing.detection=0.8", "pu.activity=[0.05,0.6]", "run.slots=1e6")
	if m := r.Metric(results.Detection); m.PValue == nil || *m.PValue < stattest.Level {
		t.Errorf("p_d is %g, want %g", *m.Estimate, *m.Model)
	}
}

func TestAnyDetectorDrivesTheMAC(t *testing.T) {
	records := runAll(t, load(t, "small", "sensing.detector=energy", "sensing.fading=nakagami", "sensing.shadowing=3dB",
		"sensing.snr=[-12,-8]", "sensing.target=detection,false-alarm", "sensing.fusion=vote,sum", "sensing.kappa=4",
		"sensing.draw=bits,energy", "mac.on_miss=retransmit", "pu.mean_busy=auto,10", "run.precision=0.02"), Options{})
	agree(t, records)
	i := slices.IndexFunc(records, func(r *results.Record) bool { return r.Metric(results.Throughput).PValue == nil })
	if i >= 0 {
		t.Errorf("the model was not tested: %s", asJSON(t, records[i]))
	}
}
