package campaign

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/osasim/osasim/internal/stattest"
	"github.com/osasim/osasim/results"
)

// squareWaves writes a capture of four channels, each with its own period, and with a sample every millisecond.
func squareWaves(t *testing.T) string {
	var text strings.Builder
	text.WriteString("time_ms,a,b,c,d\n")
	for i := range 2000 {
		fmt.Fprint(&text, i)
		for c, period := range []int{20, 40, 100, 10} {
			fmt.Fprint(&text, ",", 1-min(1, (i+3*c)%period/(period*3/10)))
		}
		text.WriteString("\n")
	}
	path := filepath.Join(t.TempDir(), "square.csv")
	if err := os.WriteFile(path, []byte(text.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// The activity is known. For throughput, all seeds together are the truth.
func TestCoverageOnPeriodicInputs(t *testing.T) {
	t.Parallel()
	measured := []string{"network.channels=4", "pu.trace=../docs/data/synthetic-capture.csv", "pu.threshold=-85dB"}
	square := []string{"network.channels=4", "pu.trace=" + squareWaves(t)}
	macroscopic := []string{"model=macroscopic", "sensing.max_delay=100ms", "run.slots=400000"}
	for _, c := range []struct {
		quick, study int
		settings     []string
	}{
		{80, 2000, with(measured, macroscopic...)},
		{0, 400, []string{measured[1], measured[2], "mac.control=spcc", "run.slots=400000"}},
		{0, 400, []string{
			measured[1], measured[2], "model=macroscopic", "sensing.max_delay=200ms", "su.packet_size=100kB", "run.slots=60000",
		}},
		{0, 400, with(measured, "network.slot=8ms", "run.precision=0.01")},
		{80, 2000, with(square, macroscopic...)},
		{0, 400, with(square, "network.slot=10ms", "run.precision=0.01")},
		{0, 1600, with(square, "network.slot=400us", "mac.scheme=B0S0", "run.precision=0.01")},
		{0, 400, with(square, "mac.scheme=B0S1", "run.precision=0.01")},
		{0, 400, with(square, "su.arrival_rate=1", "run.precision=0.05")},
		{80, 2000, []string{
			"network.channels=5", "mac.control=dcc-shared", "pu.activity=0.5", "pu.mean_busy=100", "pu.busy_law=fixed",
			"pu.idle_law=fixed", "sensing.false_alarm=0.01", "su.packet_size=1kB", "run.precision=0.03",
		}},
		{0, 400, []string{
			"mac.scheme=B0S1", "pu.activity=0.4", "pu.mean_busy=50", "pu.busy_law={law: lognormal, cv: 0.02}",
			"pu.idle_law=fixed", "run.precision=0.02",
		}},
	} {
		sweep, n := seedSweep(c.quick, c.study)
		if n == 0 {
			continue
		}
		records := runAll(t, load(t, "small", with(c.settings, sweep)...), Options{})
		agree(t, records)
		stattest.Coverage(t, fmt.Sprint(c.settings, " throughput"),
			covering(records, results.Throughput, pooled(records, results.Throughput)), n, 0.86, 0.94)
		most := 0.94
		if slices.Contains(c.settings, "pu.idle_law=fixed") { // Their activity is all but constant, and its interval errs wide.
			most = 0.97
		}
		stattest.Coverage(t, "its activity",
			covering(records, results.PUActivity, *records[0].Metric(results.PUActivity).Model), n, 0.86, most)
	}
}

func pooled(records []*results.Record, name results.MetricName) float64 {
	var estimates, slots []float64
	for _, r := range records {
		estimates, slots = append(estimates, *r.Metric(name).Estimate), append(slots, float64(r.Slots))
	}
	return stat.Mean(estimates, slots)
}
