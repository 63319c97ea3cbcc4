package capture

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/stattest"
)

// An extra is a column that holds no occupancy.
type extra struct {
	names []string
	cell  func(row int) string
}

func extras(r *random.Stream) []extra {
	constant := []string{"0", "1", "935.2", "-20", "-120", "433920000", "0.2", "20"}[r.Below(8)]
	from, step, wrap := r.Below(3)*r.Below(5000), 1+r.Below(3)*r.Below(10), []int{7, 16, 1 << 30}[r.Below(3)]
	return []extra{
		{[]string{"breite", "FreqTX", "gain", "x", "mode"}, func(int) string { return constant }},
		{[]string{"local", "UTC time", "uhr"}, func(i int) string { return clockAt(2*i - 7)[11:] }},
		{[]string{"n", "nr", "seq", "tick"}, func(i int) string { return fmt.Sprint(from + i%wrap*step) }},
		{[]string{"site", "remark", "device"}, func(int) string { return []string{"roof", "cellar", "mast"}[r.Below(1+wrap%3)] }},
	}
}

// withColumn puts a column before or after the others. It returns false for a file that is no plain table.
func withColumn(text string, e extra, r *random.Stream) (string, bool) {
	lines := strings.Split(strings.TrimSuffix(text, "\n"), "\n")
	delimiter := string(commonDelimiter(bytes.Split([]byte(text), []byte("\n"))))
	width, first := len(split(nil, []byte(lines[len(lines)-1]), delimiter[0])), r.Below(2) == 0
	for i, line := range lines {
		cells := split(nil, []byte(line), delimiter[0])
		cell := e.cell(i)
		switch k, _ := kindOf([]byte(line[:min(len(line), 1)])); {
		case len(cells) != width || isComment([]byte(line)):
			continue
		case k == labels && line[0] != '-' && line[0] != '"':
			cell = strings.ReplaceAll(e.names[r.Below(len(e.names))], delimiter, "_")
		}
		lines[i] = line + delimiter + cell
		if first {
			lines[i] = cell + delimiter + line
		}
	}
	return strings.Join(lines, "\n") + "\n", !strings.HasPrefix(text, npyMagic)
}

func TestOtherColumnsChangeNothingOrAreDoubtedAloud(t *testing.T) {
	t.Parallel()
	var same, doubted int
	for seed := range map[bool]int{false: 12, true: 300}[stattest.Study()] {
		r := newRecording(seed)
		forms := r.forms()
		for _, name := range slices.Sorted(maps.Keys(forms)) {
			f := forms[name]
			f.options.Threshold = new(-70.0)
			clean, err := read(strings.NewReader(f.text), f.options)
			if err != nil {
				t.Fatalf("%s, seed %d, clean: %v", name, seed, err)
			}
			// The stated options give the same reading, and leave nothing to guess.
			stated, err := read(strings.NewReader(f.text), clean.Stated)
			if err != nil || len(stated.Warnings) > 0 || spell(stated) != spell(clean) || stated.SampleTime != clean.SampleTime {
				t.Errorf("%s, seed %d, with %+v: %v, %v", name, seed, clean.Stated, stated, err)
			}
			for _, e := range extras(r.stream) {
				text, ok := withColumn(f.text, e, r.stream)
				switch c, err := read(strings.NewReader(text), f.options); {
				case !ok:
				case err != nil || len(c.Warnings) > 0:
					doubted++
				case spell(c) == spell(clean) && (c.SampleTime == clean.SampleTime || strings.Contains(e.cell(0), ":")):
					same++
				default:
					t.Errorf("%s, seed %d, at %g us: %s\n%.200s", name, seed, c.SampleTime, c.Describe(), text)
				}
			}
		}
	}
	// A reader that doubted everything would pass the rest.
	t.Log(same, "are the same, and", doubted, "doubted")
	if 2*same < doubted {
		t.Errorf("only %d are the same, and %d are doubted", same, doubted)
	}
}

