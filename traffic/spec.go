package traffic

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/osasim/osasim/internal/registry"
	"github.com/osasim/osasim/internal/root"
	"github.com/osasim/osasim/traffic/internal/shape"
)

// A Family names a kind of duration law.
type Family string

// The built-in families.
const (
	Geometric        Family = "geometric"
	Uniform          Family = "uniform"
	LogNormal        Family = "lognormal"
	Fixed            Family = "fixed"
	Pareto           Family = "pareto"
	Weibull          Family = "weibull"
	Gamma            Family = "gamma"
	HyperExponential Family = "hyperexponential"
	Empirical        Family = "empirical"
)

// A Spec is a built-in law without its mean. Fields that the family does not
// use must be zero.
type Spec struct {
	Family Family
	// CV is the coefficient of variation before rounding. For LogNormal, zero
	// means that of the geometric law with the same mean. For HyperExponential
	// it picks the two phases so that each carries half the mean; zero means 2.
	// For Pareto, Weibull and Gamma it takes the place of Shape.
	CV float64
	// Shape is ξ for Pareto, and k for Weibull and Gamma.
	Shape float64
	// Weight and Ratio give HyperExponential in full, in place of CV: the chance
	// of the long phase, and its mean over that of the short phase.
	Weight, Ratio float64
	// Durations are the lengths that Empirical draws from, in slots.
	Durations []float64
	// Min, in slots, comes before each draw, which then has what is left of the mean. Fixed and Empirical take none.
	// MinTime is the same in µs, for a scenario to turn into slots.
	Min, MinTime float64
}

// Check says what is wrong with the spec, if anything.
func (s Spec) Check() error {
	if limits, shaped := cvLimits[s.Family]; shaped && s.CV != 0 {
		if s.Shape != 0 {
			return fmt.Errorf("%s takes cv or shape, since each follows from the other; remove one", s.Family)
		}
		if err := within("cv", s.CV, limits.least, limits.most); err != nil {
			return err
		}
		s = s.withShape()
	}
	unused := s
	err := cmp.Or(within("min", s.Min, 0, 1e15), within("min", s.MinTime, 0, 1e15))
	if err != nil {
		return err
	} else if s.Family != Fixed && s.Family != Empirical {
		unused.Min, unused.MinTime = 0, 0
	}
	switch s.Family {
	case Geometric, Uniform, Fixed:
	case LogNormal:
		unused.CV, err = 0, within("cv", cmp.Or(s.CV, 1), 1e-3, 1e3)
	case Pareto:
		if s.Shape >= 1 {
			return fmt.Errorf("pareto with shape %g has an infinite mean; use a shape below 1", s.Shape)
		}
		unused.Shape, err = 0, within("shape", s.Shape, -1, 0.99)
	case Weibull, Gamma:
		unused.Shape, err = 0, within("shape", s.Shape, 0.05, 1000)
	case HyperExponential:
		if s.Weight == 0 && s.Ratio == 0 {
			unused.CV, err = 0, within("cv", cmp.Or(s.CV, 2), 1, 1e3)
			break
		}
		unused.Weight, unused.Ratio = 0, 0
		err = cmp.Or(within("weight", s.Weight, 1e-9, 1), within("ratio", s.Ratio, 1, 1e9))
	case Empirical:
		if len(s.Durations) == 0 {
			return errors.New("empirical needs a list, as in {law: empirical, durations: [3, 5, 40]}")
		}
		for _, d := range s.Durations {
			err = cmp.Or(err, within("a duration", d, 1, 1e15))
		}
		unused.Durations = nil
	default:
		if registry.Laws.Get(string(s.Family)) == nil {
			return fmt.Errorf("there is no law %q", s.Family)
		}
		unused.CV, unused.Shape = 0, 0
	}
	if extra := unused.parameters(); err == nil && len(extra) > 0 {
		return fmt.Errorf("%s does not take %s here; remove it", s.Family, extra[0])
	}
	return err
}

// cvLimits keep the shapes within their own limits.
var cvLimits = map[Family]struct{ least, most float64 }{Pareto: {0.578, 1e3}, Weibull: {0.002, 1e3}, Gamma: {0.032, 4.47}}

// withShape turns a CV into the shape that has it, in the families that go by a shape.
func (s Spec) withShape() Spec {
	if _, shaped := cvLimits[s.Family]; !shaped || s.CV == 0 {
		return s
	}
	dispersion := s.CV * s.CV
	switch s.Family {
	case Pareto:
		s.Shape = (1 - 1/dispersion) / 2
	case Gamma:
		s.Shape = 1 / dispersion
	default:
		s.Shape = root.Find(func(k float64) float64 {
			return math.Log(dispersion / Spec{Family: Weibull, Shape: k}.Dispersion())
		}, 0.05, 1000)
	}
	s.CV = 0
	return s
}

