package boundary

import (
	"reflect"
	"slices"

	"github.com/osasim/osasim/internal/metrics"
)

// A Kind is an engine, with all that it supports. What it leaves out, it is never asked for.
type Kind struct {
	// Fields are those of Setup and of Class that it implements.
	Fields   []string
	Counters []metrics.Counter
	Inputs   []Input // the control variates that it sums
	// Runs, if set, narrows the values that it takes in those fields.
	Runs func(*Setup) bool

	Start           func(s Setup, seed string) Machine
	ReadsMisses     bool // it takes the missed PUs of each round, in place of all
	CountsOverflows bool // it draws the packets that meet a full queue in one lot, and stores none of them
	ByEvents        bool // its machine is a Jumper
	Holdups         bool // it tells what busy periods meet: see [Engine]

	// Cost, if set, is the nanoseconds that it adds to a slot of the tuned engine. It shapes a run, and so its digits.
	Cost func(*Setup) float64
	// Jumps, if set, reports whether it passes over most slots of that network.
	Jumps func(*Setup) bool
}

// Refusal names the first thing in a setup that the engine does not support. It is empty if there is none.
func (k *Kind) Refusal(s *Setup) string {
	if field := k.unknownField(reflect.ValueOf(s).Elem()); field != "" {
		return field
	}
	for i := range s.Classes {
		if field := k.unknownField(reflect.ValueOf(&s.Classes[i]).Elem()); field != "" {
			return field
		}
	}
	switch {
	case !k.Keeps(s.Wanted...):
		return "Wanted"
	case k.Runs != nil && !k.Runs(s):
		return "Protocol"
	}
	return ""
}

func (k *Kind) unknownField(v reflect.Value) string {
	for i := range v.NumField() {
		field := v.Field(i)
		if field.IsZero() || field.Kind() == reflect.Map && field.Len() == 0 {
			continue
		}
		if name := v.Type().Field(i).Name; name != "Wanted" && !slices.Contains(k.Fields, name) {
			return name
		}
	}
	return ""
}

// Keeps reports whether a run on the engine has all these counters.
func (k *Kind) Keeps(counters ...metrics.Counter) bool {
	return !slices.ContainsFunc(counters, func(c metrics.Counter) bool {
		return c > metrics.DataPUs && !slices.Contains(k.Counters, c)
	})
}

// Sums reports whether the engine sums an input.
func (k *Kind) Sums(input Input) bool { return slices.Contains(k.Inputs, input) }
