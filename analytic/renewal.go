package analytic

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A PU alternates between busy and idle periods that are independent.
type PU struct {
	Activity float64
	// Busy and Idle give E[max(0, T − k)] for a period of T slots. They are not called at an activity of 0 or 1.
	Busy, Idle func(k int64) float64
}

// A block is a stretch of a period's ages, with the sum of P(T > t) over it.
type block struct {
	length int64
	mass   float64
}

// periods is a law in blocks, which are single slots at first, and then 16 to a doubling.
type periods struct {
	mean   float64
	blocks []block
}

func newPeriods(tail func(k int64) float64) periods {
	p := periods{mean: tail(0)}
	for start, left := int64(0), p.mean; left > 0; {
		b := block{length: max(1, int64(1)<<bits.Len64(uint64(start))>>5), mass: left}
		start += b.length
		left = tail(start)
		if left < 1e-9*p.mean || start > 1<<50 {
			left = 0
		}
		b.mass -= left
		p.blocks = append(p.blocks, b)
	}
	return p
}

// discounted is Σ rᵗ·P(T > t), with r = 1 − leak.
func (p periods) discounted(leak float64) (sum float64) {
	log, weight, length := math.Log1p(-leak), 1.0, int64(0)
	var lost float64 // 1 − r^length
	for _, b := range p.blocks {
		if b.length != length {
			length, lost = b.length, -math.Expm1(log*float64(b.length))
		}
		sum, weight = sum+b.mass*weight*lost/(leak*float64(length)), weight*(1-lost)
		if weight < 1e-15 {
			break
		}
	}
	return sum
}

// discountedBy is Σ Pᵗ·P(T > t), with E[P^T] beside it.
func (p periods) discountedBy(step *mat.Dense) (sum, end *mat.Dense) {
	size := step.RawMatrix().Rows
	reached, leap, within, length := identity(size), step, identity(size), int64(1)
	sum, starts := mat.NewDense(size, size, nil), mat.NewDense(size, size, nil)
	for i, b := range p.blocks {
		if b.length != length {
			within.Add(within, product(leap, within))
			leap, length = compose(leap, leap), b.length
		}
		floats.AddScaled(starts.RawMatrix().Data, b.mass/float64(length), reached.RawMatrix().Data)
		reached = compose(reached, leap)
		if i+1 == len(p.blocks) || p.blocks[i+1].length != length {
			sum.Add(sum, product(starts, within))
			starts.Zero()
		}
	}
	change := identity(size)
	change.Sub(step, change)
	end = product(change, sum)
	end.Add(end, identity(size))
	end.Apply(func(_, _ int, chance float64) float64 { return max(0, chance) }, end)
	return sum, end
}

// A kind is the channels that have one law.
type kind struct {
	count      int
	activity   float64
	busy, idle periods // empty if the PU never changes
}

func newKind(pu *PU, count int) kind {
	if pu.Activity <= 0 || pu.Activity >= 1 {
		return kind{count: count, activity: pu.Activity}
	}
	return kind{count, pu.Activity, newPeriods(pu.Busy), newPeriods(pu.Idle)}
}

func (g geometricPU) kind(count int) kind {
	tail := func(mean float64) func(int64) float64 {
		return func(k int64) float64 { return mean * math.Pow(1-1/mean, float64(k)) }
	}
	return newKind(&PU{g.activity, tail(g.meanBusy), tail(max(1, g.meanBusy*(1-g.activity)/g.activity))}, count)
}

// A drift takes a chance x to x + gain − leak·x in a slot.
type drift struct{ gain, leak float64 }

// follow returns the long-run means of such a chance in the slots with a PU and in those without, as shares of all slots.
func (k *kind) follow(busy, idle drift) (inBusy, inIdle float64) {
	busy.leak, idle.leak = min(max(busy.leak, 1e-12), 1), min(max(idle.leak, 1e-12), 1)
	busyLimit, idleLimit := busy.gain/busy.leak, idle.gain/idle.leak
	if k.busy.blocks == nil {
		return k.activity * busyLimit, (1 - k.activity) * idleLimit
	}
	// A period takes the chance a share 1 − E[r^T] of the way to its limit.
	busySum, idleSum := k.busy.discounted(busy.leak), k.idle.discounted(idle.leak)
	b, i := busy.leak*busySum, idle.leak*idleSum
	gap, cycle := (idleLimit-busyLimit)/(b+i-b*i), k.busy.mean+k.idle.mean
	return (busyLimit*k.busy.mean + gap*i*busySum) / cycle, (idleLimit*k.idle.mean - gap*b*idleSum) / cycle
}

// twin is the geometric PU of the same mean activity that looks the same to an observer who forgets at that rate.
func twin(kinds []kind, leak float64) geometricPU {
	var count, activity, covariance, variance float64
	for _, k := range kinds {
		n, q := float64(k.count), k.activity
		inBusy, _ := k.follow(drift{leak, leak}, drift{0, leak})
		count, activity, covariance, variance = count+n, activity+n*q, covariance+n*(inBusy-q*q), variance+n*q*(1-q)
	}
	q, seen := min(max(activity/count, 1e-9), 1-1e-9), min(covariance/max(variance, 1e-300), 1-1e-9)
	correlation := seen / max(leak+seen*(1-leak), 1e-12)
	// No period may be under a slot, and the two may not both be just one.
	return geometricPU{q, max(1/((1-correlation)*(1-q)), 1.001*max(1, q/(1-q)))}
}