func within(name string, v, lo, hi float64) error {
	if !(v >= lo && v <= hi) {
		return fmt.Errorf("%s is %g; give one from %g to %g", name, v, lo, hi)
	}
	return nil
}

// Dispersion is the variance over the squared mean, before rounding. It is 1 for the
// geometric law, and infinite where confidence intervals lose their footing.
func (s Spec) Dispersion() float64 {
	s = s.withShape()
	switch s.Family {
	case Fixed:
		return 0
	case Uniform:
		return 1.0 / 3
	case LogNormal:
		return cmp.Or(s.CV*s.CV, 1)
	case Pareto:
		return 1 / max(0, 1-2*s.Shape)
	case Weibull:
		mean := math.Gamma(1 + 1/s.Shape)
		return math.Gamma(1+2/s.Shape)/(mean*mean) - 1
	case Gamma:
		return 1 / s.Shape
	case HyperExponential:
		if s.Weight == 0 {
			return cmp.Or(s.CV*s.CV, 4)
		}
		mean := 1 - s.Weight + s.Weight*s.Ratio
		return 2*(1-s.Weight+s.Weight*s.Ratio*s.Ratio)/(mean*mean) - 1
	case Empirical:
		mean, variance := stat.PopMeanVariance(s.Durations, nil)
		return variance / (mean * mean)
	default:
		return 1
	}
}

// Law returns the law of this kind whose mean, after rounding to whole slots,
// is the given one.
func (s Spec) Law(mean float64) (Law, error) {
	if err := cmp.Or(s.Check(), checkMean(mean)); err != nil {
		return nil, err
	}
	switch {
	case s.MinTime > 0:
		return nil, errors.New("a law's min must be in slots here")
	case s.Min > 0:
		return s.shiftedLaw(mean)
	case s.Family == Geometric:
		return newGeometric(mean), nil
	case registry.Laws.Get(string(s.Family)) != nil:
		return s.registeredLaw(mean)
	}
	if s.Family == Fixed || mean < 1+1e-12 {
		return newListed([]float64{mean}, mean), nil
	}
	s = s.withShape()
	var sh shape.Shape
	switch s.Family {
	case Uniform:
		sh = shape.Uniform()
	case LogNormal:
		sh = shape.LogNormal(cmp.Or(s.CV, math.Sqrt(1-1/mean)))
	case Pareto:
		sh = shape.Pareto(s.Shape)
	case Weibull:
		sh = shape.Weibull(s.Shape)
	case Gamma:
		sh = shape.Gamma(s.Shape)
	case HyperExponential:
		if s.Weight == 0 {
			c2 := math.Pow(cmp.Or(s.CV, 2), 2)
			s.Weight = (1 - math.Sqrt((c2-1)/(c2+1))) / 2
			s.Ratio = (1 - s.Weight) / s.Weight
		}
		sh = shape.HyperExponential(s.Weight, s.Ratio)
	default:
		return newListed(s.Durations, mean), nil
	}
	return newRounded(sh, mean), nil
}

// String gives the spec as a scenario file would.
func (s Spec) String() string {
	parameters := s.parameters()
	if s.Family == Pareto && s.Shape == 0 && s.CV == 0 {
		parameters = []string{"shape: 0"}
	}
	if len(parameters) == 0 {
		return string(s.Family)
	}
	return fmt.Sprintf("{law: %s, %s}", s.Family, strings.Join(parameters, ", "))
}

func (s Spec) parameters() (list []string) {
	number := func(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }
	names := [...]string{"cv", "shape", "weight", "ratio", "min"}
	for i, v := range [...]float64{s.CV, s.Shape, s.Weight, s.Ratio, s.Min} {
		if v != 0 {
			list = append(list, names[i]+": "+number(v))
		}
	}
	if s.MinTime > 0 {
		list = append(list, "min: "+number(s.MinTime)+"us")
	}
	if len(s.Durations) > 0 {
		texts := make([]string, len(s.Durations))
		for i, d := range s.Durations {
			texts[i] = number(d)
		}
		list = append(list, "durations: ["+strings.Join(texts, ", ")+"]")
	}
	return list
}

// Memoryless reports whether the law is the plain geometric one.
func (s Spec) Memoryless() bool { return s.Family == Geometric && s.Min == 0 && s.MinTime == 0 }
