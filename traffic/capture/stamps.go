package capture

import (
	"bytes"
	"math"
	"regexp"
)

var stampLike = regexp.MustCompile(`(?i)^(\d{1,2}:\d\d|\d{1,4}[-/. ]+\w{1,9}[-/. ]+\d{1,4}|\d{8}T\d|[ap]m$|` +
	`(mon|tue|wed|thu|fri|sat|sun|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[., -]+.*\d)`)

const day = 86400

// A stampReader turns dates and times into seconds. It never reads a date, so the
// form does not matter: a date that differs from the last is taken for the next day.
type stampReader struct {
	text, date []byte
	joined     []byte
	days, last float64 // last is a time of day
	seconds    float64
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
	start, clock := timeOfDay(s.text)
	if math.IsNaN(clock) {
		if s.seconds, _ = parseCell(cells[0]); !(s.seconds > 1e9 && s.seconds < 1e10) { // Unix time
			s.seconds = math.NaN()
		}
		return s.seconds
	}
	date := s.text[:start]
	dated := len(date) > 0 && len(s.date) > 0
	if dated && !bytes.Equal(date, s.date) || !dated && clock < s.last-day/2 {
		s.days++
	}
	s.date, s.last, s.seconds = append(s.date[:0], date...), clock, s.days*day+clock
	return s.seconds
}

// timeOfDay finds H:MM, with optional seconds and AM or PM, or the THHMMSS of a compact ISO stamp.
func timeOfDay(text []byte) (start int, seconds float64) {
	digit := func(i int) bool { return i >= 0 && i < len(text) && text[i]-'0' < 10 }
	two := func(i int) float64 { return float64(10*(text[i]-'0') + text[i+1] - '0') }
	var hours, minutes float64
	var rest []byte
	if colon := bytes.IndexByte(text, ':'); digit(colon-1) && digit(colon+1) && digit(colon+2) {
		if start, hours = colon-1, float64(text[colon-1]-'0'); digit(colon - 2) {
			start, hours = colon-2, two(colon-2)
		}
		minutes, rest = two(colon+1), bytes.TrimPrefix(text[colon+3:], []byte(":"))
	} else if t := bytes.IndexByte(text, 'T'); t == 8 && digit(9) && digit(10) && digit(11) && digit(12) {
		start, hours, minutes, rest = t, two(9), two(11), text[13:]
	} else {
		return 0, math.NaN()
	}
	size := 0
	for size < len(rest) && (rest[size]-'0' < 10 || size == 2 && (rest[2] == '.' || rest[2] == ',')) {
		size++
	}
	if size > 0 {
		seconds, _ = parseCell(rest[:size])
	}
	if rest = bytes.TrimLeft(rest[size:], " \u00a0\u202f"); len(rest) >= 2 && rest[1]|0x20 == 'm' {
		if hours = math.Mod(hours, 12); rest[0]|0x20 == 'p' {
			hours += 12
		}
	}
	return start, (hours*60+minutes)*60 + seconds
}
