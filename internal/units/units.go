// Package units reads numbers as people write them, with or without a unit.
package units

import (
	"cmp"
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// A Unit is the one unit in which osasim holds and prints a kind of quantity.
// They fit together: Mbps times us is bits, and MHz times us is samples.
type Unit string

// The units.
const (
	None      Unit = ""
	Time      Unit = "us"
	Size      Unit = "kB"
	Rate      Unit = "Mbps"
	Frequency Unit = "MHz"
	Decibel   Unit = "dB"
	Slots     Unit = "slots"
	PerSecond Unit = "/s"
)

// A Quantity is a value in its Unit.
type Quantity struct {
	Value float64
	Unit  Unit
}

// A spelling is worth factor·10^exponent of its unit.
type spelling struct {
	unit     Unit
	exponent int
	factor   float64
}

// Sizes are matched by case, since kB and kb differ. The rest ignore it.
var spellings = func() map[string]spelling {
	m := map[string]spelling{
		"": {None, 0, 1}, "%": {None, -2, 1},
		"ns": {Time, -3, 1}, "us": {Time, 0, 1}, "ms": {Time, 3, 1}, "s": {Time, 6, 1},
		"min": {Time, 6, 60}, "h": {Time, 6, 3600},
		"db": {Decibel, 0, 1}, "dbm": {Decibel, 0, 1}, "slot": {Slots, 0, 1}, "slots": {Slots, 0, 1},
		"/s": {PerSecond, 0, 1}, "pps": {PerSecond, 0, 1}, "packets/s": {PerSecond, 0, 1},
		"KiB": {Size, -3, 1 << 10}, "MiB": {Size, -3, 1 << 20},
		"byte": {Size, -3, 1}, "bytes": {Size, -3, 1}, "bits": {Size, -3, 0.125},
	}
	for prefix, exponent := range map[string]int{"": 0, "k": 3, "K": 3, "M": 6, "G": 9} {
		lower := strings.ToLower(prefix)
		m[prefix+"B"], m[prefix+"b"] = spelling{Size, exponent - 3, 1}, spelling{Size, exponent - 3, 0.125}
		m[lower+"bit"], m[lower+"hz"] = m[prefix+"b"], spelling{Frequency, exponent - 6, 1}
		for _, rate := range []string{"bps", "b/s", "bit/s"} {
			m[lower+rate] = spelling{Rate, exponent - 6, 1}
		}
	}
	return m
}()

var (
	typography = strings.NewReplacer("µ", "u", "μ", "u", "−", "-", "–", "-", "\u00a0", " ", "\u202f", " ", "\u2009",
		" ")
	number = regexp.MustCompile(`^([-+]?(?:\d+(?:_\d+)*\.?(?:\d+(?:_\d+)*)?|\.\d+))(?:[eE]([-+]?\d{1,4}))? *(.*)$`)
	comma  = regexp.MustCompile(`\d,\d`)
)

// ErrComma is the error for a comma between digits, which could be a decimal mark
// or a thousands mark.
var ErrComma = errors.New("has a decimal comma or a thousands comma; write 0.5 for a half, " +
	"and 1000 or 1_000 for a thousand")

// Parse reads text such as "100 µs", "1e6" or "10%". Its errors read as a
// continuation of the quoted text.
func Parse(text string) (Quantity, error) {
	if strings.Contains(text, ",") && comma.MatchString(text) {
		return Quantity{}, ErrComma
	}
	m := number.FindStringSubmatch(strings.TrimSpace(typography.Replace(text)))
	if m == nil {
		return Quantity{}, errors.New("is not a number")
	}
	s, ok := spellings[m[3]]
	if !ok && !strings.Contains(m[3], "Bps") && !strings.Contains(m[3], "B/s") { // Those would be bytes.
		s, ok = spellings[strings.ToLower(m[3])]
	}
	if !ok {
		return Quantity{}, errors.New("has the unknown unit " + strconv.Quote(m[3]))
	}
	// Shifting the exponent in the text makes 0.1ms and 100us the same float64.
	exponent, _ := strconv.Atoi(m[2])
	v, err := strconv.ParseFloat(strings.ReplaceAll(m[1], "_", "")+"e"+strconv.Itoa(exponent+s.exponent), 64)
	v *= s.factor
	if err != nil || math.IsInf(v, 0) {
		return Quantity{}, errors.New("is too large")
	}
	if v == 0 {
		v = 0 // not −0
	}
	return Quantity{v, s.unit}, nil
}

var examples = map[Unit]string{
	Time: "a time, such as 100us or 1ms", Size: "a size, such as 5kB or 40kb", Rate: "a rate, such as 1Mbps",
	Frequency: "a frequency, such as 1MHz", Decibel: "a level, such as -5dB", None: "a plain number",
	Slots: "a number of slots", PerSecond: "packets per second",
}

// In reads text as a quantity in the given unit. A time, size, rate or frequency
// needs its unit, unless it is 0.
func In(unit Unit, text string) (float64, error) {
	q, err := Parse(text)
	optional := unit == Decibel || unit == Slots || unit == PerSecond || q.Value == 0
	switch {
	case errors.Is(err, ErrComma):
		return 0, err
	case err != nil:
		return 0, errors.New(err.Error() + "; give " + examples[unit])
	case q.Unit == unit || q.Unit == None && optional:
		return q.Value, nil
	case q.Unit == None:
		return 0, errors.New("has no unit; give " + examples[unit])
	}
	return 0, errors.New("has the wrong kind of unit; give " + examples[unit])
}

// InOutput reads a value of a metric, with any unit that fits it. A bare number is in the unit of the output.
func InOutput(unit, text string) (float64, error) {
	q, err := Parse(text)
	if err != nil || q.Unit == None && (unit == "" || !strings.HasSuffix(text, "%")) {
		return q.Value, err
	}
	one, err := Parse("1" + unit)
	if err != nil || one.Unit != q.Unit {
		return 0, errors.New("has the wrong kind of unit; the metric is in " + cmp.Or(unit, "plain numbers"))
	}
	return q.Value / one.Value, nil
}

// Band reads LOW:HIGH, and returns both in MHz. Plain numbers are Hz, and may end
// in k, M or G, as for rtl_power.
func Band(text string) (low, high float64, err error) {
	var edges []float64
	for part := range strings.SplitSeq(text, ":") {
		part = strings.TrimSpace(part)
		if !strings.HasSuffix(strings.ToLower(part), "hz") {
			part += "Hz"
		}
		v, err := In(Frequency, part)
		if err != nil {
			return 0, 0, err
		}
		edges = append(edges, v)
	}
	if len(edges) != 2 || edges[0] < 0 || edges[0] >= edges[1] {
		return 0, 0, errors.New("is not a band; give LOW:HIGH, such as 2400MHz:2483.5MHz")
	}
	return edges[0], edges[1], nil
}

// Append appends v with full precision, and with an exponent only when v is extreme.
func Append(b []byte, v float64) []byte {
	if whole := int64(v); float64(whole) == v && math.Abs(v) < 1e15 {
		return strconv.AppendInt(b, whole, 10)
	}
	if size := math.Abs(v); size < 1e-6 || size >= 1e21 {
		return strconv.AppendFloat(b, v, 'e', -1, 64)
	}
	return strconv.AppendFloat(b, v, 'f', -1, 64)
}

// Format is Append as a string.
func Format(v float64) string { return string(Append(make([]byte, 0, 32), v)) }

// Round keeps so many significant digits, and gives the number that they read back as.
func Round(v float64, digits int) float64 {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64)
	return v
}

// Attach writes a number, or a list of them, with its unit, as a scenario would.
func Attach(text, unit string) string {
	if list, ok := strings.CutSuffix(text, "]"); ok {
		return strings.ReplaceAll(list, ",", unit+",") + unit + "]"
	}
	return text + unit
}
