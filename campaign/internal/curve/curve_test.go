package curve

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func read(t *testing.T, text string) (*Curve, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "curve.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return Read(path)
}

func TestFormsOfOneCurve(t *testing.T) {
	for _, text := range []string{
		"pu.activity,throughput\n0.1,1.367\n0.2,1.22\n",
		"\ufeffpu.activity;Throughput (Mbps)\r\n0,1;1,367\r\n0,2;1,22\r\n;\r\n",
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
		"0.1,1.367\n":                                  "no header",
		"pu.activity,throughput\n0,1,1,367\n":          ":2: the row has 4 cells",
		"pu.activty,throughput\n0.1,1\n":               "pu.activity",
		"pu.activity,throughput\n0.1,fast\n":           ":2: throughput",
		"pu.activity,throughput\n0.1,1ms\n":            ":2: throughput",
		"pu.mean_busy,throughput\n\"1,000\",1.3\n":     "thousands",
		"throughput;pu.mean_busy\n1,3;1.000\n":         "thousands",
		"throughput,pu.activity\n1,0.1\n#DIV/0!,0.2\n": ":3: throughput",
		"pu.activity,throughput\n,1\n":                 "is empty",
		"pu.activity,throughput\n0.1,NaN\n":            "no row has a value",
		"pu.activity,throughput,throughput\n0.1,1,1\n": "twice",
	} {
		if _, err := read(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
}
