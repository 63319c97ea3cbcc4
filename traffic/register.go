package traffic

import (
	"fmt"
	"math"
	"slices"

	"github.com/osasim/osasim/internal/registry"
)

var (
	ownLaws  registry.Registry[func(Spec, float64) (Law, error)]
	ownBands registry.Registry[func(BandSettings) (BandModel, error)]
)

// RegisterLaw makes a law a value of every key that takes one. Call it before a scenario is loaded. It panics if the
// name is taken, or is not made of small letters, digits and hyphens.
//
// law gives the one with that mean, in slots. The spec has the cv and the shape of the scenario, or 0 for them.
func RegisterLaw(name string, law func(spec Spec, mean float64) (Law, error)) {
	builtIn := []Family{Geometric, Uniform, LogNormal, Fixed, Pareto, Weibull, Gamma, HyperExponential, Empirical}
	if slices.Contains(builtIn, Family(name)) || !ownLaws.Add(name, law) {
		panic("traffic: cannot register the name " + name)
	}
	registry.Laws.Add(name, struct{}{})
}

func (s Spec) registeredLaw(mean float64) (Law, error) {
	law, err := (*ownLaws.Get(string(s.Family)))(s, mean)
	switch {
	case err != nil:
		return nil, fmt.Errorf("the law %s: %w", s.Family, err)
	case law == nil || !(math.Abs(law.Mean()/mean-1) < 1e-6):
		return nil, fmt.Errorf("the law %s does not have the mean of %g slots that it was asked for", s.Family, mean)
	}
	return law, nil
}

// BandSettings are what a registered band is told of a point. It may use them as it likes.
type BandSettings struct {
	Activity, MeanBusy []float64 // pu.activity and pu.mean_busy: one value, or one for each channel
	Round              float64   // µs from one state of the PUs to the next
}

// RegisterBand makes a model of the whole band a value of pu.process, as [RegisterLaw] does a law.
func RegisterBand(name string, model func(BandSettings) (BandModel, error)) {
	if name == "none" || !ownBands.Add(name, model) {
		panic("traffic: cannot register the name " + name)
	}
	registry.Processes.Add(name, struct{}{})
}

// LookupBand returns what was registered under that name, or else nil.
func LookupBand(name string) func(BandSettings) (BandModel, error) {
	if model := ownBands.Get(name); model != nil {
		return *model
	}
	return nil
}
