package scenarios

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func parse(text string, o Overrides) (*Scenario, error) {
	return Read(strings.NewReader(text), "f.yaml", o)
}

// expand gives each point as its swept values, or as "-" if it is infeasible.
func expand(t *testing.T, text string, o Overrides) string {
	t.Helper()
	s, err := parse(text, o)
	if err != nil {
		t.Fatal(err)
	}
	var points []string
	for i := range s.Len() {
		p, err := s.Point(i)
		values := []string{"-"}
		if err == nil {
			values = nil
			for _, k := range s.Columns() {
				values = append(values, k.print(&p.Params).Text)
			}
		}
		points = append(points, strings.Join(values, "/"))
	}
	return strings.Join(points, " ")
}

func TestExpansion(t *testing.T) {
	const crossed = "cases: [{mac.control: dcc}, {mac: {control: HCC}}]\nsweep:\n  mac.scheme: [b0s0, B0S1]\n"
	for _, c := range []struct {
		text string
		o    Overrides
		want string
	}{
		{crossed, Overrides{}, "dcc/B0S0 dcc/B0S1 hcc/B0S0 -"},
		{crossed, Overrides{Set: []string{"mac.scheme=B1S0"}}, "dcc hcc"},
		{
			crossed, Overrides{Sweep: []string{"mac.scheme=B1S0", "network.slot=1ms:2ms:1ms"}},
			"dcc/B1S0/1000 dcc/B1S0/2000 hcc/B1S0/1000 hcc/B1S0/2000",
		},
		{"sweep: {pu: {activity: {from: 0, to: 0.35, step: 0.1}}}", Overrides{}, "0 0.1 0.2 0.3"},
		{"sweep: {sensing.snr: {from: 0.3dB, to: -0.1, step: -0.1dB}}", Overrides{}, "0.3 0.2 0.1 0 -0.1"},
		{
			"cases: [{sweep: {run.seed: [1, 18446744073709551615]}}, {run.seed: 1e3}]", Overrides{},
			"1 18446744073709551615 1000",
		},
		{"sweep: {pu.mean_busy: [auto, 20ms, 7]}\npu: {activity: 50%}", Overrides{}, "2 20 7"},
		{"model: macroscopic\nsweep: {pu.mean_busy: [10s, 1s]}", Overrides{}, "5 -"},
		{"sweep: {pu.activity: [[0.1, 0.2, 0.3], [0.1, 0.2]]}", Overrides{}, "[0.1,0.2,0.3] -"},
		{
			"{}", Overrides{Sweep: []string{"pu.idle_law=Log-Normal,{law: gamma, shape: 2}"}}, "lognormal {law: " +
				"gamma, shape: 2}",
		},
		{
			"cases:\n  - &a {mac.on_error: E2, network.nodes: 5}\n  - {<<: *a, network.nodes: 6}", Overrides{},
			"terminate/5 terminate/6",
		},
	} {
		if got := expand(t, c.text, c.o); got != c.want {
			t.Errorf("%q %v:\ngot  %s\nwant %s", c.text, c.o, got, c.want)
		}
	}
}

func TestErrorsNameTheirCause(t *testing.T) {
	bomb := "a0: &a0 [x, x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 12; i++ {
		bomb += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 8)+"x")
	}
	for text, want := range map[string]string{
		"\nnetwork: {chanels: 3}": `f.yaml:2: unknown key "network.chanels"; ` +
			"the nearest known one is network.channels",
		"su: {activity: 0.1}":                   "the nearest known one is pu.activity",
		"swep: {}":                              "the nearest known one is sweep",
		"pu:\n  activity: 0.1\n  activity: 0.2": "f.yaml:3: activity is repeated from line 2",
		"pu: {activity: 0.1}\npu.activity: 0.2": "f.yaml:2: pu.activity is repeated from f.yaml:1",
		"pu: {activity: 1.5}": `f.yaml:1: pu.activity: "1.5" is out of range; ` +
			"give a value from 0 to 1",
		"pu: {activity: .nan}":                               "is not a number",
		"pu:\n  activity: 0,1":                               "decimal comma",
		"pu: {activity: 0,1}":                                "decimal comma",
		"network: {slot: 1,5ms}":                             "decimal comma",
		"sweep: {pu.activity: [0,1, 0,1]}":                   "decimal comma",
		"sweep: {sensing.snr: [-2,5, -3,5]}":                 "decimal comma",
		"network: {slot: 1}":                                 "has no unit",
		"network: {nodes: 2.5}":                              "not a whole number",
		"network: {nodes: [1, 2]}":                           "put the key under sweep",
		"network:\n  nodes:":                                 "is empty",
		"network: 5":                                         "is a section",
		"mac: {control: xcc}":                                "choose from dcc, dcc-shared, hcc",
		"pu: {busy_law: {law: pareto, shape: 1}}":            "infinite mean",
		"sweep: {pu.activity: {from: 0, to: 1, step: 0}}":    "the step is zero",
		"sweep: {pu.activity: {from: 1, to: 0, step: 0.1}}":  "leads away",
		"sweep: {pu.activity: {from: 0, to: 2, step: 0.5}}":  "out of range",
		"sweep: {pu.activity: {from: 0, to: 1, step: 1e-9}}": "over 10 million points",

		"sweep: {run.seed: {from: 1, to: 4000, step: 1}, network.nodes: {from: 1, to: 4000, step: 1}}": "over 10 million points",
		"cases: [{run.seed: 1}]\nsweep: {run.seed: [1, 2]}":                                            "is also swept",
		"name: a\n---\nname: b":                                       "second YAML document",
		"name: a\n---\n---\nname: b":                                  "f.yaml:4: a second YAML document",
		"name: a\n...\nname: b":                                       "second YAML document",
		"cases:\n- {model: sensing}\n- # {}\nnetwork:\n  channels: 6": "f.yaml:3: this entry is empty",
		"plot:\n  y:\n  -\n  x: pu.activity":                          "this entry is empty",
		"sweep: {run.seed: {from: 1e16, to: 2e16, step: 1e16}}":       "written out in digits",
		"plot: {logy: true}":                                          "plot.log_y",
		"":                                                            "a scenario is a mapping",
		bomb:                                                          "aliases expand",
		"a: &a [*a]":                                                  "has no anchor",
		strings.Repeat("[", 100_000):                                  "too deep",
		strings.Repeat("- ", 100_000):                                 "too deep",
		strings.Repeat("a: 1\n", 9000):                                "too many",
		strings.Repeat("a:\n- 1\n", 9000):                             "too many",
		strings.Repeat("-\n", 400_000):                                "too many",
		"{" + strings.Repeat("k,", 400_000):                           "too many",
		strings.Repeat("#\n", 1<<20):                                  "over 1 MiB",
	} {
		if _, err := parse(text, Overrides{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: got %v, want %q", text, err, want)
		}
	}
}

