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
	if s.Points++; r.Fault != "" {
		s.Compared++
		s.disagree(r.Point, r.Fault)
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
			cells := metricCells(m)
			s.disagree(r.Point, fmt.Sprintf("%s is %s %s, but the model gives %s", m.Name, cells[0], cells[1],
				cells[2]))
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

func (s *Summary) disagree(id PointID, finding string) {
	if s.Disagreeing++; len(s.Findings) < 10 {
		s.Findings = append(s.Findings, fmt.Sprintf("point %s: %s", id, finding))
	}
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
	case s.Compared == 0:
		return "Nothing could be compared with an exact model."
	case s.Disagreeing > 0:
		return fmt.Sprintf("Simulation and model disagree, in %d of %d comparisons.", s.Disagreeing, s.Compared)
	}
	return fmt.Sprintf("Simulation and model agree: none of %d comparisons is too far out for chance.", s.Compared)
}

// Coverage says how often the intervals held the model's value, and what was left out.
func (s *Summary) Coverage() string {
	var parts []string
	if s.Compared > 0 {
		parts = append(parts, fmt.Sprintf("The model is inside %d of %d intervals (%.1f%%).", s.Inside, s.Compared,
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
