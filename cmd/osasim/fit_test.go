package main

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/stattest"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/traffic"
)

type fitted struct {
	Activity   float64 `json:"activity"`
	MeanBusy   float64 `json:"mean_busy"`
	MeanIdle   float64 `json:"mean_idle"`
	SampleTime float64 `json:"sample_time_us"`
	Threshold  float64 `json:"threshold"`
	Busy       struct {
		Interval [2]float64 `json:"mean_interval"`
		Fits     []struct {
			Law      string     `json:"law"`
			AIC      float64    `json:"aic"`
			Interval [2]float64 `json:"mean_interval"`
		} `json:"fits"`
	} `json:"busy"`
}

func fitFile(t *testing.T, path string, flags ...string) (channels []fitted, said string, status int) {
	t.Helper()
	var out, complaints bytes.Buffer
	status = osasim(t.Context(), append([]string{"fit", path, "--format=json"}, flags...), nil, &out, &complaints)
	for line := range strings.Lines(out.String()) {
		var f fitted
		check(t, json.Unmarshal([]byte(line), &f))
		channels = append(channels, f)
	}
	return channels, complaints.String(), status
}

func within(got, want, share float64) bool { return math.Abs(got-want) <= share*want }

// The captures are made up, after real files.
func TestCapturesInEveryLayout(t *testing.T) {
	rows, err := csv.NewReader(strings.NewReader(readText(t, "testdata/captures/expected.csv"))).ReadAll()
	check(t, err)
	numbers := func(text string) (list []float64) {
		for word := range strings.FieldsSeq(text) {
			v, err := strconv.ParseFloat(word, 64)
			check(t, err)
			list = append(list, v)
		}
		return list
	}
	for _, row := range rows[1:] {
		path, flags, unaided := "testdata/captures/"+row[0], strings.Fields(row[1]), row[2]
		activity, meanBusy, sampleTime := numbers(row[3]), numbers(row[4]), append(numbers(row[5]), 0)[0]
		right := func(channels []fitted) bool {
			for i, ch := range channels[:min(len(channels), len(activity))] {
				if math.Abs(ch.Activity-activity[i]) > 0.01 || !within(ch.MeanBusy, meanBusy[i], 0.02) ||
					!within(ch.SampleTime, sampleTime, 0.01) {
					return false
				}
			}
			return len(channels) == len(activity)
		}
		channels, said, status := fitFile(t, path, flags...)
		if !right(channels) || unaided == "refused" && (status != exitBadInput || !strings.Contains(said, row[6])) {
			t.Errorf("%s: got %+v, and %s", path, channels, said)
		}
		channels, said, _ = fitFile(t, path,
			slices.DeleteFunc(flags, regexp.MustCompile(`^--(layout|busy|columns)`).MatchString)...)
		words := map[string]string{
			"says that 1 is busy": "1 is busy; if 1 means free, give --busy below", "cannot be told": "give --layout",
			"says how it read the first column": "column 1 was taken for the time",
		}[unaided]
		if strings.HasPrefix(unaided, "right") && !right(channels) || !strings.Contains(said, words) {
			t.Errorf("%s, unaided: got %+v, and %s", path, channels, said)
		}
	}
}

func TestReplayReadsAsFitDoes(t *testing.T) {
	for _, settings := range [][]string{
		{"one-means-free.csv", "pu.busy=below"}, {"transposed.csv", "pu.layout=transposed"}, {"long.csv"},
		{"levels.npy"},
		{"gps-columns.csv", "pu.columns=[a,b,6,7]", "pu.time_column=time"}, {"pause.csv"}, {"events-by-channel.csv"},
	} {
		args := []string{
			"solve", "small", "--format=json", "--set=network.channels=4",
			"--set=pu.trace=testdata/captures/" + settings[0],
		}
		for _, s := range settings[1:] {
			args = append(args, "--set="+s)
		}
		var r results.Record
		check(t, json.Unmarshal([]byte(stdoutOf(t, args...)), &r))
		if got := *r.Metric(results.PUActivity).Model; math.Abs(got-0.275) > 0.002 {
			t.Errorf("%v: the activity is %g, want 0.275", settings, got)
		}
	}
}

// drawTraffic returns the states of so many cycles, and the means that they really have.
func drawTraffic(
	t *testing.T, spec traffic.Spec, busy, idle float64, cycles int, r *random.Stream,
) (states []bool, means [2]float64) {
	t.Helper()
	var laws [2]traffic.Law
	for i, mean := range [2]float64{busy, idle} {
		var err error
		laws[i], err = spec.Law(mean)
		check(t, err)
	}
	for i := range 2 * cycles {
		n := laws[i%2].Draw(r)
		states, means[i%2] = append(states,
			slices.Repeat([]bool{i%2 == 0}, int(n))...), means[i%2]+float64(n)/float64(cycles)
	}
	return states, means
}

func writeSamples(t *testing.T, states []bool, sample func(busy bool) string) string {
	t.Helper()
	var text strings.Builder
	for _, busy := range states {
		text.WriteString(sample(busy) + "\n")
	}
	path := filepath.Join(t.TempDir(), "capture.csv")
	check(t, os.WriteFile(path, []byte(text.String()), 0o600))
	return path
}

