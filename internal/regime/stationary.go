package regime

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/osasim/osasim/internal/moment"
	"github.com/osasim/osasim/internal/root"
)

// joint is the chain of the regime and one PU. State k is regime k without the PU, and state K + k with it.
func (c *Chain) joint(channel int) [][]float64 {
	regimes := len(c.Next)
	start, stop := c.Chances(channel)
	p := matrix(2*regimes, 2*regimes)
	for i, row := range c.Next {
		for j, chance := range row {
			p[i][j], p[i][regimes+j] = chance*(1-start[j]), chance*start[j]
			p[regimes+i][j], p[regimes+i][regimes+j] = chance*stop[j], chance*(1-stop[j])
		}
	}
	return p
}

// closedClass lists the states that can be reached from all. There are some just if the stationary law is single.
func closedClass(p [][]float64) (states []int) {
	var reach func(from int, backward bool, seen []bool)
	reach = func(from int, backward bool, seen []bool) {
		seen[from] = true
		for to := range p {
			if !seen[to] && (backward && p[to][from] > 0 || !backward && p[from][to] > 0) {
				reach(to, backward, seen)
			}
		}
	}
	// If any state is reached from all, then so is the last from which a search backward had to begin.
	last, seen := 0, make([]bool, len(p))
	for state := range p {
		if !seen[state] {
			last = state
			reach(state, true, seen)
		}
	}
	clear(seen)
	reach(last, true, seen)
	if slices.Contains(seen, false) {
		return nil
	}
	clear(seen)
	reach(last, false, seen)
	for state := range p {
		if seen[state] {
			states = append(states, state)
		}
	}
	return states
}

// stationary uses the elimination of Grassmann, Taksar and Heyman, which subtracts nothing, and so holds for slow chains.
func stationary(p [][]float64) []float64 {
	states, law := closedClass(p), make([]float64, len(p))
	if states == nil {
		return law
	}
	a := matrix(len(states), len(states))
	for i, from := range states {
		for j, to := range states {
			a[i][j] = p[from][to]
		}
	}
	for last := len(a) - 1; last > 0; last-- {
		out := floats.Sum(a[last][:last])
		for i := range last {
			a[i][last] /= out
			floats.AddScaled(a[i][:last], a[i][last], a[last][:last])
		}
	}
	law[states[0]] = 1
	for j := 1; j < len(a); j++ {
		for i := range j {
			law[states[j]] += law[states[i]] * a[i][j]
		}
	}
	floats.Scale(1/floats.Sum(law), law)
	return law
}

// Shares is the stationary law of the regime.
func (c *Chain) Shares() []float64 { return stationary(c.Next) }

// Activity is the long-run share of steps in which a channel has its PU.
func (c *Chain) Activity(channel int) float64 {
	return min(1, floats.Sum(stationary(c.joint(channel))[len(c.Next):]))
}

// MeanActivity is that of a band whose PUs each cover width channels, and go by the first of them.
func (c *Chain) MeanActivity(width int) (mean float64) {
	for first, channels := 0, c.Channels(); first < channels; first += width {
		mean += c.Activity(first) * float64(min(width, channels-first)) / float64(channels)
	}
	return mean
}

func withOdds(chance, factor float64) float64 {
	return factor * chance / (1 - chance + factor*chance)
}

// oddsLimit is the logarithm of the largest factor on the odds.
const oddsLimit = 25

// WithActivity scales the odds of every start by one factor, so that MeanActivity is the given one.
func (c *Chain) WithActivity(activity float64, width int) (*Chain, error) {
	scaled := func(logFactor float64) *Chain {
		s := c.clone()
		for _, row := range s.Start {
			for i := range row {
				row[i] = withOdds(row[i], math.Exp(logFactor))
			}
		}
		return s
	}
	gap := func(logFactor float64) float64 { return scaled(logFactor).MeanActivity(width) - activity }
	if low, high := gap(-oddsLimit), gap(oddsLimit); low > 1e-7 || high < -1e-7 {
		return nil, fmt.Errorf("by their start alone these regimes reach activities of %.4f to %.4f", low+activity, high+activity)
	} else if low >= 0 || high <= 0 {
		return scaled(math.Copysign(oddsLimit, -low-high)), nil
	}
	return scaled(root.Find(gap, -oddsLimit, oddsLimit)), nil
}

