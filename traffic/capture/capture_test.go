package capture

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/random"
)

// spell gives each channel as its samples: 0 idle, 1 busy, ? unknown.
func spell(c *Capture) string {
	channels := make([]string, len(c.Channels))
	for i := range channels {
		for state, n := range c.Runs(i) {
			channels[i] += strings.Repeat("0?1"[state:state+1], int(n))
		}
	}
	return strings.Join(channels, " ")
}

func zipped(text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	if _, err := w.Write([]byte(text)); err != nil || w.Close() != nil {
		panic(err)
	}
	return b.String()
}

var above50 = Options{Threshold: new(-50.0)}

// As rtl_power writes it, with the last bin of each row twice.
const rtl = `2025-12-31, 23:59:56, 88000000, 88200000, 100000.00, 8, -70.25, -20.50, -20.50
2025-12-31, 23:59:56, 88200000, 88400000, 100000.00, 8, -1.#J, -71.00, -71.00
2025-12-31, 23:59:58, 88000000, 88200000, 100000.00, 8, -50.00, nan, nan
2025-12-31, 23:59:58, 88200000, 88400000, 100000.00, 8, -30.75, -70.50, -70.50
2026-01-01, 00:00:00, 88000000, 88200000, 100000.00, 8, -10.25, -inf, -inf
2026-01-01, 00:00:00, 88200000, 88400000, 100000.00, 8, , -49.75, -49.75
`

const levels = `time,a,b
2025-12-31 23:59:56,-70.5,-20.5
2025-12-31 23:59:58,-30.5,n/a
2026-01-01 00:00:00,-70.5,-70.5
`

func TestSavedFormsReadAlike(t *testing.T) {
	date := regexp.MustCompile(`(\d{4})-(\d\d)-(\d\d)`)
	for clean, want := range map[string]string{rtl: "001 1?? ?1? 001", levels: "010 1?0"} {
		wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
		last := clean[strings.LastIndex(clean[:len(clean)-1], "\n")+1:]
		forms := map[string]string{
			"clean": clean, "gzip": zipped(clean), "UTF-16": wide, "BOM": "\ufeff" + clean,
			"no last line end": strings.TrimSpace(clean),
			"CRLF":             strings.ReplaceAll(clean, "\n", "\r\n"), "CR": strings.ReplaceAll(clean, "\n", "\r"),
			"tabs":           strings.ReplaceAll(clean, ",", "\t"),
			"decimal commas": strings.NewReplacer(",", ";", ".#", ".#", ".", ",").Replace(clean),
			"blank lines":    "\n" + strings.ReplaceAll(clean, "\n", "\n \n,,\n"),
			"day first":      date.ReplaceAllString(clean, "$3/$2/$1"), "dotted date": date.ReplaceAllString(clean,
				"$3.$2.$1"),
			"title": "Messung vom 31.12.2025 (D\xe4cher)\n" + clean, "comments": "# rig 2\n" + clean + "# end\n",
			"trailing delimiter": strings.ReplaceAll(clean, "\n", ",\n"),
			"cut gzip":           zipped(clean)[:len(zipped(clean))-6],
		}
		for cut := 1; cut < len(last)-1; cut++ {
			// A cut in the repeated bin of a sweep row loses nothing, and leaves a whole row.
			if clean == levels || cut < len(last)-14 {
				forms[fmt.Sprint("cut at ", cut)] = clean + last[:cut]
			}
		}
		for name, text := range forms {
			c, err := read(strings.NewReader(text), above50)
			if err != nil {
				t.Errorf("%s: %v", name, err)
			} else if got := spell(c); got != want || c.SampleTime != 2e6 {
				t.Errorf("%s: got %s at %g us, want %s at 2 s", name, got, c.SampleTime, want)
			}
		}
	}
}

func TestLayouts(t *testing.T) {
	// hackrf_sweep: rows out of order, one stamp for all, a row skipped, and a stop mid-sweep.
	var hackrf string
	for _, r := range [][2]int{{0, -70}, {10, -20}, {5, -70}, {0, -20}, {5, -70}, {0, -70}, {10, -70}} {
		hackrf += fmt.Sprintf("2025-03-24, 10:49:09.486397, %d000000, %d000000, 5000000.00, 20, %d.00\n", 5800+r[0],
			5805+r[0], r[1])
	}
	for _, c := range []struct {
		name, text string
		o          Options
		want       string
	}{
		{"hackrf", hackrf, above50, "010 00? 1?0"},
		{
			"soapy", "2025-01-01, 10:00:00, 4.33e+08, 433200000.0, 100000.0, 9, -20, -70\n2025-01-01, 10:00:01, " +
				"4.33e+08, 433200000.0, 100000.0, 9, -70, -70\n", above50, "10 00",
		},
		{
			"epoch and label", "1700000000, dongle-a, 88000000, 88100000, 100000, 8, -20, -20\n1700000001, " +
				"dongle-a, 88000000, 88100000, 100000, 8, -70, -70\n", above50, "10",
		},
		{"joined bins", rtl, Options{Threshold: above50.Threshold, Channels: 2}, "1?1 ?11"},
		{"band", rtl, Options{Threshold: above50.Threshold, Band: [2]float64{88.1, 88.3}}, "1?? ?1?"},
		{"at most", levels, Options{Threshold: above50.Threshold, Channels: 1, AtMost: true}, "010"},
		{"one column", "-98\n-39 \nnan\n-98\n\n\n", above50, "01?0"},
		{"zeros and ones", "0 1\n1  1\n0\t0\n", Options{}, "010 110"},
		{"unnamed time", "0.0,1,0\n0.5,1,1\n1.0,0,0\n", Options{}, "110 010"},
		{"pandas", ",0,1,2\n0,1,0,0\n1,0,0,1\n2,1,1,1\n", Options{}, "101 001 011"},
		{"frequencies as names", "2412,2437\n-70,-20\n-20,-70\n", above50, "01 10"},
		{"units and a text column", "t (ms),a,site\nms,dBm,-\n0,-70,roof\n5,-20,roof\n", above50, "01"},
		{"time last", "a,when\n1,10:00:00\n0,10:00:01\n", Options{}, "10"},
		{"quoted decimal commas", "\"-70,5\",\"-49,5\"\n\"-49,9\",\"-50,1\"\n", above50, "01 10"},
		{"frequencies out of order", "2437,2412\n-70,-20\n-20,-70\n-20,-20\n", above50, "101 011"},
		{"first value unknown", "#N/A,1\n0,1\n", Options{}, "?0 11"},
	} {
		got, err := read(strings.NewReader(c.text), c.o)
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
		} else if spell(got) != c.want {
			t.Errorf("%s: got %s, want %s", c.name, spell(got), c.want)
		}
	}
}

