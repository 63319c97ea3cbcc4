package results

import (
	"fmt"
	"strings"
)

// A Summary adds up the verdicts and warnings of a campaign. Its zero value is ready to use.
type Summary struct {
	Points int
	// Compared counts the comparisons of simulation and exact model, and Inside and
	// Disagreeing those with that verdict.
	Compared, Inside, Disagreeing int
	// Approximate and Unjudged count the metrics with an approximate model, and those
	// whose intervals cannot be trusted.
	Approximate, Unjudged int
	// Findings describes the first few disagreements.
	Findings []string

	other    string // what the simulation is held against
	warnings []warningGroup
	kinds    map[string]int
}

type warningGroup struct {
	text  string
	first PointID
	count int
}

// Add counts a record that has been judged.
func (s *Summary) Add(r *Record) {
	if s.other = "model"; r.Question == Against {
		s.other = "curve"
	}
	if s.Points++; r.Fault != "" {
		s.Compared++
		s.disagree(r, r.Fault)
	}
	for _, m := range r.Metrics {
		switch {
		case m.Verdict == Approximate:
			s.Approximate++
		case m.PValue != nil:
			s.Compared++
		case m.Model != nil && m.Estimate != nil:
			s.Unjudged++
		}
		if m.Verdict == Inside && m.PValue != nil {
			s.Inside++
		}
		if m.Verdict == Disagrees {
			s.disagree(r, m.gap(s.other))
		}
	}
	for _, w := range r.Warnings {
		// Warnings that differ only in their numbers are one kind.
		kind := strings.Map(func(c rune) rune {
			if c >= '0' && c <= '9' || strings.ContainsRune(".,e+-", c) {
				return -1
			}
			return c
		}, w)
		if _, ok := s.kinds[kind]; !ok {
			if s.kinds == nil {
				s.kinds = map[string]int{}
			}
			s.kinds[kind], s.warnings = len(s.warnings), append(s.warnings, warningGroup{text: w, first: r.Point})
		}
		s.warnings[s.kinds[kind]].count++
	}
}

func (s *Summary) disagree(r *Record, finding string) {
	where := "point " + r.Point.String()
	if r.Question == Against {
		where = r.About
	}
	if s.Disagreeing++; len(s.Findings) < 10 {
		s.Findings = append(s.Findings, where+": "+finding)
	}
}

// gap says how far the other value lies from the estimate.
func (m Metric) gap(other string) string {
	cells := metricCells(m)
	text := fmt.Sprintf("%s is %s %s, but the %s gives %s", m.Name, cells[0], cells[1], other, cells[2])
	if *m.Estimate > 0 && m.Change == nil {
		text += fmt.Sprintf(" (%+.3g%%)", 100*(*m.Model / *m.Estimate - 1))
	}
	return text
}

// Warnings gives each kind of warning once, with the number of points that have it.
func (s *Summary) Warnings() (list []string) {
	for _, w := range s.warnings {
		if s.Points > 1 {
			w.text += fmt.Sprintf(" (%d of %d points, first %s)", w.count, s.Points, w.first)
		}
		list = append(list, w.text)
	}
	return list
}

// Verdict says in a sentence whether simulation and model agree.
func (s *Summary) Verdict() string {
	switch {
	case s.Compared == 0 && s.other == "curve":
		return "Nothing could be compared with the curve."
	case s.Compared == 0:
		return "Nothing could be compared with an exact model."
	case s.Disagreeing > 0:
		return fmt.Sprintf("Simulation and %s disagree, in %d of %d comparisons.", s.other, s.Disagreeing, s.Compared)
	}
	return fmt.Sprintf("Simulation and %s agree: none of %d comparisons is too far out for chance.", s.other,
		s.Compared)
}

// Coverage says how often the intervals held the model's value, and what was left out.
func (s *Summary) Coverage() string {
	var parts []string
	if s.Compared > 0 {
		parts = append(parts, fmt.Sprintf("The %s is inside %d of %d intervals (%.1f%%).", s.other, s.Inside,
			s.Compared,
			100*float64(s.Inside)/float64(s.Compared)))
	}
	if s.Approximate > 0 {
		parts = append(parts, fmt.Sprintf("Not judged, as the model is approximate: %d.", s.Approximate))
	}
	if s.Unjudged > 0 {
		parts = append(parts, fmt.Sprintf("Not judged, as the intervals cannot be trusted: %d.", s.Unjudged))
	}
	return strings.Join(parts, " ")
}
