package capture

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/osasim/osasim/internal/random"
)

// A recording is random traffic, to be written in each layout.
type recording struct {
	busy   [][]bool // by channel
	stream *random.Stream
}

func (r recording) level(c, i int) float64 {
	return math.Round(10*(map[bool]float64{false: -95, true: -40}[r.busy[c][i]]+r.stream.NormFloat64())) / 10
}

func (r recording) rows(header string, row func(i int) string) string {
	var text strings.Builder
	text.WriteString(header)
	for i := range r.busy[0] {
		text.WriteString(row(i))
	}
	return text.String()
}

func (r recording) across(cell func(c int) string) (text string) {
	for c := range r.busy {
		text += cell(c)
	}
	return text
}

func clockAt(i int) string {
	return time.Date(2025, 12, 31, 23, 59, 0, 0, time.UTC).Add(time.Duration(2*i) * time.Second).Format(time.DateTime)
}

func npyOf(order string, rows, columns int, at func(row, column int) float64) string {
	header := fmt.Sprintf("{'descr': '>f4', 'fortran_order': %s, 'shape': (%d, %d), }\n", order, rows, columns)
	b := append(binary.LittleEndian.AppendUint16([]byte(npyMagic+"\x01\x00"), uint16(len(header))), header...)
	for i := range rows * columns {
		v := at(i/columns, i%columns)
		if order == "True" {
			v = at(i%rows, i/rows)
		}
		b = binary.BigEndian.AppendUint32(b, math.Float32bits(float32(v)))
	}
	return string(b)
}

type form struct {
	text    string
	options Options
	micros  float64
}

func (r recording) forms() map[string]form {
	f, channels, samples := fmt.Sprintf, len(r.busy), len(r.busy[0])
	levels := func(i int, before string) string {
		return r.across(func(c int) string { return f("%s%.1f", before, r.level(c, i)) }) + "\n"
	}
	names := func(format string) string { return r.across(func(c int) string { return f(format, 100+c) }) + "\n" }
	along := func(c int) string { return r.rows("", func(i int) string { return f(",%.1f", r.level(c, i)) }) + "\n" }
	long := func(header string, row func(c, i int) string) string {
		return r.rows(header, func(i int) string { return r.across(func(c int) string { return row(c, i) }) })
	}
	events := func(header string, row func(c, from, to int) string) string {
		return header + r.across(func(c int) string {
			return r.rows("", func(i int) string {
				if !r.busy[c][i] || r.busy[c][i-1] {
					return ""
				}
				return row(c, i, i+slices.Index(r.busy[c][i:], false))
			})
		})
	}
	table := func(header string, lead func(i int) string) form {
		return form{
			text: r.rows(header+names(",ch%d"), func(i int) string { return lead(i) + levels(i, ",") }), micros: 2e6,
		}
	}
	return map[string]form{
		"table":          table("time", clockAt),
		"units in cells": table("when", func(i int) string { return f("%d ms", 2000*i) }),
		"thousands":      table("time_ms", func(i int) string { return f(`"%d,000.0"`, 2*i+2) }),
		"day serials":    table("date", func(i int) string { return f("%.10f", 45000.25+2*float64(i)/86400) }),
		"other sensors": table("seq,ts,lat,x,gain,centre", func(i int) string {
			return f("%d,%d,51.5,%d,-20,433920000", i%7, 1700000000+2*i, i*i%11)
		}),
		"bad stamps": table("time (s)", func(i int) string {
			return map[bool]string{false: fmt.Sprint(2 * i), true: "ERR"}[i%17 == 5]
		}),
		"frequency row": {
			text: r.rows("0"+names(" %de6"),
				func(i int) string { return fmt.Sprint(1700000000+2*i) + levels(i, " ") }), micros: 2e6,
		},
		"RF Explorer": {text: r.rows("RF Explorer CSV data file: x\nData points per entry: "+
			"3\nSweep\tDate\tTime\tMilliseconds"+names("\t0%d.000"),
			func(i int) string {
				return f("%d\t%s\t.250", i, strings.Replace(clockAt(i), " ", "\t", 1)) + levels(i, "\t")
			}), micros: 2e6},
		"sweeps": {text: "4.5, -91.0\n" + long("", func(c, i int) string {
			return f("%s, %d000000, %d000000, 1000000.00, 8, %.1f\n", strings.Replace(clockAt(i), " ", ", ", 1),
				100+c, 101+c, r.level(c, i))
		}), micros: 2e6},
		"long": {
			text: long("power,channel,time\n",
				func(c, i int) string { return f("%.1f,%d,%s\n", r.level(c, i), c, clockAt(i)) }), micros: 2e6,
		},
		"long, bare": {
			text: long("", func(c, i int) string {
				return f("%d;%d;%.1f\n", 1700000000+2*i, 2412+5*c,
					r.level(c, i))
			}), micros: 2e6,
		},
		"long, labelled": {
			text: long("t_s,site,rssi\n",
				func(c, i int) string { return f("%d,s%d,%.1f\n", 2*i, c, r.level(c, i)) }), micros: 2e6,
		},
		"long, by channel": {text: "Freq (MHz),seconds,dBm\n" + r.across(func(c int) string {
			return r.rows("", func(i int) string { return f("%d,%d,%.1f\n", 100+c, 2*i, r.level(c, i)) })
		}), micros: 2e6},
		"rtl_power_fftw": {text: r.rows("", func(i int) string {
			return f("# Acquisition start: %s UTC\n# frequency [Hz] psd\n", clockAt(i)) +
				r.across(func(c int) string { return f("%de6 %.1f\n", 100+c, r.level(c, i)) }) + "\n\n"
		}), micros: 2e6},
		"transposed": {
			text: r.across(func(c int) string { return along(c)[1:] }), options: Options{Layout: Transposed},
		},
		"transposed, by frequency": {
			text: r.rows("frequency", func(i int) string { return "," + clockAt(i) }) + "\n" +
				r.across(func(c int) string { return f("%d", 100+c) + along(c) }),
			micros: 2e6,
		},
		"events": {text: events("channel,start_s,duration_ms\n", func(c, from, to int) string {
			return f("%d,%d,%d\n", c, 2*from, 2000*(to-from))
		}),
			options: Options{SampleTime: 2e6}, micros: 2e6},
		"events, stamped": {text: events("begin,end,band\n", func(c, from, to int) string {
			return f("%s,%s,b%d\n", clockAt(from+40), clockAt(to+40), c)
		}),
			options: Options{SampleTime: 2e6}, micros: 2e6},
		"events, bare": {
			text: events("", func(c, from, to int) string { return f("%d %d %d\n", c, from, to) }), options: Options{
				Layout: Events,
			},
		},
		"npy":             {text: npyOf("False", samples, channels, func(i, c int) float64 { return r.level(c, i) })},
		"npy, Fortran":    {text: npyOf("True", samples, channels, func(i, c int) float64 { return r.level(c, i) })},
		"npy, transposed": {text: npyOf("False", channels, samples, r.level), options: Options{Layout: Transposed}},
	}
}

