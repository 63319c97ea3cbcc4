package analytic

import "math"

// solveSwitching needs only the number of channels declared free, since connections move to those. It lies between PUs
// that are drawn afresh in each slot, and PUs that stand still while the connections settle.
func (c *cheap) solveSwitching(slowness, usable float64) Steady {
	n := c.fitted()
	solve := func(n Network, free pmf) Steady {
		_, s := n.solveWith(free, func(int, int) float64 { return usable })
		return Steady{}.toward(n.finish(s), n.shrunk/max(1, c.shrunk))
	}
	fast := solve(n, c.count(n, 1-n.Detection, 1-n.FalseAlarm))
	if slowness == 0 {
		return fast
	}
	// Neighbouring numbers of PUs are taken together, at their mean, which keeps the chains to a few dozen.
	var slow Steady
	pus, weight, sum, total := c.count(n, 1, 0), 0.0, 0.0, 0.0
	for i, p := range pus.p {
		weight, sum = weight+p, sum+p*float64(pus.first+i)
		if weight < 0.01 && i+1 < len(pus.p) || weight == 0 {
			continue
		}
		present := int(math.Round(sum / weight))
		n.Activity, total = float64(present)/float64(n.dataChannels()), total+weight
		free := binomial(present, 1-n.Detection, n.Detection, 1e-12).plus(
			binomial(n.dataChannels()-present, 1-n.FalseAlarm, n.FalseAlarm, 1e-12))
		slow, weight, sum = slow.toward(solve(n, free), weight/total), 0, 0
	}
	return fast.toward(slow, slowness)
}

// count is the law of the data channels that are marked, with one chance if they have a PU and another if not.
func (c *cheap) count(n Network, withPU, without float64) pmf {
	law := pmf{0, []float64{1}}
	kinds := c.kinds
	if n.dataChannels() != c.dataChannels() {
		kinds = []kind{{count: n.dataChannels(), activity: c.Activity}}
	}
	for _, k := range kinds {
		chance := min(1, k.activity*withPU+(1-k.activity)*without)
		law = law.plus(binomial(k.count, chance, 1-chance, 1e-12))
	}
	return law
}
