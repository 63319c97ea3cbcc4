package analytic

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/combin"
	"gonum.org/v1/gonum/stat/distuv"
)

// Calls is one class of calls with geometric lengths, that switch channels or are dropped (B0S1). All chances and rates
// are per slot.
type Calls struct {
	Channels, Width, Guard, Room int
	Arrivals, Finish             float64
	Detection, FalseAlarm        float64
	PUs                          PUGroups
}

// PUGroups are equal groups of channels, each with at most one PU that stays for a geometric time.
type PUGroups struct {
	Groups int
	Leave  float64
	// Each group without a PU gets one with the chance Come. Or PUs arrive at the band as a whole, at the rate Pooled.
	Come, Pooled float64
}

// CallMeans are those of the steady state.
type CallMeans struct{ Blocking, Dropping, InProgress, Present float64 }

// The chain is solved up to this size, in under a second or so.
const mostCallStates = 2500

// negligible chances are left out of a step, which keeps the matrix banded.
const negligibleStep = 1e-25

func binomialLaw(n int, p float64) []float64 {
	law := make([]float64, n+1)
	for k := range law {
		switch {
		case p > 0 && p < 1:
			law[k] = math.Exp(combin.LogGeneralizedBinomial(float64(n), float64(k)) + float64(k)*math.Log(p) +
				float64(n-k)*math.Log1p(-p))
		case float64(k) == p*float64(n):
			law[k] = 1
		}
	}
	return law
}

// poissonUpTo is the law of the lesser of a Poisson count and most. It also gives the mean of what is beyond.
func poissonUpTo(rate float64, most int) (law []float64, beyond float64) {
	law = make([]float64, most+1)
	if rate == 0 {
		law[0] = 1
		return law, 0
	}
	for k, chance := 0, 1.0; k <= most || float64(k) < rate || chance > 1e-17*law[most]; k++ {
		chance = distuv.Poisson{Lambda: rate}.Prob(float64(k))
		law[min(k, most)] += chance
		beyond += chance * float64(max(0, k-most))
	}
	return law, beyond
}

// step is the law of the groups with a PU, a slot after there were that many.
func (g PUGroups) step(from int) []float64 {
	law := make([]float64, g.Groups+1)
	for left, chance := range binomialLaw(from, g.Leave) {
		if chance < negligibleStep {
			continue
		}
		come := binomialLaw(g.Groups-from, g.Come)
		if g.Pooled > 0 {
			come, _ = poissonUpTo(g.Pooled, g.Groups-from+left)
		}
		floats.AddScaled(law[from-left:][:len(come)], chance, come)
	}
	return law
}

// Activity is the share of the groups that have a PU.
func (g PUGroups) Activity() (mean float64) {
	p := mat.NewDense(g.Groups+1, g.Groups+1, nil)
	for from := range g.Groups + 1 {
		p.SetRow(from, g.step(from))
	}
	for k, chance := range stationary(p) {
		mean += chance * float64(k) / float64(g.Groups)
	}
	return min(mean, 1)
}

// A callState is that at the end of a slot's admissions.
type callState struct{ pus, active, waiting int }

// callLaws are those of the parts of a slot.
type callLaws struct {
	pus, finished, free [][]float64 // by groups with a PU, by calls, and by groups with a PU
	arrivals            [][]float64 // by the calls that can be taken
	blocked             []float64
}

func (c Calls) laws() (l callLaws) {
	width := c.Channels / c.PUs.Groups
	for k := range c.PUs.Groups + 1 {
		free := make([]float64, c.Channels+1)
		quiet := binomialLaw(c.Channels-k*width, 1-c.FalseAlarm)
		for missed, chance := range binomialLaw(k*width, 1-c.Detection) {
			floats.AddScaled(free[missed:][:len(quiet)], chance, quiet)
		}
		l.pus, l.free = append(l.pus, c.PUs.step(k)), append(l.free, free)
	}
	for calls := range c.Channels/c.Width + 1 {
		l.finished = append(l.finished, binomialLaw(calls, c.Finish))
	}
	for places := range c.Channels/c.Width + c.Room + 1 {
		law, beyond := poissonUpTo(c.Arrivals, places)
		l.arrivals, l.blocked = append(l.arrivals, law), append(l.blocked, beyond)
	}
	return l
}

