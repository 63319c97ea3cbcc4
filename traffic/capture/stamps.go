package capture

import (
	"bytes"
	"cmp"
	"math"
	"regexp"
	"time"
)

var stampLike = regexp.MustCompile(`(?i)^['\[]?(\d{1,2}:\d\d|\d{1,4}[-/. ]+\w{1,9}[-/. ]+\d{1,4}|\d{8}[T_-]\d{4}|[ap]m$|` +
	`(mon|tue|wed|thu|fri|sat|sun|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[., -]+.*\d)`)

const day = 86400

// A calendar numbers the dates of a file. One that begins with its year is read. Any other could have its day or its
// month first, so each new one is taken for the next day.
type calendar struct {
	days         map[string]float64
	origin, last float64
}

var yearFirst = regexp.MustCompile(`^\D*(\d{4})[-/.]?(\d\d)[-/.]?(\d\d)\D*$`)

func (c *calendar) dayOf(date []byte) float64 {
	if n, known := c.days[string(date)]; known {
		return n
	}
	n := c.last + 1
	if m := yearFirst.FindSubmatch(date); m != nil {
		if t, err := time.Parse("20060102", string(bytes.Join(m[1:], nil))); err == nil {
			c.origin = cmp.Or(c.origin, float64(t.Unix()/day)-n)
			n = float64(t.Unix()/day) - c.origin
		}
	}
	if c.days == nil || len(c.days) > 1<<16 {
		c.days = map[string]float64{}
	}
	c.days[string(date)], c.last = n, max(c.last, n)
	return n
}

// A stampReader turns one column of dates and times into seconds.
type stampReader struct {
	calendar     *calendar // shared by the columns of a file
	text, joined []byte
	days, last   float64 // last is a time of day
	seconds      float64
}

// read takes the cells of one timestamp, and returns NaN if they hold no time.
func (s *stampReader) read(cells ...[]byte) float64 {
	s.joined = s.joined[:0]
	for _, cell := range cells {
		s.joined = append(append(s.joined, cell...), ' ')
	}
	if bytes.Equal(s.joined, s.text) {
		return s.seconds
	}
	s.text, s.joined = s.joined, s.text
	start, clock, rest := timeOfDay(s.text)
	if math.IsNaN(clock) {
		s.seconds, _ = parseCell(cells[0])
		if !(s.seconds > 1e9 && s.seconds < 1e10) { // Unix time
			s.seconds = math.NaN()
		}
		return s.seconds
	}
	if date := s.text[:start]; bytes.ContainsAny(date, "0123456789") {
		s.calendar = cmp.Or(s.calendar, new(calendar))
		s.days = s.calendar.dayOf(date) - 1
	} else if clock < s.last-day/2 {
		s.days++
	}
	s.last, s.seconds = clock, s.days*day+clock-zoneOffset(rest)
	return s.seconds
}

// colonless finds the time in a stamp that is fit for a file's name, such as 20250101_120000 or 2025.01.01_12.00.00.
var colonless = regexp.MustCompile(`(?:\d{8}|\d{1,4}[-/.]\w{1,9}[-/.]\d{1,4})[T_ -](\d\d)[-._h]?(\d\d)[-._m]?`)

// timeOfDay finds hours and minutes, with optional seconds and AM or PM. It also returns what follows them.
func timeOfDay(text []byte) (start int, seconds float64, rest []byte) {
	digit := func(i int) bool { return i >= 0 && i < len(text) && text[i]-'0' < 10 }
	two := func(i int) float64 { return float64(10*(text[i]-'0') + text[i+1] - '0') }
	var hours, minutes float64
	colon := bytes.IndexByte(text, ':')
	if digit(colon-1) && digit(colon+1) && digit(colon+2) && (colon < 3 || text[colon-3] != '+') {
		start, hours = colon-1, float64(text[colon-1]-'0')
		if digit(colon - 2) {
			start, hours = colon-2, two(colon-2)
		}
		minutes, rest = two(colon+1), bytes.TrimPrefix(text[colon+3:], []byte(":"))
	} else if m := colonless.FindSubmatchIndex(text); m != nil {
		start, hours, minutes, rest = m[2], two(m[2]), two(m[4]), text[m[1]:]
	} else {
		return 0, math.NaN(), nil
	}
	size := 0
	for size < len(rest) && (rest[size]-'0' < 10 || size == 2 && (rest[2] == '.' || rest[2] == ',')) {
		size++
	}
	if size > 0 {
		seconds, _ = parseCell(rest[:size])
	}
	rest = bytes.TrimLeft(rest[size:], " \u00a0\u202f")
	if len(rest) >= 2 && rest[1]|0x20 == 'm' &&
		(rest[0]|0x20 == 'a' || rest[0]|0x20 == 'p') {
		hours = math.Mod(hours, 12)
		if rest[0]|0x20 == 'p' {
			hours += 12
		}
		rest = rest[2:]
	}
	return start, (hours*60+minutes)*60 + seconds, rest
}

// zoneOffset reads the seconds ahead of UTC from an ending such as +02:00, -0500 or GMT+2.
func zoneOffset(rest []byte) float64 {
	rest = bytes.TrimLeft(rest, " UTCGM")
	if len(rest) < 2 || rest[0] != '+' && rest[0] != '-' {
		return 0
	}
	n, digits := 0, 0
	for _, b := range rest[1:] {
		if b-'0' < 10 {
			n, digits = 10*n+int(b-'0'), digits+1
		} else if b != ':' {
			break
		}
	}
	if digits <= 2 {
		n *= 100
	}
	if digits > 4 || n > 1400 {
		return 0
	}
	if rest[0] == '-' {
		n = -n
	}
	return float64(n/100*3600 + n%100*60)
}
