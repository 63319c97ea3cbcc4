package shape

import "math"

func (u uniform) Excess2(x float64) float64 { return 2 * math.Pow(u.Survival(x), 3) / 3 }
func (uniform) Moment(k float64) float64    { return math.Pow(2, k) / (k + 1) }

// halfSquare is E[(X − x)²; X > x]/2, from the parts of the first three moments that lie beyond x.
func halfSquare(x, chance, first, second float64) float64 {
	return max(0, second-2*x*first+x*x*chance) / 2
}

func (l logNormal) Excess2(x float64) float64 {
	z := math.Log(x)/l.sigma + l.sigma/2
	return halfSquare(x, normalTail(z), normalTail(z-l.sigma), l.Moment(2)*normalTail(z-2*l.sigma))
}

func (l logNormal) Moment(k float64) float64 { return math.Exp(k * (k - 1) * l.sigma * l.sigma / 2) }

func (p pareto) Excess2(x float64) float64 { return p.Moment(2) / 2 * p.power(x, 2-1/p.xi) }

func (p pareto) Moment(k float64) float64 {
	moment := 1.0
	for j := 1.0; j <= k; j++ {
		moment *= j * (1 - p.xi) / max(0, 1-j*p.xi)
	}
	return moment
}

func (w weibull) Excess2(x float64) float64 {
	y := math.Pow(x/w.scale, w.k)
	return halfSquare(x, math.Exp(-y), upperGamma(1+1/w.k, y), w.Moment(2)*upperGamma(1+2/w.k, y))
}

func (w weibull) Moment(k float64) float64 { return math.Pow(w.scale, k) * math.Gamma(1+k/w.k) }

func (g gamma) Excess2(x float64) float64 {
	return halfSquare(x, g.Survival(x), upperGamma(g.k+1, g.k*x), g.Moment(2)*upperGamma(g.k+2, g.k*x))
}

func (g gamma) Moment(k float64) float64 {
	moment := 1.0
	for j := 0.0; j < k; j++ {
		moment *= 1 + j/g.k
	}
	return moment
}

func (h hyperExponential) Excess2(x float64) float64 {
	return (1-h.weight)*h.short*h.short*math.Exp(-x/h.short) + h.weight*h.long*h.long*math.Exp(-x/h.long)
}

func (h hyperExponential) Moment(k float64) float64 {
	return math.Gamma(k+1) * ((1-h.weight)*math.Pow(h.short, k) + h.weight*math.Pow(h.long, k))
}

// Buildup is the mean of 1 + 2 + … + T, with no term above limit: the sum of Tails over k < limit.
// It needs a finite variance.
func (t Tails) Buildup(limit int64) float64 {
	first := float64(min(t.first, limit))
	sum := first * (t.sums[0] + float64(t.first) - (first-1)/2)
	exact := min(int64(len(t.sums)-1), max(0, limit-t.first))
	for _, tail := range t.sums[:exact] {
		sum += tail
	}
	if from := t.first + exact; from < limit {
		sum += t.law.smoothTails(from) - t.law.smoothTails(limit)
	}
	return sum
}

// smoothTails is the sum of smoothTail from k on, by the same rule.
func (d Rounded) smoothTails(k int64) float64 {
	last := d.Survival(k - 1)
	if last == 0 {
		return 0
	}
	return d.Scale*d.Scale*d.Shape.Excess2((float64(k-1)+d.offset())/d.Scale) - last/12
}
