package fitting

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/osasim/osasim/internal/regime"
)

// Traffic says what a scenario is to have.
type Traffic string

// The kinds of traffic.
const (
	AnyTraffic Traffic = "auto"
	Laws       Traffic = "laws"
	Regimes    Traffic = "regimes"
)

const (
	faithful   = 0.1  // the worst error of a candidate that ends the search
	noise      = 0.02 // of a final error
	worthAWord = 0.15
	// A short run screens a candidate, and a long one on fresh draws gives the errors that are printed.
	screeningSlots, finalSlots = 8e5, 5e6
	mostChannels               = 256
	mostFinals                 = 6
)

// A candidate is traffic that could stand for the capture.
type candidate struct {
	chain  *regime.Chain // nil for the laws
	keys   subject
	errors []float64 // by figure, as shares of the replay's
	final  bool      // they are from the long runs
}

func (c *candidate) size() int {
	if c.chain == nil {
		return 0
	}
	return len(c.chain.Next)
}

func (c *candidate) name() string {
	if c.chain == nil {
		return string(Laws)
	}
	return fmt.Sprint(c.size(), " regimes")
}

// worst is the largest error, with the number of its figure. Half the true value counts as twice it does.
func (c *candidate) worst() (size float64, figure int) {
	for i, e := range c.errors {
		if own := math.Abs(math.Log1p(e)); own > size {
			size, figure = own, i
		}
	}
	return size, figure
}

func (c *candidate) gap() float64 {
	size, _ := c.worst()
	return size
}

// A contest holds candidates against the replay.
type contest struct {
	examiner
	want     []float64
	tried    []*candidate
	finals   int
	progress func(share float64, text string)
	err      error
}

// judge works out a candidate's errors. A figure that the replay lacks counts for none.
func (c *contest) judge(ctx context.Context, one *candidate, final bool) {
	slots, seed := screeningSlots, 1
	if final {
		slots, seed = finalSlots, 2
		c.finals++
	}
	if c.err != nil {
		return
	}
	got, err := c.ask(ctx, one.keys, slots/c.cost(one.chain), seed)
	one.errors, one.final, c.err = make([]float64, len(got)), final, err
	for i, want := range c.want[:len(got)] {
		switch {
		case math.IsNaN(want) || got[i] == want:
		case math.IsNaN(got[i]):
			one.errors[i] = math.Inf(1)
		default:
			one.errors[i] = got[i]/want - 1
		}
	}
}

func (c *contest) screen(ctx context.Context, chain *regime.Chain) *candidate {
	if chain == nil {
		return nil
	}
	one := &candidate{chain: chain, keys: subject{"pu.regimes=" + chain.String()}}
	c.judge(ctx, one, false)
	c.tried = append(c.tried, one)
	return one
}

func (c *contest) ranked(keep func(*candidate) bool) []*candidate {
	list := slices.DeleteFunc(slices.Clone(c.tried), func(one *candidate) bool { return !keep(one) })
	slices.SortStableFunc(list, func(a, b *candidate) int { return cmp.Compare(a.gap(), b.gap()) })
	return list
}

// searchRegimes tries ever more regimes until some are faithful, and then adjusts the best.
func (c *contest) searchRegimes(ctx context.Context) {
	confirmed := func(one *candidate, within float64) bool {
		if one == nil || one.gap() > 1.3*faithful || c.finals >= mostFinals-2 {
			return false
		}
		c.judge(ctx, one, true)
		return one.gap() <= within
	}
	for round, size := range []int{2, 4, 8, 16} {
		fits := regime.Candidates(c.states, size)
		for i, fit := range fits {
			c.progress((1+float64(round)+float64(i)/float64(len(fits)))/7, fmt.Sprint("trying ", size, " regimes"))
			// The first is the likeliest, which is what a capture of true regimes should get.
			if one := c.screen(ctx, fit()); c.err != nil || i == 0 && confirmed(one, faithful+noise) {
				return
			}
		}
		if open := c.ranked(func(one *candidate) bool { return !one.final }); len(open) > 0 && confirmed(open[0], faithful) {
			return
		}
	}
	hasRegimes := func(one *candidate) bool { return one.chain != nil }
	for round := range 2 {
		c.progress(float64(5+round)/7, "adjusting the best")
		for _, one := range c.ranked(hasRegimes)[:min(2-round, len(c.ranked(hasRegimes)))] {
			for _, factors := range [][2]float64{{0.5, 1}, {2, 1}, {1, 0.8}, {1, 1.25}} {
				step := 1 / float64(1+round)
				c.screen(ctx, one.chain.Adjusted(c.states, math.Pow(factors[0], step), math.Pow(factors[1], step)))
			}
		}
	}
	for _, one := range c.ranked(func(one *candidate) bool { return !one.final }) {
		if c.finals < mostFinals {
			c.judge(ctx, one, true)
		}
	}
}