// slot goes through all that can follow a state. It returns the calls that are blocked and dropped on the way.
//
// A call that finds too few channels frees its own for the next, so as many survive as the free channels can hold.
func (c Calls) slot(l *callLaws, from callState, to func(callState, float64)) (blocked, dropped float64) {
	for finished, first := range l.finished[from.active] {
		for pus, second := range l.pus[from.pus] {
			for free := 0; first*second > negligibleStep && free <= c.Channels; free++ {
				chance := first * second * l.free[pus][free]
				if chance < negligibleStep {
					continue
				}
				active := min(from.active-finished, free/c.Width)
				starts := max(0, max(0, free-c.Guard)/c.Width-active)
				places := starts + c.Room - from.waiting
				blocked, dropped = blocked+chance*l.blocked[places], dropped+chance*float64(from.active-finished-active)
				for arrived, last := range l.arrivals[places] {
					if started := min(starts, from.waiting+arrived); chance*last > negligibleStep {
						to(callState{pus, active + started, from.waiting + arrived - started}, chance*last)
					}
				}
			}
		}
	}
	return blocked, dropped
}

// Solve is exact for the slotted rules. The channels must be a multiple of the groups.
func (c Calls) Solve() (m CallMeans, err error) {
	calls := c.Channels/c.Width + 1
	tooLarge := errors.New("the chain of these calls would be too large")
	if c.Room > mostCallStates || (c.PUs.Groups+1)*calls > 3*mostCallStates {
		return m, tooLarge
	}
	l, states, numbers := c.laws(), []callState{{}}, map[callState]int{{}: 0}
	for i := 0; i < len(states); i++ {
		c.slot(&l, states[i], func(s callState, _ float64) {
			if _, known := numbers[s]; !known {
				numbers[s], states = len(states), append(states, s)
			}
		})
		if len(states) > mostCallStates {
			return m, tooLarge
		}
	}
	p, blocked, dropped := mat.NewDense(len(states), len(states), nil), make([]float64, len(states)), make([]float64, len(states))
	for i, from := range states {
		row := p.RawRowView(i)
		blocked[i], dropped[i] = c.slot(&l, from, func(s callState, chance float64) { row[numbers[s]] += chance })
	}
	law := stationary(p)
	for i, s := range states {
		m.InProgress, m.Present = m.InProgress+law[i]*float64(s.active), m.Present+law[i]*float64(s.active+s.waiting)
	}
	drops := floats.Dot(law, dropped)
	m.Blocking, m.Dropping = floats.Dot(law, blocked)/c.Arrivals, drops/max(drops+c.Finish*m.InProgress, 1e-300)
	return m, nil
}

// InterruptedQueue is one channel whose calls pause for its PU (B1S0), with perfect sensing, geometric idle periods and
// room for all. Lengths are in slots, and the chances per slot.
type InterruptedQueue struct {
	Arrivals, PUComes    float64
	Busy, BusySquare     float64 // E[B] and E[B²]
	Length, LengthSquare float64
}

// Load is the share of the free slots that the calls need.
func (q InterruptedQueue) Load() float64 { return q.Arrivals * (1 + q.PUComes*q.Busy) * q.Length }

// Delay is the exact mean, in slots, if the load is below 1.
//
// A cycle is a free slot, and the busy period before it if there is one. Cycles are independent, and each serves one
// slot of work, so the work that is left follows Lindley's recursion. A call waits out its own cycle, and then one more
// for each slot of work up to its last.
func (q InterruptedQueue) Delay() float64 {
	cycle, square := 1+q.PUComes*q.Busy, 1+q.PUComes*(2*q.Busy+q.BusySquare)
	rate := q.Arrivals * q.Length // of work
	left := (q.Arrivals*cycle*q.LengthSquare + rate*rate*square - q.Load()) / (2 * (1 - q.Load()))
	rest := (square/cycle + 1) / 2
	return rest + (left+rate*(rest-0.5)+q.Length-1)*cycle
}
