package results

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"
)

func sample() *Record {
	return &Record{
		Point: 0xabc, Engine: 1, Version: "v1", Capture: "00ff", Seed: 1<<64 - 1, Slots: 1000, Warmup: 10, Replicas: 2,
		Params: []Param{
			{"pu.trace", "=HYPERLINK(\"x\"),\n<é>\\", false}, {"sensing.snr", "-5", true},
			{"pu.activity", "[0.1,0.2]", true}, {"run.confidence", "0.9", true},
		},
		Metrics: []Metric{
			{
				Name: Throughput, Estimate: new(1.2345678901234567), Low: new(1.2211), High: new(1.248),
				Model: new(1.3), Verdict: Outside, PValue: new(4e-4),
			},
			{FalseAlarm, new(0.0), new(0.0), new(2.7e-7), new(4.5e-10), Inside, new(1.0), nil},
			{Name: Fairness, Estimate: new(1.0)},
		},
		Warnings: []string{"a \"b\"", "c"},
	}
}

func written(t *testing.T, w func(*strings.Builder) Writer, records ...*Record) string {
	t.Helper()
	var text strings.Builder
	out := w(&text)
	for _, r := range records {
		if err := out.Write(r); err != nil {
			t.Fatal(err)
		}
	}
	if err := out.Close(); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestJSONRoundTrip(t *testing.T) {
	// encoding/json checks the syntax on the way out and in, and indents it.
	text, err := json.MarshalIndent(sample(), "", " ")
	var got Record
	if err == nil {
		err = json.Unmarshal([]byte(`{"later": [1, {"a": "}"}],`+string(text[1:])), &got)
	}
	got.Params[2].Text = strings.Join(strings.Fields(got.Params[2].Text), "")
	if err != nil || !reflect.DeepEqual(&got, sample()) {
		t.Errorf("got %+v, %v", got, err)
	}
	line, _ := sample().MarshalJSON()
	for cut := range line {
		if got.UnmarshalJSON(line[:cut]) == nil {
			t.Fatalf("%s was taken for a record", line[:cut])
		}
	}
}

func TestCSV(t *testing.T) {
	columns := []Column{{Key: "pu.trace"}, {Key: "sensing.snr"}, {Key: "pu.activity"}}
	const head = "0000000000000abc,\"'=HYPERLINK(\"\"x\"\"),\n<é>\\\",-5,\"[0.1,0.2]\","
	const tail = ",1000,18446744073709551615\n"
	want := "point,pu.trace,sensing.snr,pu.activity,metric,unit,estimate,ci_low,ci_high,model,verdict,slots,seed\n" +
		head + "throughput,Mbps,1.2345678901234567,1.2211,1.248,1.3,outside" + tail +
		head + "false_alarm,,0,0,2.7e-07,4.5e-10,inside" + tail + head + "fairness,,1,,,," + tail
	if got := written(t, func(w *strings.Builder) Writer { return NewCSV(w, columns) }, sample()); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestTableRoundsToTheInterval(t *testing.T) {
	got := strings.Join(strings.Fields(written(t, func(w *strings.Builder) Writer { return NewTable(w, nil) },
		sample())), " ")
	want := "metric estimate 90% interval model verdict throughput (Mbps) 1.235 [1.221, 1.248] 1.300 outside " +
		"false_alarm 0 [0, 2.7e-07] 4.5e-10 inside fairness 1 slots 1000"
	if got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestJudgeCorrectsForTheCampaign(t *testing.T) {
	for points, want := range map[int]Verdict{1: Disagrees, 2: Outside} {
		r := sample()
		r.Judge(points)
		if r.Metrics[0].Verdict != want {
			t.Errorf("p = 0.0004 among %d comparisons is %q", 2*points, r.Metrics[0].Verdict)
		}
	}
}

func TestAReplayIsNotNamedByAnActivityThatItLacks(t *testing.T) {
	columns := []Column{{Key: "pu.activity"}, {Key: "pu.trace"}, {Key: "pu.arrival_rate"}}
	for want, sources := range map[string][]Param{
		"pu.activity=0.1, pu.trace=none":    {{"pu.trace", "none", false}},
		"pu.trace=band.csv":                 {{"pu.trace", "band.csv", false}},
		"pu.trace=none, pu.arrival_rate=30": {{"pu.trace", "none", false}, {"pu.arrival_rate", "30", true}},
	} {
		r := &Record{Params: append(sources, Param{"pu.activity", "0.1", true})}
		if got := r.Name(columns); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
