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

	// Columns, if set, are the keys by which findings and warnings name a point. An empty list says that there is one.
	Columns []Column

	other           string // what the simulation is held against
	tolerance       string // to which approximate values were judged, if any were
	controlled      int    // comparisons with the model that control variates may have had a part in
	withMAC, bare   int    // points with a throughput, and those at which it could not be compared
	sampled         int    // points whose rare errors of sensing may come from importance sampling
	warnings, notes remarks
}

// Add counts a record that has been judged.
func (s *Summary) Add(r *Record) {
	s.other = "model"
	if r.Question == Against {
		s.other = "curve"
	}
	if r.Question == Within {
		s.tolerance = r.About
	}
	s.Points++
	if r.Fault != "" {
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
	if m := r.Metric(Throughput); m.Estimate != nil && r.Question != Against && r.Question != Sensitivity {
		s.withMAC++
		if m.PValue == nil {
			s.bare++
		}
	}
	s.countShortcuts(r)
	where := func() string { return r.Name(s.Columns) }
	s.warnings.add(r, r.Warnings, where)
	s.notes.add(r, r.Notes, where)
}

// countShortcuts counts what is weaker evidence than plain counting. A control variate pulls an estimate to what
// the known means of the inputs imply, and so can take out the effect of a fault in the engine too.
func (s *Summary) countShortcuts(r *Record) {
	if r.Question == Against || r.Param("run.estimator").Text == "plain" || r.Param("run.batches").Numeric {
		return
	}
	if !r.model().HasMAC() {
		s.sampled += min(1, int(r.Slots))
		return
	}
	for _, m := range r.Metrics {
		if m.PValue != nil && !m.Name.info().Input {
			s.controlled++
		}
	}
}

func (s *Summary) disagree(r *Record, finding string) {
	where := r.Name(s.Columns) + ": "
	if s.Columns != nil && len(s.Columns) == 0 {
		where = ""
	}
	if r.Question == Against {
		where = r.About + ": "
	}
	s.Disagreeing++
	if len(s.Findings) < 10 {
		s.Findings = append(s.Findings, where+finding)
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
func (s *Summary) Warnings() []string { return s.warnings.list(s.Points) }

// Notes does the same for the notes.
func (s *Summary) Notes() []string { return s.notes.list(s.Points) }

// Agrees reports whether Verdict says that they do.
func (s *Summary) Agrees() bool {
	return s.Compared > 0 && s.Disagreeing == 0 && s.controlled == 0 && s.bare < s.Points
}

// Verdict says in a sentence whether simulation and model agree.
func (s *Summary) Verdict() string {
	switch {
	case s.Compared == 0 && s.other == "curve":
		return "Nothing could be compared with the curve."
	case s.Compared == 0:
		return "Nothing could be compared with an exact model."
	case s.Disagreeing > 0 && s.tolerance != "":
		return fmt.Sprintf("Simulation and model disagree in %d of %d comparisons, with %s allowed where throughput is "+
			"approximate.", s.Disagreeing, s.Compared, s.tolerance)
	case s.Disagreeing > 0:
		return fmt.Sprintf("Simulation and %s disagree, in %d of %d comparisons.", s.other, s.Disagreeing, s.Compared)
	case s.bare == s.Points:
		return fmt.Sprintf("Throughput could not be compared with an exact model. Of the %d other comparisons, none "+
			"is too far out for chance.", s.Compared)
	case s.controlled > 0:
		return fmt.Sprintf("None of %d comparisons with the model is too far out for chance. That does not validate "+
			"the engine, since control variates can hide its faults; osasim validate runs without them.", s.Compared)
	case s.tolerance != "":
		return fmt.Sprintf("Simulation and model agree, to within %s where throughput is approximate: none of %d "+
			"comparisons is too far out for chance.", s.tolerance, s.Compared)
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
	if s.bare > 0 && s.bare < s.Points {
		parts = append(parts, fmt.Sprintf("At %d of %d points, throughput was not compared.", s.bare, s.withMAC))
	}
	if s.sampled > 0 && s.Compared > 0 {
		parts = append(parts, fmt.Sprintf("At %d points, rare errors of sensing come from importance sampling, "+
			"which passes over the exchange of reports.", s.sampled))
	}
	if s.Approximate > 0 {
		parts = append(parts, fmt.Sprintf("Not judged, as the model is approximate: %d.", s.Approximate))
	}
	if s.Unjudged > 0 {
		parts = append(parts, fmt.Sprintf("Not judged, as the intervals cannot be trusted: %d.", s.Unjudged))
	}
	return strings.Join(parts, " ")
}