func TestSavedFormsReadAlike(t *testing.T) {
	const clean = "name: café\nnetwork:\n  slot: 500µs\nsweep:\n  pu.activity: [0.1, 0.2]\n"
	encode := func(text string, err error) string {
		if err != nil {
			t.Fatal(err)
		}
		return text
	}
	for name, text := range map[string]string{
		"BOM": "\ufeff" + clean, "CRLF": strings.ReplaceAll(clean, "\n", "\r\n"), "CR": strings.ReplaceAll(clean,
			"\n", "\r"),
		"Windows-1252":   encode(charmap.Windows1252.NewEncoder().String(clean)),
		"UTF-16LE":       encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)),
		"UTF-16BE, bare": encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(clean)),
	} {
		s, err := parse(text, Overrides{})
		if err != nil {
			t.Fatal(name, err)
		}
		if p, _ := s.Params(1); s.Source != clean || s.Name != "café" || p.Slot != 500 || p.Activity[0] != 0.2 {
			t.Errorf("%s: got %q and %+v", name, s.Source, p)
		}
	}
}

func hashOf(t *testing.T, settings ...string) uint64 {
	t.Helper()
	s, err := parse("{}", Overrides{Set: settings})
	if err != nil {
		t.Fatal(err)
	}
	p, err := s.Point(0)
	if err != nil {
		t.Fatal(err)
	}
	return p.Hash("digest")
}