// newRecording has an event in the second sample and in the last but one, so that a list of events spans it all.
func newRecording(seed int) recording {
	r := recording{stream: random.New("layouts", fmt.Sprint(seed))}
	samples := 40 + r.stream.Below(200)
	for range 2 + r.stream.Below(5) {
		busy := make([]bool, samples)
		for i := 2; i < samples-1; i++ {
			busy[i] = busy[i-1] != (r.stream.Below(4) == 0)
		}
		busy[1], busy[samples-2] = true, true
		r.busy = append(r.busy, busy)
	}
	return r
}

func TestEveryLayoutReadsBackItsTraffic(t *testing.T) {
	for seed := range 40 {
		r := newRecording(seed)
		want := strings.TrimSpace(r.across(func(c int) string {
			return r.rows(" ", func(i int) string { return map[bool]string{false: "0", true: "1"}[r.busy[c][i]] })
		}))
		for name, f := range r.forms() {
			f.options.Threshold = new(-70.0)
			c, err := read(strings.NewReader(f.text), f.options)
			if err != nil {
				t.Fatalf("%s, seed %d: %v", name, seed, err)
			}
			if spell(c) != want || c.SampleTime != f.micros || c.cuts != nil {
				t.Fatalf("%s, seed %d, at %g us: %s %q\ngot  %s\nwant %s", name, seed, c.SampleTime, c.Describe(),
					c.Notes, spell(c), want)
			}
			if !slices.Contains([]string{"frequency row", "RF Explorer", "sweeps", "long, by channel",
				"rtl_power_fftw", "transposed, by frequency"}, name) {
				continue
			}
			f.options.Band = [2]float64{100.9, 101.9}
			if c, err = read(strings.NewReader(f.text), f.options); err != nil || spell(c) != strings.Fields(want)[1] {
				t.Fatalf("%s, seed %d, in a band: %v", name, seed, err)
			}
		}
		frames := r.across(func(c int) string {
			return r.rows(fmt.Sprint(700+c), func(i int) string { return fmt.Sprint(",", r.level(c, i)) }) + "\n"
		})
		c, err := read(strings.NewReader(frames), Options{Layout: Frames})
		if err != nil || spell(c) != strings.ReplaceAll(want, " ", "") || count(c.cuts) != int64(len(r.busy)-1) {
			t.Fatalf("frames, seed %d: %v", seed, err)
		}
	}
}

