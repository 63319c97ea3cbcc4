package campaign

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/stattest"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

var extremes = map[string]string{
	"model": "microscopic|macroscopic|sensing", "analysis": "paper", "network.channels": "1|2|5|65",
	"network.nodes":    "1|2|3|100",
	"network.capacity": "1bps|1e9Mbps", "network.slot": "1ns|10ms|1000s", "network.switching_time": "0|899us",
	"mac.control": "dcc-shared|hcc", "mac.scheme": "B0S0|B0S1|B1S1", "mac.access_probability": "0|1e-300|0.9|1",
	"mac.error_probability": "1e-300|0.5|1", "mac.on_error": "E2", "su.packet_size": "900b|1e9kB",
	"su.packet_law": "fixed|{law: pareto, shape: 0.99}", "su.arrival_rate": "0|1e-300|3|1e6", "su.queue": "1|2",
	"pu.activity": "0|1e-14|0.5|0.999999999|1", "pu.mean_busy": "1|1.0000001|30|1e12",
	"pu.busy_law":      "fixed|uniform|{law: weibull, shape: 0.05}|{law: lognormal, cv: 1000}",
	"pu.idle_law":      "fixed|{law: gamma, shape: 1000}|pareto",
	"sensing.detector": "energy", "sensing.detection": "0|1e-300|0.5|1", "sensing.false_alarm": "0|1e-300|1",
	"sensing.quiet_time":   "0",
	"sensing.observe_time": "1us|200us", "sensing.snr": "-100|10|[-9,3]", "sensing.kappa": "2|3", "sensing.groups": "2",
	"sensing.report":       "tdma|kttdma|ssma",
	"sensing.report_error": "1e-300|0.1|0.49", "sensing.overlap": "both|sensing", "sensing.draw": "energy",
	"sensing.fading": "none|nakagami|rician", "sensing.shadowing": "1e-300|2", "sensing.signal": "gaussian",
	"sensing.target": "false-alarm", "sensing.fusion": "sum", "sensing.nakagami_m": "0.5|1000", "sensing.rician_k": "0",
	"mac.channel_choice": "longest-idle|least-busy|predictive", "mac.history": "1", "mac.max_pause": "0|1|1e12",
	"mac.on_miss": "retransmit", "pu.width": "2|4096",
	"sensing.max_delay": "3ms|1000s",
	"run.confidence":    "0.5|0.999999", "run.precision": "1e-9|1", "run.slots": "1|2|7|300", "run.batches": "2|6",
	"run.warmup": "0|1", "run.replicas": "1|2|3",
}

// Valid values at the ends of their ranges give a conflict or numbers, never a panic or a NaN.
func TestExtremeParameters(t *testing.T) {
	t.Parallel()
	points := 400
	if stattest.Study() {
		points = 2000
	}
	r, names, ran := random.New("extremes", ""), slices.Sorted(maps.Keys(extremes)), 0
	for range points {
		settings := []string{"run.max_slots=3000"}
		for _, name := range names {
			if values := strings.Split(extremes[name], "|"); r.Below(5) == 0 {
				settings = append(settings, name+"="+values[r.Below(len(values))])
			}
		}
		s, err := scenarios.LoadBuiltin("small", scenarios.Overrides{Set: settings})
		if err != nil {
			t.Fatal(err)
		}
		c, err := New(t.Context(), s, Options{Workers: 1})
		if _, infeasible := errors.AsType[*scenarios.Conflict](err); infeasible {
			continue
		} else if err == nil {
			ran++
			err = c.Run(t.Context(), sane)
		}
		if err != nil {
			t.Errorf("%q: %v", settings, err)
		}
	}
	if ran < points*3/10 {
		t.Errorf("only %d points were feasible", ran)
	}
}

func sane(r *results.Record) error {
	line, err := r.MarshalJSON()
	if err != nil || !json.Valid(line) || strings.Contains(string(line), "NaN") ||
		strings.Contains(string(line), "Inf") {
		return fmt.Errorf("the record is not finite: %s", line)
	}
	for _, m := range r.Metrics {
		if m.Estimate != nil &&
			(*m.Estimate < 0 || m.Low != nil && *m.Low > *m.Estimate || m.High != nil && *m.High < *m.Estimate) {
			return fmt.Errorf("%s is outside its own interval: %s", m.Name, line)
		}
	}
	return nil
}