func TestEvidence(t *testing.T) {
	rows := func(header string, row func(i int) string) string {
		return recording{busy: [][]bool{make([]bool, 12)}}.rows(header, func(i int) string { return row(i) + "\n" })
	}
	f, level := fmt.Sprintf, func(i int) int { return []int{-95, -94, -40, -96}[i%4] - i%3 }
	const traffic = "001000100010"
	for _, c := range []struct{ text, want, warning string }{
		{rows("ch1,ch2\n", func(i int) string { return f("%d,0", level(i)/-90^1) }), traffic + " 000000000000", ""},
		{rows("a,b\n", func(i int) string { return f("%d,0", level(i)/-90^1) }), traffic + " 000000000000",
			"unlike the other channels"},
		{rows("rssi_dbm,snr_db\n", func(i int) string { return f("%d,%d", level(i), level(i)+100) }),
			traffic, "taken for no channel"},
		{rows("a,battery_mv\n", func(i int) string { return f("%d,%d", level(i), 4000-i) }), traffic, ""},
		{rows("x,y\n", func(i int) string { return f("%d,%d", 2400+5*i, level(i)) }), traffic, "if it is a frequency"},
		{"start,end,busy\n0,2,0\n2,3,1\n3,5,0\n", "0001000", ""},
		{rows("start,duration,kind\n", func(i int) string { return f("%d,1,%c", 2*i, 'a'+i%2) }), "0" + strings.Repeat("10",
			12), "count as busy"},
		{rows("start,duration\n", func(i int) string { return f("%d,1", i) }), "0" + strings.Repeat("1", 12) + "0",
			"no idle time"},
	} {
		o := Options{Threshold: new(-70.0)}
		if !strings.Contains(c.text, "-") {
			o.Threshold = nil
		}
		got, err := read(strings.NewReader(c.text), o)
		if err != nil {
			t.Fatalf("%.40q: %v", c.text, err)
		}
		if said := strings.Join(got.Warnings, " "); spell(got) != c.want || !strings.Contains(said, c.warning) ||
			c.warning == "" && said != "" {
			t.Errorf("%.40q gives %s, and %q", c.text, spell(got), said)
		}
	}
}

func TestStampsOfEveryForm(t *testing.T) {
	for pair, want := range map[[2]string]float64{
		{"20250101_235950", "20250102_000010"}:                      20,
		{"'2025.01.01_21.50.00'", "'2025.01.04_21.50.10'"}:          3*day + 10,
		{"2025-01-01 10-00-00", "2025-01-01 10-01-02"}:              62,
		{"2025-03-09T01:59:00-0500", "2025-03-09T03:00:00-0400"}:    60,
		{"26/10/2025 2:59:00 AM GMT+2", "26/10/2025 2:00 AM GMT+1"}: 60,
		{"20251026T025900+02:00", "20251026T010000Z"}:               60,
	} {
		var s stampReader
		if first := s.read([]byte(pair[0])); s.read([]byte(pair[1]))-first != want {
			t.Errorf("%v lie %g s apart, want %g", pair, s.seconds-first, want)
		}
	}
}

func TestArraysAndSpectra(t *testing.T) {
	array := func(descr, values string) string {
		return strings.Replace(npyOf("False", 2, 1, func(int, int) float64 { return 0 }), "'>f4'", descr, 1)[:70] + values
	}
	// −95 and −40 as float16.
	if c, err := read(strings.NewReader(array("'>f2'", "\xd5\xf0\xd1\x00")), above50); err != nil ||
		c.Internal.Sorted[0] != -95 ||
		spell(c) != "01" {
		t.Errorf("float16: %v, %v", c, err)
	}
	if _, err := read(strings.NewReader(array("[('t', '<f8')]", "")), above50); err == nil ||
		!strings.Contains(err.Error(), "structured_to_unstructured") {
		t.Error(err)
	}
	shortWave := "Sweep\tDate\tTime\tMilliseconds\t0007.000\t0007.100\t0014.000\t0014.100\n" +
		"0\t1/1/2025\t10:00:00\t.250\t-90\t-40\t-90\t-90\n1\t1/1/2025\t10:00:01\t.250\t-90\t-90\t-90\t-40\n"
	c, err := read(strings.NewReader(shortWave), Options{Threshold: new(-50.0), Channels: 2, AtMost: true})
	if err != nil || spell(c) != "10 01" || c.Channels[1].Name != "13.95-14.15 MHz" {
		t.Errorf("got %+v, %v", c, err)
	}
}

// Each column has a level, a spread and a trend of its own, and none has a heading.
func TestNoColumnIsLeftOutForItsLooks(t *testing.T) {
	for seed := range 200 {
		r := random.New(fmt.Sprint(seed), "looks")
		columns, text := 2+r.Below(30), make([]string, 60)
		for range columns {
			level, spread, trend := float64(r.Below(200)-120), float64(r.Below(4)*r.Below(4)), 0.1*float64(r.Below(3)-1)
			for row := range text {
				text[row] += fmt.Sprintf(",%.2f", level+trend*float64(row)+(0.3+spread)*r.NormFloat64())
			}
		}
		c, err := read(strings.NewReader(strings.ReplaceAll("\n"+strings.Join(text, "\n"), "\n,", "\n")+"\n"), above50)
		if err != nil || len(c.Channels) != columns || len(c.Warnings) != 1 {
			t.Fatalf("seed %d: %d columns give %v, %v", seed, columns, c, err)
		}
	}
}
