package scenarios

import (
	"slices"

	"github.com/osasim/osasim/internal/units"
)

// orByChannel is a number, or a list of them by channel. The single value is then the largest.
func orByChannel(at func(*Params) (one *float64, list *[]float64), unit units.Unit, lo, hi float64) field {
	f := number(func(p *Params) *float64 {
		one, _ := at(p)
		return one
	}, unit, lo, hi)
	parseOne, printOne := f.parse, f.print
	f.parse = func(n *node) (setter, error) {
		if n.kind != listNode {
			set, err := parseOne(n)
			return func(p *Params) {
				set(p)
				_, list := at(p)
				*list = nil
			}, err
		}
		values, err := numbers(n, func(text string) (float64, error) { return bounded(text, unit, lo, hi) })
		return func(p *Params) {
			one, list := at(p)
			*one, *list = slices.Max(values), values
			if len(values) == 1 {
				*list = nil
			}
		}, err
	}
	f.print = func(p *Params) Setting {
		if _, list := at(p); len(*list) > 0 {
			return perChannel(*list)
		}
		return printOne(p)
	}
	return f
}

func (p *Point) listConflict() *Conflict {
	for i, list := range [...][]float64{p.Capacities, p.Detections, p.FalseAlarms} {
		switch key := [...]string{"network.capacity", "sensing.detection", "sensing.false_alarm"}[i]; {
		case list == nil:
		case !p.model().SensesAlone:
			return conflict(key+" model", "only model: decentralized takes a list by channel here; give one value, or put the "+
				"key under sweep to try each")
		case i > 0 && p.energy():
			return conflict(key+" sensing.detector", "the energy detector is the same on all channels; give one value")
		case len(list) != p.Channels:
			return conflict(key+" network.channels", "the list has %d values for %d channels; give one per channel",
				len(list), p.Channels)
		}
	}
	return nil
}