func bit(busy bool) string { return map[bool]string{false: "0", true: "1"}[busy] }

func TestNoisyCapturesAreRightOrWarn(t *testing.T) {
	t.Parallel()
	r := random.New("noisy", "")
	flipped := func(chance float64) func(bool) string {
		return func(busy bool) string { return bit(busy != (r.Float64() < chance)) }
	}
	raised := func(by float64) func(bool) string {
		return func(busy bool) string {
			return fmt.Sprintf("%.2f", -100+1.5*r.NormFloat64()+map[bool]float64{true: by}[busy])
		}
	}
	unknown := func(busy bool) string { return map[bool]string{false: bit(busy), true: "nan"}[r.Float64() < 0.02] }
	for _, c := range []struct {
		name   string
		sample func(bool) string
		warns  bool
	}{
		{"0.1% flipped", flipped(0.001), true}, {"1% flipped", flipped(0.01), true},
		{"8 dB", raised(8), true}, {"6 dB", raised(6), true}, {"20 dB", raised(20), false},
		{"2% unknown", unknown, false},
	} {
		states, means := drawTraffic(t, traffic.Spec{Family: traffic.Geometric}, 100, 400, 400, r)
		path := writeSamples(t, states, c.sample)
		got, said, _ := fitFile(t, path, "--quiet")
		if remedy := regexp.MustCompile(`give --min-period (\d+)`).FindStringSubmatch(said); remedy != nil && c.warns {
			got, said, _ = fitFile(t, path, "--quiet", "--min-period="+remedy[1])
		} else if c.warns {
			t.Errorf("%s names no remedy: %s", c.name, said)
		}
		if c.name == "6 dB" && strings.Contains(said, "--min-period") {
			continue // Noise and signal overlap too much for one remedy, and it says so again.
		}
		// A family that holds the geometric law beats it by 25 less than once in a million times.
		fits := got[0].Busy.Fits
		for _, f := range fits {
			if !c.warns && f.Law == "geometric" && f.AIC > fits[0].AIC+25 {
				t.Errorf("%s: the best law is %s", c.name, fits[0].Law)
			}
		}
		if !within(got[0].MeanBusy, means[0], 0.1) || !within(got[0].MeanIdle, means[1], 0.1) || said != "" {
			t.Errorf("%s: got %g and %g, want %v; it said %s", c.name, got[0].MeanBusy, got[0].MeanIdle, means, said)
		}
	}
	fine, _ := drawTraffic(t, traffic.Spec{Family: traffic.Geometric}, 5, 20, 8000, r)
	var coarse []bool
	for i := 0; i < len(fine); i += 20 {
		coarse = append(coarse, fine[i])
	}
	if _, said, _ := fitFile(t, writeSamples(t, coarse, bit), "--quiet"); !strings.Contains(said, "too slow") {
		t.Errorf("slow sampling: %s", said)
	}
}

func TestCleanCapturesGiveNoWarning(t *testing.T) {
	t.Parallel()
	for _, spec := range []traffic.Spec{
		{Family: traffic.Geometric}, {Family: traffic.Uniform}, {Family: traffic.Fixed},
		{Family: traffic.LogNormal, CV: 3},
		{Family: traffic.Pareto, Shape: 0.4}, {Family: traffic.Weibull, Shape: 0.3},
		{Family: traffic.Weibull, Shape: 0.7},
		{Family: traffic.Gamma, Shape: 0.2}, {Family: traffic.Gamma, Shape: 0.5}, {Family: traffic.HyperExponential},
		{Family: traffic.Empirical, Durations: []float64{3, 5, 40}},
	} {
		for _, mean := range []float64{5, 100} {
			states, _ := drawTraffic(t, spec, mean, 4*mean, 400, random.New("clean", spec.String()))
			_, said, _ := fitFile(t, writeSamples(t, states, bit), "--quiet")
			if spec.Family == traffic.Empirical && strings.Count(said, "no law fits") != 2 ||
				spec.Family != traffic.Empirical && said != "" {
				t.Errorf("%v of mean %g: %s", spec, mean, said)
			}
		}
	}
}

func TestCoverageOfFittedMeans(t *testing.T) {
	t.Parallel()
	const seeds = 100
	var measured, modelled int
	for seed := range seeds {
		states, _ := drawTraffic(t, traffic.Spec{Family: traffic.Weibull, Shape: 0.8}, 8, 3, 200,
			random.New("means", fmt.Sprint(seed)))
		got, _, _ := fitFile(t, writeSamples(t, states, bit))
		if i := got[0].Busy.Interval; i[0] <= 8 && 8 <= i[1] {
			measured++
		}
		for _, f := range got[0].Busy.Fits {
			if f.Law == "weibull" && f.Interval[0] <= 8 && 8 <= f.Interval[1] {
				modelled++
			}
		}
	}
	stattest.Coverage(t, "intervals of mean_busy", measured, seeds, 0.85, 0.95)
	stattest.Coverage(t, "intervals of the law's mean", modelled, seeds, 0.85, 0.95)
}
