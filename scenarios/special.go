package scenarios

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/osasim/osasim/internal/units"
)

// These are the fields of single keys.

var activity = field{
	parse: func(n *node) (setter, error) {
		list, err := numbers(n, func(text string) (float64, error) { return bounded(text, units.None, 0, 1) })
		return func(p *Params) { p.Activity, p.activityGiven = slices.Clone(list), true }, err
	},
	print: func(p *Params) Setting { return perChannel(p.Activity) },
}

var meanBusy = field{
	unit: units.Slots,
	parse: func(n *node) (setter, error) {
		if isWord(n, "auto") {
			return func(p *Params) { p.MeanBusy, p.meanBusyIsTime = nil, false }, nil
		}
		times := 0
		list, err := numbers(n, func(text string) (float64, error) {
			if q, _ := units.Parse(text); q.Unit == units.Time {
				times++
				return bounded(text, units.Time, 1e-3, maxTime)
			}
			return bounded(text, units.Slots, 1, 1e12)
		})
		if err == nil && times != 0 && times != len(list) {
			err = errors.New("mixes times and slots; use one or the other")
		}
		return func(p *Params) { p.MeanBusy, p.meanBusyIsTime = list, times > 0 }, err
	},
	print: func(p *Params) Setting {
		if p.MeanBusy == nil {
			return Setting{Text: "auto"}
		}
		return perChannel(p.MeanBusy)
	},
}

var path = field{
	parse: scalar(func(text string) (setter, error) {
		if strings.EqualFold(text, "none") {
			text = ""
		}
		return func(p *Params) { p.Trace = text }, nil
	}),
	print: func(p *Params) Setting { return Setting{Text: cmp.Or(p.Trace, "none")} },
}

// names reads columns of a capture: one, a list, or a text with commas between.
func names(at func(*Params) *string) field {
	return field{
		parse: func(n *node) (setter, error) {
			items := []*node{n}
			if n.kind == listNode {
				items = n.items
			}
			var list []string
			for _, item := range items {
				if item.kind != scalarNode || item.text == "" {
					return nil, errors.New("is not a name, a number or a list of them; give columns such as [a, b]")
				}
				list = append(list, item.text)
			}
			if isWord(n, "auto") {
				list = nil
			}
			return func(p *Params) { *at(p) = strings.Join(list, ",") }, nil
		},
		print: func(p *Params) Setting { return Setting{Text: cmp.Or(*at(p), "auto")} },
	}
}

var threshold = field{
	unit: units.Decibel,
	parse: scalar(func(text string) (setter, error) {
		if strings.EqualFold(text, "none") {
			return func(p *Params) { p.Threshold = nil }, nil
		}
		v, err := units.In(units.Decibel, text)
		return func(p *Params) { p.Threshold = new(v) }, err
	}),
	print: func(p *Params) Setting {
		if p.Threshold == nil {
			return Setting{Text: "none"}
		}
		return numeric(*p.Threshold)
	},
}

var band = field{
	parse: scalar(func(text string) (set setter, err error) {
		var edges [2]float64
		if !strings.EqualFold(text, "none") {
			edges[0], edges[1], err = units.Band(text)
		}
		return func(p *Params) { p.Band = edges }, err
	}),
	print: func(p *Params) Setting {
		if p.Band == [2]float64{} {
			return Setting{Text: "none"}
		}
		return Setting{Text: units.Format(p.Band[0]) + "MHz:" + units.Format(p.Band[1]) + "MHz"}
	},
}

var seed = field{
	parse: scalar(func(text string) (setter, error) {
		// A float64 would merge seeds above 2^53.
		v, err := strconv.ParseUint(strings.ReplaceAll(text, "_", ""), 10, 64)
		if err != nil {
			var f float64
			if f, err = bounded(text, units.None, 0, 1<<53-1); err == nil && f != math.Floor(f) {
				err = errors.New("is not a whole number; round it")
			}
			v = uint64(f)
		}
		return func(p *Params) { p.Seed = v }, err
	}),
	print: func(p *Params) Setting { return Setting{Text: strconv.FormatUint(p.Seed, 10), Numeric: true} },
}

// A slotsOrTime finds a number of slots that may be given as a time, or be none.
type slotsOrTime func(*Params) (slots **float64, isTime *bool)

var (
	maxPause slotsOrTime = func(p *Params) (**float64, *bool) { return &p.MaxPause, &p.maxPauseIsTime }
	horizon  slotsOrTime = func(p *Params) (**float64, *bool) { return &p.Horizon, &p.horizonIsTime }
)

func (at slotsOrTime) set(p *Params, v *float64, asTime bool) {
	slots, isTime := at(p)
	*slots, *isTime = v, asTime
}

func (at slotsOrTime) resolve(p *Params) {
	if slots, isTime := at(p); *isTime {
		at.set(p, new(math.Floor(**slots/p.Slot*(1+1e-12))), false)
	}
}

func (at slotsOrTime) field(least float64) field {
	return field{
		unit: units.Slots, whole: true,
		parse: scalar(func(text string) (setter, error) {
			if strings.EqualFold(text, "none") {
				return func(p *Params) { at.set(p, nil, false) }, nil
			}
			unit := units.Slots
			if q, _ := units.Parse(text); q.Unit == units.Time {
				unit = units.Time
			}
			v, err := bounded(text, unit, least, 1e12)
			if err == nil && unit == units.Slots && v != math.Floor(v) {
				err = errors.New("is not a whole number of slots; round it, or give a time")
			}
			return func(p *Params) { at.set(p, new(v), unit == units.Time) }, err
		}),
		print: func(p *Params) Setting {
			if slots, _ := at(p); *slots != nil {
				return numeric(**slots)
			}
			return Setting{Text: "none"}
		},
	}
}

var snr = field{
	unit: units.Decibel,
	parse: func(n *node) (setter, error) {
		list, err := numbers(n, func(text string) (float64, error) { return bounded(text, units.Decibel, -100, 100) })
		return func(p *Params) {
			p.SNR, p.SNRs = list[0], list
			if len(list) == 1 {
				p.SNRs = nil
			}
		}, err
	},
	print: func(p *Params) Setting {
		if len(p.SNRs) > 0 {
			return perChannel(p.SNRs)
		}
		return numeric(p.SNR)
	},
}

// A duration finds a number of slots, whole or not, that may be given as a time.
type duration func(*Params) (slots *float64, isTime *bool)

var handoffTime duration = func(p *Params) (*float64, *bool) { return &p.HandoffTime, &p.handoffIsTime }

func (at duration) resolve(p *Params) {
	if slots, isTime := at(p); *isTime {
		*slots, *isTime = units.Round(*slots/p.Slot, 12), false
	}
}

func (at duration) field(least float64) field {
	set := func(v float64, asTime bool) setter {
		return func(p *Params) {
			slots, isTime := at(p)
			*slots, *isTime = v, asTime
		}
	}
	return field{
		unit: units.Slots,
		parse: scalar(func(text string) (setter, error) {
			if q, _ := units.Parse(text); q.Unit == units.Time {
				v, err := bounded(text, units.Time, least*1e-3, maxTime)
				return set(v, true), err
			}
			v, err := bounded(text, units.Slots, least, 1e12)
			return set(v, false), err
		}),
		print: func(p *Params) Setting {
			slots, _ := at(p)
			return numeric(*slots)
		},
	}
}