// Periods gives the moments of a channel's periods, in steps. Its activity must be neither 0 nor 1.
func (c *Chain) Periods(channel int) (busy, idle moment.Moments) {
	p, regimes := c.joint(channel), len(c.Next)
	law := stationary(p)
	of := func(own, other int) moment.Moments {
		entry, leaving := make([]float64, regimes), mat.NewDense(regimes, regimes, nil)
		for i := range regimes {
			for j := range regimes {
				entry[j] += law[other+i] * p[other+i][own+j]
				leaving.Set(i, j, -p[own+i][own+j])
			}
			leaving.Set(i, i, 1-p[own+i][own+i])
		}
		// rising[k] is E[T(T+1)…(T+k)].
		var rising [4]float64
		v := mat.NewVecDense(regimes, slices.Repeat([]float64{1 / floats.Sum(entry)}, regimes))
		for k := range rising {
			_ = v.SolveVec(leaving, v) // The error only says that the chain is slow.
			v.ScaleVec(float64(k+1), v)
			rising[k] = floats.Dot(entry, v.RawVector().Data)
		}
		return moment.Moments{
			First: rising[0], Second: rising[1] - rising[0], Fourth: rising[3] - 6*rising[2] + 7*rising[1] - rising[0],
		}
	}
	return of(regimes, 0), of(0, regimes)
}

// A Pace says how slowly the regimes change, in steps.
type Pace struct {
	Memory float64 // in which the chain forgets its state
	Cycle  float64 // between visits to the regime that is entered most seldom
	// Regular says that the chain goes round several times before it loses its phase.
	Regular bool
}

// Pace works that out.
func (c *Chain) Pace() (p Pace) {
	for k, share := range c.Shares() {
		if entered := share * (1 - c.Next[k][k]); entered > 0 {
			p.Cycle = max(p.Cycle, 1/entered)
		}
	}
	var eigen mat.Eigen
	if !eigen.Factorize(mat.NewDense(len(c.Next), len(c.Next), slices.Concat(c.Next...)), mat.EigenNone) {
		return Pace{Memory: p.Cycle, Cycle: p.Cycle, Regular: true}
	}
	values := eigen.Values(nil)
	slices.SortFunc(values, func(a, b complex128) int { return cmp.Compare(cmplx.Abs(a-1), cmplx.Abs(b-1)) })
	for _, v := range values[1:] {
		const turns = 4
		p.Memory = max(p.Memory, 1/max(cmplx.Abs(1-v), 1e-15))
		p.Regular = p.Regular || math.Abs(cmplx.Phase(v)) > 2*math.Pi*turns*(1-cmplx.Abs(v))
	}
	return p
}

// ActivityFromFirst is a channel's mean activity over some slots, if it begins in the first regime, and a step lasts
// stretch slots. It reports false if that would take too long to work out.
func (c *Chain) ActivityFromFirst(channel int, slots, stretch float64) (float64, bool) {
	p, regimes := c.joint(channel), len(c.Next)
	law, next, sum := make([]float64, 2*regimes), make([]float64, 2*regimes), 0.0
	law[regimes] = c.firstActivity(channel)
	law[0] = 1 - law[regimes]
	for step, done := 1.0, 0.0; step*float64(len(p)*len(p)) < 1e9; step++ {
		clear(next)
		for i, row := range p {
			floats.AddScaled(next, law[i], row)
		}
		until := min(slots, math.Ceil(step*stretch))
		if floats.Distance(law, next, 1) < 1e-15 {
			until = slots
		}
		sum += (until - done) * floats.Sum(law[regimes:])
		if until == slots {
			return sum / slots, true
		}
		law, next, done = next, law, until
	}
	return c.Activity(channel), false
}

// firstActivity is that which the first regime would settle at.
func (c *Chain) firstActivity(channel int) float64 {
	if start, stop := c.Chances(channel); start[0]+stop[0] > 0 {
		return start[0] / (start[0] + stop[0])
	}
	return c.Activity(channel)
}
