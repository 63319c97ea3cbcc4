package scenarios

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/osasim/osasim/internal/spacefill"
	"github.com/osasim/osasim/internal/textio"
	"github.com/osasim/osasim/internal/units"
)

// A sample is points that fill the ranges of some keys evenly.
type sample struct {
	points int
	vary   []Variable
}

const maxSample = 1_000_000

func (s *Scenario) readSample(section entry) error {
	for _, e := range section.value.entries {
		switch e.name {
		case "points":
			n, err := bounded(e.value.String(), units.None, 1, maxSample)
			s.sample.points = int(n)
			if err != nil || n != math.Floor(n) {
				return textio.AtLine(e.line, "sample.points: %s is no count; give a whole number from 1 to a million",
					textio.Quote(e.value.String()))
			}
		case "vary":
			if err := s.readVary(&s.sample.vary, e); err != nil {
				return err
			}
		default:
			return textio.AtLine(e.line, "unknown key %s; sample takes points and vary", textio.Quote("sample."+e.name))
		}
	}
	if s.sample.points == 0 || len(s.sample.vary) == 0 {
		return textio.AtLine(section.line,
			"sample needs points and vary, as in {points: 200, vary: {pu.activity: {from: 0, to: 0.5}}}")
	}
	return nil
}

// At gives the setting, as KEY=VALUE, that lies at a share from 0 up to 1 of the variable's values.
func (v *Variable) At(share float64) string {
	if v.Values != nil {
		return v.Key.Name + "=" + v.Values[min(int(share*float64(len(v.Values))), len(v.Values)-1)]
	}
	high := v.High
	if v.Whole {
		high++
	}
	x, span := v.Low+float64(share*(high-v.Low)), high-v.Low
	if v.Log {
		x = v.Low * math.Pow(high/v.Low, share)
	}
	if v.Whole {
		x = math.Floor(x)
	} else { // Six digits of the range are fit to print, and the same on every processor.
		x = units.Round(x, min(15, 6+int(math.Log10(max(1, math.Abs(x)/span)))))
	}
	return v.Key.Name + "=" + units.Format(min(max(x, v.Low), v.High)) + v.Unit
}

// addSample makes an axis of each sampled key, after the flags have had their say.
func (s *Scenario) addSample(o Overrides) error {
	if err := s.varyByFlags(&s.sample.vary, o.SampleOver); err != nil {
		return err
	}
	points, dimensions := cmp.Or(o.Sample, s.sample.points), len(s.sample.vary)
	switch {
	case dimensions == 0 && o.Sample != 0:
		return errors.New("--sample needs keys to fill; give --vary KEY=LOW:HIGH")
	case dimensions == 0:
		return nil
	case points < 1 || points > maxSample:
		return errors.New(
			"--vary needs --sample N, from 1 to a million points; for a grid use --sweep, and for a search optimize")
	}
	base := defaults
	setAll(&base, s.base.values)
	design := spacefill.Points(fmt.Sprint(base.Seed), points, dimensions)
	for d, v := range s.sample.vary {
		k := v.Key.address()
		if i := slices.IndexFunc(s.base.axes, func(a axis) bool { return a.key == k }); i >= 0 {
			return fmt.Errorf("%s: %s is also swept, at %s; keep one of them", v.where, k.Name, s.base.axes[i].where)
		} else if k.class != "" {
			s.base.values = append(s.base.values, mention(k.class))
		}
		s.Internal.Sampled = append(s.Internal.Sampled, k.Name)
		s.base.axes = append(s.base.axes, axis{
			key: k, where: v.where, size: points, log: v.Log, joined: d > 0,
			at: func(i int) (value, error) {
				_, n, err := readAssignment(v.At(design[i][d]), v.where, parseValue)
				if err != nil {
					return value{}, err
				}
				return newValue(k, v.where, n)
			},
		})
	}
	return nil
}