// Stored campaigns are found by these hashes, and a hash leaves out the defaults.
// So neither may ever change. Add a new key to this list when it is released.
func TestHashesAndDefaultsArePinned(t *testing.T) {
	const released = `
		model=microscopic analysis=exact network.channels=3 network.nodes=12 network.capacity=1 network.bandwidth=1
		network.slot=1000 network.switching_time=100 mac.control=dcc mac.scheme=auto mac.access_probability=auto
		mac.channel_choice=sensed-free mac.error_probability=0 mac.on_error=puncture su.packet_size=5
		su.packet_law=geometric su.arrival_rate=saturated su.queue=1000 pu.activity=0.1 pu.busy_law=geometric
		pu.idle_law=geometric pu.trace=none pu.threshold=none pu.band=none pu.sample_time=none sensing.detector=auto
		sensing.detection=0.99 sensing.false_alarm=0.1 sensing.quiet_time=100 sensing.observe_time=50 sensing.snr=-5
		sensing.kappa=1 sensing.groups=1 sensing.radio_channels=1 sensing.report=ttdma sensing.report_error=0
		sensing.overlap=none sensing.draw=bits sensing.max_delay=auto pu.mean_busy=auto run.seed=1
		run.confidence=0.9 run.precision=0.005 run.max_slots=auto run.slots=none run.batches=auto run.warmup=auto
		run.replicas=auto`
	var now []string
	for _, k := range keys {
		now = append(now, k.Name+"="+k.preset)
	}
	for setting := range strings.FieldsSeq(released) {
		if !slices.Contains(now, setting) {
			t.Errorf("%s is no longer a default: %s", setting, now)
		}
	}
	got := fmt.Sprintf("%016x", hashOf(t, "network.nodes=40", "su.packet_size=20kB",
		"pu.idle_law={law: gamma, shape: 2}", "pu.mean_busy=5ms"))
	if want := "b885e0b54f1be231"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestHashIgnoresSpellingAndNewKeys(t *testing.T) {
	want := hashOf(t, "mac.control=hcc")
	if hashOf(t, "mac.scheme=b1s0", "sensing.max_delay=1000us", "pu.activity=10%", "mac.control=HCC",
		fmt.Sprint("mac.access_probability=", 1/(math.E*float64(defaults.Nodes)))) != want {
		t.Error("spelling out defaults changes the hash")
	}
	old := allKeys()
	defer func() { known.keys = old }()
	known.keys = append([]*Key{key("later.key", "", "7", whole(func(*Params) *int { return new(7) }, 0, 9))}, old...)
	if hashOf(t, "mac.control=hcc") != want {
		t.Error("a new key with a default changes the hash")
	}
}

func TestEveryKeyChangesTheHash(t *testing.T) {
	others := []string{
		"2", "0.6", "20", "2ms", "2kB", "2Mbps", "2MHz", "1M:2M", "uniform", "macroscopic", "paper", "hcc", "B0S0",
		"any", "E2", "energy", "ssma", "both", "plain", "long", "below", "retransmit", "rician", "gaussian", "sum",
		"false-alarm", "csma", "kl-ucb", "meeting", "general", "connections", "handoffs", "0:9", "beginning",
		"restart", "preempt", "yes",
	}
	seen := map[uint64]string{hashOf(t): "the defaults"}
	for _, k := range keys {
		i := slices.IndexFunc(others, func(text string) bool {
			_, err := k.parse(&node{text: text})
			return err == nil && text != k.preset
		})
		other := map[string]string{"pu.regimes": "{next: [[1]], start: [0.5], stop: [0.5]}"}[k.Name]
		switch {
		case k.Name == "pu.process": // It has no value until a program registers one.
			continue
		case i >= 0:
			other = others[i]
		case other == "":
			t.Fatalf("the test needs another value for %s", k.Name)
		}
		settings := []string{k.Name + "=" + other}
		if k.Name == "pu.arrival_rate" {
			settings = append(settings, "pu.mean_busy=7")
		}
		hash := hashOf(t, settings...)
		if seen[hash] != "" {
			t.Errorf("%s has the hash of %s", k.Name, seen[hash])
		}
		seen[hash] = k.Name
	}
	// Six exported fields are lists in place of single values, one holds two keys, and the others only qualify a key.
	exported := 0
	for field := range reflect.TypeFor[Params]().Fields() {
		if field.IsExported() {
			exported++
		}
	}
	if fields := exported - 5; fields != len(keys) {
		t.Errorf("Params has %d fields for %d keys", fields, len(keys))
	}
}

func TestBuiltinScenariosLoad(t *testing.T) {
	for _, name := range Builtin() {
		if s, err := LoadBuiltin(name, Overrides{}); err != nil || s.Name != name || s.Description == "" {
			t.Errorf("%s: %+v, %v", name, s, err)
		}
	}
}

func FuzzScenario(f *testing.F) {
	for _, name := range Builtin() {
		s, _ := LoadBuiltin(name, Overrides{})
		f.Add(s.Source)
	}
	f.Add("a: &x {b: !!str 1}\n? [c]\n: *x\n<<: [*x]\nd: |\n  e\n")
	f.Fuzz(func(t *testing.T, text string) {
		s, err := parse(text, Overrides{})
		for i := 0; err == nil && i < min(s.Len(), 5); i++ {
			p, err := s.Point(i)
			if c, ok := errors.AsType[*Conflict](err); ok {
				_ = s.Explain(i, c)
			}
			for j := 0; err == nil && j < len(p.Settings); j++ {
				if v := p.Settings[j]; v.Numeric && strings.ContainsAny(v.Text, "NI") {
					t.Errorf("%s is %s", v.Key, v.Text)
				}
			}
		}
	})
}

func TestLargeSeedsAreSweptExactly(t *testing.T) {
	s, err := LoadBuiltin("small", Overrides{Sweep: []string{"run.seed=18446744073709551615:18446744073709551610:-2"}})
	if err != nil || s.Len() != 3 {
		t.Fatal(err)
	}
	for i := range 3 {
		if p, err := s.Params(i); err != nil || p.Seed != math.MaxUint64-2*uint64(i) {
			t.Errorf("seed %d is %d: %v", i, p.Seed, err)
		}
	}
}

func TestKeysMayHaveAnchorsTagsAndQuestionMarks(t *testing.T) {
	for _, text := range []string{
		"network:\n  &k nodes: 7\n", "network:\n  !!str nodes: 7\n", "network:\n  ? nodes\n  : 7\n",
		"description: &k nodes\nnetwork:\n  *k : 7\n", "network: {&k nodes: 7}\n", "&n network:\n  nodes: 7\n",
	} {
		s, err := Read(strings.NewReader(text), "keys.yaml", Overrides{})
		if err != nil {
			t.Errorf("%q: %v", text, err)
		} else if p, _ := s.Params(0); p.Nodes != 7 {
			t.Errorf("%q gives %d nodes", text, p.Nodes)
		}
	}
}