func TestErrorsNameTheirCause(t *testing.T) {
	for text, want := range map[string]string{
		"":                   "no row of numbers",
		"-70,5\n-20,25\n":    "decimal comma",
		"a,b\n-70,5,-20,1\n": "decimal comma",
		"-7O,-70,-20\n-70,-70,-20\n-20,-20,-20\n": `"-7O" is not a number`,
		"1,0\n1\n0,1\n":          "the row has 1 cells",
		"a,b\nx1,-70\n-70,-70\n": `"x1" is not a number`,
		levels + "Total,1,2\n":   "is not a time",
		"PK\x03\x04 zip":         "zip archive",
		"ab\x00\x00\x00\x01\n":   "binary data",
		rtl + strings.Replace(rtl, "-70.25, -20.50, ", "", 1):   "has 1 levels",
		"2025-01-01,10:00:00,2.4E+09,2.4E+09,555555,36,-7,-8\n": "a spreadsheet may have rounded",
		strings.Repeat("1", maxLine+1):                          "8 MiB",
		strings.Repeat("1,", maxBins+1) + "\n":                  "over the limit of 1048576 values",
		strings.Repeat("0\n", earlyLevels) + "7\n":              "give a threshold",
	} {
		if _, err := read(strings.NewReader(text), Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.50q: got %v, want %q", text, err, want)
		}
	}
}

func TestThresholdSeparatesNoiseFromSignal(t *testing.T) {
	for _, activity := range []float64{0, 0.1, 0.5, 0.85} {
		r := random.New("threshold", fmt.Sprint(activity))
		var text strings.Builder
		for range 20_000 {
			level := -95 + 1.5*r.NormFloat64()
			if r.Float64() < activity {
				level = -70 + 4*r.NormFloat64()
			}
			fmt.Fprintf(&text, "%.1f\n", level)
		}
		c, err := read(strings.NewReader(text.String()), Options{})
		if err != nil || c.Threshold < -91 || c.Threshold > -85 || !slices.ContainsFunc(c.Notes, func(n string) bool {
			return strings.Contains(n, "noise floor")
		}) {
			t.Errorf("activity %g: got %v, %v", activity, c.Notes, err)
		}
	}
}

func TestFastNumbersEqualTheLibrarys(t *testing.T) {
	r := random.New("numbers", "")
	for range 20_000 {
		text := []byte(fmt.Sprintf("%.*f", r.Below(9), 1000*r.NormFloat64()))
		fast, _ := parseCell(text)
		if slow, _ := parseRareCell(text); fast != slow {
			t.Fatalf("%s is %v, want %v", text, fast, slow)
		}
	}
}

func FuzzCapture(f *testing.F) {
	for _, text := range []string{
		rtl, levels, zipped(rtl), ",0,1\n0,1,0\n1,0,1\n2,1,1\n", "t;a\n1e9;-1,5\n2e9;1e300\n", "\xff\xfe1\x00\n\x00",
	} {
		f.Add(text, uint8(0))
		f.Add(text, uint8(2))
	}
	layouts := []Layout{"", Table, Long, Transposed, Frames, Events}
	for _, form := range newRecording(0).forms() {
		f.Add(form.text[:min(len(form.text), 600)], uint8(4*slices.Index(layouts, form.options.Layout)))
	}
	f.Fuzz(func(t *testing.T, text string, choice uint8) {
		o := Options{
			Channels: int(choice % 4), Layout: layouts[int(choice/4%8)%len(layouts)], BusyBelow: choice&32 != 0,
		}
		if choice&64 != 0 {
			o.MinPeriod, o.Band = 2, [2]float64{0, float64(choice & 128)}
		} else if choice&128 != 0 {
			o.Columns, o.TimeColumn = "2,3", "1"
		}
		c, err := read(strings.NewReader(text), o)
		for i := 0; err == nil && i < len(c.Channels); i++ {
			total := int64(0)
			for _, n := range c.Runs(i) {
				total += n
			}
			if total != c.Samples || c.Threshold-c.Threshold != 0 || c.SampleTime-c.SampleTime != 0 {
				t.Fatalf("%d of %d samples, threshold %g, sample time %g", total, c.Samples, c.Threshold, c.SampleTime)
			}
		}
	})
}

func TestAnEventWithoutAStartIsLeftOut(t *testing.T) {
	c, err := read(strings.NewReader("start_us,end_us\n,5\n10,13\n20,27\n"), Options{})
	if err != nil {
		t.Fatal(err)
	}
	if busy := bitset.Count(c.Channels[0].Busy); busy != 10 || c.SampleTime != 1 || len(c.Warnings) != 1 {
		t.Errorf("%d busy samples of %g us, and the warnings %q", busy, c.SampleTime, c.Warnings)
	}
}