// Choose finds the simplest traffic that answers some standard questions as a replay of the capture does.
func (a *Analysis) Choose(ctx context.Context, wanted Traffic, workers int, progress func(share float64, text string)) error {
	a.states = statesOf(a.capture)
	c := &contest{examiner: examiner{states: a.states, workers: workers}, progress: progress}
	if reason := a.whyNotJudged(ctx, c); c.err != nil {
		return c.err
	} else if reason != "" && wanted == Regimes {
		return fmt.Errorf("no regimes can be fitted: %s", reason)
	} else if reason != "" {
		a.Notes = append(a.Notes, "the laws were not held against a replay: "+reason)
		return nil
	}
	progress(0, "replaying")
	c.want, c.err = c.ask(ctx, nil, 2*finalSlots/c.cost(nil), 0)
	if c.err != nil {
		return c.err
	}
	laws := &candidate{keys: a.lawKeys()}
	c.tried = append(c.tried, laws)
	c.judge(ctx, laws, true)
	byChance := wanted == AnyTraffic && laws.gap() > faithful && !a.lawsMisfit() && independent(a.states)
	if wanted == Regimes || wanted == AnyTraffic && laws.gap() > faithful && !byChance {
		c.searchRegimes(ctx)
	}
	finalists := c.ranked(func(one *candidate) bool { return one.final && (one.chain != nil || wanted != Regimes) })
	if c.err != nil {
		return c.err
	} else if len(finalists) == 0 {
		return errors.New("no regimes can be fitted: the capture is too short, or changes too seldom")
	}
	a.chosen = finalists[0]
	for _, one := range finalists { // A few points are noise, and not worth more regimes.
		if one.size() < a.chosen.size() && one.gap() <= max(faithful, finalists[0].gap()+noise) {
			a.chosen = one
		}
	}
	a.candidates = c.ranked(func(one *candidate) bool { return one.final })
	slices.SortStableFunc(a.candidates, func(x, y *candidate) int { return cmp.Compare(x.size(), y.size()) })
	a.sayHowFaithful(wanted, byChance)
	return nil
}

func (a *Analysis) whyNotJudged(ctx context.Context, c *contest) string {
	changes := int64(0)
	for _, ch := range a.channels {
		changes += ch.Busy.Complete + ch.Idle.Complete
	}
	switch {
	case len(a.channels) > mostChannels:
		return fmt.Sprintf("there are over %d channels; join them with --channels, or narrow the --band", mostChannels)
	case changes < fewPeriods || a.capture.Samples < 32:
		return "the capture has too few periods; record for longer, or check the threshold"
	}
	c.changes = float64(changes) / float64(a.capture.Samples) / float64(len(a.channels))
	c.err = c.findLoad(ctx)
	if c.load < 1e-3 {
		return "the band is too full to carry packets; check the threshold"
	}
	return ""
}

func (a *Analysis) lawsMisfit() bool {
	return slices.ContainsFunc(a.channels, func(ch channel) bool { return ch.rankings[0].misfit() || ch.rankings[1].misfit() })
}

func (a *Analysis) sayHowFaithful(wanted Traffic, byChance bool) {
	_, figure := a.chosen.worst()
	gap := fmt.Sprintf("%s on %s", percent(a.chosen.errors[figure]), figureNames()[figure])
	switch {
	case math.Abs(a.chosen.errors[figure]) <= worthAWord:
	case byChance:
		a.Warnings = append(a.Warnings, "the laws differ from a replay by "+gap+". The periods look independent, so the "+
			"capture may be too short to show its own answers; record for longer")
	case wanted == Laws:
		a.Warnings = append(a.Warnings, "the laws differ from a replay by "+gap+"; try --traffic auto, or replay the capture")
	default:
		a.Warnings = append(a.Warnings, fmt.Sprintf("no traffic that was tried is faithful: the best, %s, differs from a "+
			"replay by %s; check what matters against pu.trace", a.chosen.name(), gap))
	}
}

func percent(share float64) string {
	if math.IsInf(share, 1) {
		return "overload"
	}
	return fmt.Sprintf("%+.0f%%", 100*share)
}
