package curve

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/osasim/osasim/scenarios"
)

func read(t *testing.T, text string) (*Curve, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "curve.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return Read(path, nil, new(scenarios.Defaults()))
}

func TestFormsOfOneCurve(t *testing.T) {
	for _, text := range []string{
		"pu.activity,throughput\n0.1,1.367\n0.2,1.220\n",
		"\ufeffpu.activity;Throughput (Mbps)\r\n0,1;1,367\r\n0,2;1,220\r\n;\r\n",
		"% from MATLAB\npu_activity\tthroughput\n0.1\t1.367\n0.2\t1.220\n",
		"# pu.activity throughput\n0.1   1.367e+00\n0.2   1.220e+00",
		",pu.activity,throughput [kbps]\n0,0.1,1367\n1,0.2,1220\n",
	} {
		c, err := read(t, text)
		if err != nil {
			t.Fatalf("%q: %v", text, err)
		}
		got := fmt.Sprint(c.Keys)
		for _, r := range c.Rows {
			got += fmt.Sprintf(" %v %.6g±%.2g", r.Settings, r.Values[0].Value, r.Values[0].Rounding)
		}
		if want := "[pu.activity] [0.1] 1.367±0.0005 [0.2] 1.22±0.0005"; got != want {
			t.Errorf("%q gives %s", text, got)
		}
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"0.1,1.367\n":                                        "no header",
		"pu.activity,throughput\n0,1,1,367\n":                ":2: the row has 4 cells",
		"pu.activty,throughput\n0.1,1\n":                     "pu.activity",
		"pu.activity,throughput\n0.1,fast\n":                 ":2: throughput",
		"pu.activity,throughput\n0.1,1ms\n":                  ":2: throughput",
		"pu.mean_busy,throughput\n\"1,000\",1.3\n":           "thousands",
		"throughput;pu.mean_busy\n1,3;1.000\n":               "thousands",
		"throughput,pu.activity\n1,0.1\n#DIV/0!,0.2\n":       ":3: throughput",
		"samples,pd\n10,1\n":                                 "real samples, complex ones or trials",
		"pu.activity,throughput\n,1\n":                       "is empty",
		"pu.activity,throughput\n0.1,NaN\n":                  "no row has a value",
		"pu.activity,throughput,throughput\n0.1,1,1\n":       "twice",
		"pu.activity,throughput,trials\n0.1,1,9\n":           "METRIC_se",
		"pu.activity,throughput,throughput_low\n0.1,1,0.9\n": "throughput_high",
		"snr,pd,pd_low,pd_high\n1,0.5,0.6,0.7\n":             "holds its value",
	} {
		if _, err := read(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
}

func TestHeadingsOfTheField(t *testing.T) {
	for text, want := range map[string]string{
		"SNR (dB),$P_d$\n-5,0.75\n":                           "[sensing.snr] [-5dB] [{detection 0.75 0.005}]",
		"snr_db;Pmd_theory\n-5;0,25\n":                        "[sensing.snr] [-5dB] [{miss_probability 0.25 0.005}]",
		"pmd,throughput_kbps\n0.01,1367\n":                    "[sensing.detection] [0.99] [{throughput 1.367 0.0005}]",
		"activity,throughput,se\n0.1,1.25,0.01\n":             "[pu.activity] [0.1] [{throughput 1.25 0.005 0 0.01 0.01}]",
		"snr,pd,trials\n1,0.75,2e3\n":                         "[sensing.snr] [1dB] [{detection 0.75 0.005 2000 0 0}]",
		"pu.activity,throughput,notes\n0.1,1.5,\"a,\n\nb\"\n": "[pu.activity] [0.1] [{throughput 1.5 0.05}]",
		"snr,pd\n1,1\n2,0.75\n":                               "[sensing.snr] [1dB] [{detection 1 0.005}]",
		"snr,pd\n1,0.5\n2,0.71875\n":                          "[sensing.snr] [1dB] [{detection 0.5 5e-06}]",
	} {
		c, err := read(t, text)
		if err != nil {
			t.Errorf("%q: %v", text, err)
		} else if got := fmt.Sprint(c.Keys, c.Rows[0].Settings, c.Rows[0].Values); got != want {
			t.Errorf("%q gives %s, want %s", text, got, want)
		}
	}
}

func TestAForeignTableIsRefusedAtItsHeader(t *testing.T) {
	text := "x,y\n" + strings.Repeat("1,2\n", 70_000) + "pu.activity,throughput\n0.1,1\n"
	if _, err := read(t, text); err == nil || !strings.Contains(err.Error(), `the first line is "x,y"`) {
		t.Error(err)
	}
}

// No hit in 2,000 trials has a chance of 0.998^2000 = 0.01824, which is 2.0915 deviations.
func TestTrialsAreJudgedByTheBinomialLaw(t *testing.T) {
	v := Value{Trials: 2000}
	if none, all := v.Deviations(0, 0.002), v.Deviations(1, 0.998); math.Abs(none-2.0915) > 1e-3 || math.Abs(all-none) > 1e-9 {
		t.Error(none, all)
	}
}