func TestPausesAndStepsCutTheRecord(t *testing.T) {
	text := "t_s,a\n"
	for i, time := range []int{
		0, 1, 2, 3, 4, 5, 3606, 3607, 3608, 3609, 10, 11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 22, 23,
	} {
		text += fmt.Sprintf("%d,%d\n", time, i/4%2)
	}
	c, err := read(strings.NewReader(text), Options{})
	if err != nil || c.SampleTime != 1e6 || c.cuts[0]&(1<<6|1<<10) != 1<<6|1<<10 || count(c.cuts) > 3 ||
		c.Samples != 23 {
		t.Errorf("got %+v, %v", c, err)
	}
}

func TestWhatIsNoCaptureIsRefusedByName(t *testing.T) {
	array := npyOf("False", 2, 2, func(int, int) float64 { return 0 })
	for text, want := range map[string]string{
		`[{"t": 0, "level": -90}]`:                                                     "JSON",
		"[[-90, -40],\n[-90, -90]]":                                                    "JSON",
		`{"global": {"core:datatype": "cf32_le"}}`:                                     "SigMF",
		"MATLAB 5.0 MAT-file, Platform: GLNXA64":                                       "writematrix",
		"\x89HDF\r\n\x1a\n":                                                            "h5py",
		strings.Repeat("\x7f\x80\x81\x7e", 200):                                        "raw IQ",
		"I,Q\n0.1,-0.2\n-0.3,0.1\n0.2,0.2\n":                                           "raw IQ",
		"400e6,-90\n401e6,-40\n402e6,-90\n403e6,-91\n":                                 "frequency",
		"MHz,max,mean\n400,-90,-95\n401,-40,-60\n":                                     "frequency",
		"400e6,401e6,402e6,403e6,404e6,405e6,406e6,407e6\n-9,-9,-9,-9,-9,-9,-9,-9\n":   "frequency",
		"2025-01-01, 10:00:00, 88000000, 88200000, 100000, 8, -70, -20\n":              "frequency",
		"time,duty cycle\n0,12.5\n1,40\n2,3\n":                                         "percentages",
		"t,a\n0,12%\n1,40%\n2,3%\n":                                                    "percentages",
		"1,2\n5,1\n9,3\n20,1\n24,2\n31,5\n40,2\n47,1\n":                                "--layout events",
		"start_s,end_s\n0,1e-6\n1e-5,1.1e-5\n9e6,9.1e6\n1e-4,1.01e-4\n1e-3,1.001e-3\n": "longer --sample-time",

		strings.Replace(array, ">f4", "<c8", 1): "raw IQ",
		array[:40]:                              "damaged",
	} {
		if _, err := read(strings.NewReader(text), Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.50q: got %v, want %q", text, err, want)
		}
	}
}

func TestSweepDetails(t *testing.T) {
	row := "2025-01-01, 10:00:0%d, 100000000, 102000000, 1000000.00, 8, -70, %s\n"
	for levels, want := range map[string]string{"-20, -20": "101 MHz", "-20": "101.5 MHz"} {
		c, err := read(strings.NewReader(fmt.Sprintf(row+"[R82XX] PLL not locked!\n"+row, 0, levels, 1, levels)),
			above50)
		if err != nil || c.Channels[1].Name != want {
			t.Errorf("with the levels %s, the second bin is not at %s: %v", levels, want, err)
		}
	}
	c, err := read(strings.NewReader(`"the ""a"" side","b, too"`+"\n0,1\n1,0\n"), Options{Columns: `the "a" side`})
	if err != nil || spell(c) != "01" {
		t.Errorf("doubled quotes: %v", err)
	}
}

func TestThresholdLiesInTheValleyHoweverBinsAreJoined(t *testing.T) {
	r := random.New("valley", "")
	var text strings.Builder
	for i := range 80_000 {
		fmt.Fprintf(&text, "%.2f%c", -100+1.5*r.NormFloat64()+8*float64(r.Below(5)/4), ",,,,,,,\n"[i%8])
	}
	var thresholds []float64
	for _, channels := range []int{0, 4, 1} {
		c, err := read(strings.NewReader(text.String()), Options{Channels: channels})
		if err != nil {
			t.Fatal(err)
		}
		thresholds = append(thresholds, c.Threshold)
	}
	if got := slices.Compact(thresholds); len(got) != 1 || math.Abs(got[0]+95.6) > 0.8 {
		t.Errorf("got %v, want one near -95.6", got)
	}
}
