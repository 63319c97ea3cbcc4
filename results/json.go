package results

import (
	"cmp"
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"github.com/osasim/osasim/internal/metrics"
	"github.com/osasim/osasim/internal/units"
)

// MarshalJSON gives one object, with parameters and metrics as objects by name.
// It is written out by hand to keep their order, and because reflection would
// cost more than simulating a short point.
func (r *Record) MarshalJSON() ([]byte, error) {
	b := append(make([]byte, 0, 4096), `{"point":"`+r.Point.String()+`","engine":`...)
	b = strconv.AppendInt(b, int64(r.Engine), 10)
	b = appendText(append(b, `,"version":`...), r.Version)
	if r.Capture != "" {
		b = appendText(append(b, `,"capture":`...), r.Capture)
	}
	if r.Rank > 0 {
		b = strconv.AppendInt(append(b, `,"rank":`...), int64(r.Rank), 10)
	}
	if r.Question != "" {
		b = appendText(append(appendText(append(b, `,"question":`...), string(r.Question)), `,"about":`...), r.About)
	}
	b = strconv.AppendUint(append(b, `,"seed":`...), r.Seed, 10)
	if r.Slots > 0 {
		b = strconv.AppendInt(append(b, `,"slots":`...), r.Slots, 10)
		b = strconv.AppendInt(append(b, `,"warmup":`...), r.Warmup, 10)
		b = strconv.AppendInt(append(b, `,"replicas":`...), int64(r.Replicas), 10)
	}
	b = append(b, `,"params":{`...)
	for i, p := range r.Params {
		b = append(appendText(comma(b, i), p.Key), ':')
		if p.Numeric {
			b = append(b, p.Text...)
		} else {
			b = appendText(b, p.Text)
		}
	}
	b = append(b, `},"metrics":{`...)
	for i, m := range r.Metrics {
		b = appendText(append(appendText(comma(b, i), string(m.Name)), `:{"unit":`...), m.Name.Unit())
		b = appendNumber(b, `,"estimate":`, m.Estimate)
		b = appendNumber(b, `,"ci_low":`, m.Low)
		b = appendNumber(b, `,"ci_high":`, m.High)
		b = appendNumber(b, `,"model":`, m.Model)
		if m.Verdict != "" {
			b = appendText(append(b, `,"verdict":`...), string(m.Verdict))
		}
		if c := m.Change; c != nil {
			b = appendNumber(appendNumber(b, `,"baseline":`, &c.Baseline), `,"percent":`, c.Percent)
			b = appendNumber(appendNumber(b, `,"percent_low":`, c.Low), `,"percent_high":`, c.High)
			b = appendText(append(b, `,"outcome":`...), string(c.Outcome))
		}
		b = append(appendNumber(b, `,"p_value":`, m.PValue), '}')
	}
	b = append(b, '}')
	if r.Fault != "" {
		b = appendText(append(b, `,"fault":`...), r.Fault)
	}
	if len(r.Notes) > 0 {
		b = appendTexts(append(b, `,"notes":`...), r.Notes)
	}
	b = appendTexts(append(b, `,"warnings":`...), r.Warnings)
	if len(r.Internal.Topics) > 0 {
		var topics []string
		for _, text := range slices.Concat(r.Notes, r.Warnings) {
			topics = append(topics, r.Internal.Topics[text])
		}
		b = appendTexts(append(b, `,"topics":`...), topics)
	}
	if asked := r.Internal.Asked; r.Engine >= firstWithData && (asked.By != "" || asked.Goal != "") {
		text, _ := json.Marshal(asked) // Strings always encode.
		b = append(append(b, `,"asked":`...), text...)
	}
	return append(b, '}'), nil
}

func appendTexts(b []byte, texts []string) []byte {
	b = append(b, '[')
	for i, text := range texts {
		b = appendText(comma(b, i), text)
	}
	return append(b, ']')
}

func comma(b []byte, i int) []byte {
	if i > 0 {
		return append(b, ',')
	}
	return b
}

func appendNumber(b []byte, name string, v *float64) []byte {
	if v == nil {
		return b
	}
	return units.Append(append(b, name...), *v)
}

func appendText(b []byte, text string) []byte {
	for i := range len(text) {
		if c := text[i]; c < ' ' || c > '~' || c == '"' || c == '\\' {
			quoted, _ := json.Marshal(text) // A string always encodes.
			return append(b, quoted...)
		}
	}
	return append(append(append(b, '"'), text...), '"')
}

// UnmarshalJSON reads what MarshalJSON gives, and passes over members it does not know.
func (r *Record) UnmarshalJSON(data []byte) error {
	*r = Record{Params: make([]Param, 0, 48), Metrics: make([]Metric, 0, 12)}
	s := scanner{rest: string(data)}
	var topics []string
	s.members(func(name string) {
		switch name {
		case "point":
			s.check(r.Point.UnmarshalText([]byte(s.text())))
		case "engine":
			r.Engine = int(s.whole())
		case "version":
			r.Version = s.text()
		case "capture":
			r.Capture = s.text()
		case "question":
			r.Question = Question(s.text())
		case "about":
			r.About = s.text()
		case "fault":
			r.Fault = s.text()
		case "rank":
			r.Rank = int(s.whole())
		case "seed":
			r.Seed = s.whole()
		case "slots":
			r.Slots = int64(s.whole())
		case "warmup":
			r.Warmup = int64(s.whole())
		case "replicas":
			r.Replicas = int(s.whole())
		case "params":
			s.members(func(key string) {
				raw := s.raw()
				r.Params = append(r.Params, Param{key, s.unquote(raw), !strings.HasPrefix(raw, `"`)})
			})
		case "metrics":
			s.members(func(name string) { r.Metrics = append(r.Metrics, s.metric(MetricName(name))) })
		case "notes":
			s.sequence('[', ']', func() { r.Notes = append(r.Notes, s.text()) })
		case "warnings":
			s.sequence('[', ']', func() { r.Warnings = append(r.Warnings, s.text()) })
		case "topics":
			s.sequence('[', ']', func() { topics = append(topics, s.text()) })
		case "asked":
			s.check(json.Unmarshal([]byte(s.raw()), &r.Internal.Asked))
		default:
			s.raw()
		}
	})
	for i, text := range slices.Concat(r.Notes, r.Warnings) {
		if i < len(topics) && topics[i] != "" {
			r.Internal.SetTopic(text, topics[i])
		}
	}
	r.migrateQuestion()
	return s.err
}

func (s *scanner) metric(name MetricName) Metric {
	m := Metric{Name: name}
	number := func() *float64 {
		v, err := strconv.ParseFloat(s.raw(), 64)
		s.check(err)
		return &v
	}
	change := func() *Change {
		m.Change = cmp.Or(m.Change, new(Change))
		return m.Change
	}
	s.members(func(member string) {
		switch member {
		case "unit":
			metrics.NoteStored(string(name.Base()), s.text())
		case "estimate":
			m.Estimate = number()
		case "ci_low":
			m.Low = number()
		case "ci_high":
			m.High = number()
		case "model":
			m.Model = number()
		case "p_value":
			m.PValue = number()
		case "baseline":
			change().Baseline = *number()
		case "percent":
			change().Percent = number()
		case "percent_low":
			change().Low = number()
		case "percent_high":
			change().High = number()
		case "outcome":
			change().Outcome = Outcome(s.text())
		case "verdict":
			m.Verdict = Verdict(s.text())
		default:
			s.raw()
		}
	})
	return m
}
