package regime

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/root"
	"github.com/osasim/osasim/internal/units"
)

// Candidates lists ways to fit a capture with that many regimes, a power of 2. Each gives nil if it does not apply.
//
// Likelihood favours short time scales, and delay follows the long ones. So some candidates take their slow levels
// straight from blocks of the capture, and only their answers can say which is best.
func Candidates(s *States, regimes int) (list []func() *Chain) {
	add := func(fit func() *Chain) { list = append(list, func() *Chain { return s.finish(fit()) }) }
	if regimes <= 8 || len(s.Busy) > 1 {
		add(func() *Chain { return s.likeliest(regimes, true) })
	}
	if regimes <= 4 && len(s.Busy) > 1 {
		add(func() *Chain { return s.likeliest(regimes, false) })
	}
	for phases := 1; phases <= 4 && 2*phases <= regimes; phases *= 2 {
		levels := regimes / phases
		if levels > 4 && len(s.Busy) == 1 {
			continue
		}
		for _, blocks := range s.blockCounts() {
			if blocks >= int64(2*levels) && (phases == 1 || len(s.Busy) == 1) {
				add(func() *Chain { return s.layered(s.byActivity(blocks, levels), levels, phases) })
			}
		}
	}
	if s.Samples >= int64(4*regimes) && regimes > 2 {
		add(func() *Chain { return s.layered(s.inTurn(regimes), regimes, 1) })
	}
	return list
}

// blockCounts span the time scales between a few periods and the whole capture.
func (s *States) blockCounts() (counts []int64) {
	for count := int64(16); count <= 4096 && 8*count <= s.Samples; count *= 4 {
		counts = append(counts, count)
	}
	return counts
}

// A labelled block belongs to a level.
type labelled struct {
	Stretch
	level int
}

func (s *States) inTurn(levels int) (list []labelled) {
	for i, b := range s.Blocks(int64(levels)) {
		list = append(list, labelled{b, i})
	}
	return list
}

// byActivity sorts blocks into levels, by Lloyd's method.
func (s *States) byActivity(blocks int64, levels int) []labelled {
	list, activities := s.inTurn(int(blocks)), make([]float64, blocks)
	for i, b := range list {
		activities[i] = s.BandActivity(b.Stretch)
	}
	centres := floats.Span(make([]float64, levels), floats.Min(activities), floats.Max(activities))
	for range 20 {
		sums, counts := make([]float64, levels), make([]float64, levels)
		for i, q := range activities {
			level := floats.NearestIdx(centres, q)
			list[i].level, sums[level], counts[level] = level, sums[level]+q, counts[level]+1
		}
		for level, n := range counts {
			if n > 0 {
				centres[level] = sums[level] / n
			}
		}
	}
	return list
}

// counted has the chances that the blocks of each level show. A level without blocks is never entered.
func (s *States) counted(blocks []labelled, levels int) *Chain {
	c := &Chain{Next: matrix(levels, levels), Start: matrix(levels, len(s.Busy)), Stop: matrix(levels, len(s.Busy)), Shared: true}
	for i, b := range blocks {
		c.Next[b.level][b.level] += float64(b.To - b.From - 1)
		c.Next[b.level][blocks[(i+1)%len(blocks)].level]++
	}
	for level, row := range c.Next {
		if floats.Sum(row) == 0 {
			row[blocks[0].level] = 1
		}
		floats.Scale(1/floats.Sum(row), row)
		for channel := range s.Busy {
			var f flips
			for _, b := range blocks {
				if b.level == level {
					f.count(s, channel, b.Stretch)
				}
			}
			c.Start[level][channel], c.Stop[level][channel] = f.chance(0), f.chance(1)
		}
	}
	return c
}

// layered gives each slow level some quick phases of its own, which shape its periods.
func (s *States) layered(blocks []labelled, levels, phases int) *Chain {
	slow := s.counted(blocks, levels)
	if phases == 1 {
		return slow
	}
	c, quick := &Chain{Next: matrix(levels*phases, levels*phases), Shared: true}, make([]*Chain, levels)
	for level, share := range slow.Shares() {
		var own []Stretch
		for _, b := range blocks {
			if last := len(own) - 1; b.level == level && last >= 0 && own[last].To == b.From {
				own[last].To = b.To
			} else if b.level == level {
				own = append(own, b.Stretch)
			}
		}
		alone := &Chain{Next: [][]float64{{1}}, Start: slow.Start[level : level+1],
			Stop: slow.Stop[level : level+1], Shared: true}
		quick[level] = alone.split(phases)
		if own != nil {
			quick[level], _ = newSample(s, own, true, max(share, 0.2)/4).improve(quick[level], 15)
			quick[level].keepActivity(alone.Activity)
		}
		c.Start, c.Stop = append(c.Start, quick[level].Start...), append(c.Stop, quick[level].Stop...)
	}
	for from, row := range c.Next {
		for level, q := range quick {
			entry := q.Shares()
			if level == from/phases {
				entry = q.Next[from%phases]
			}
			floats.ScaleTo(row[level*phases:][:phases], slow.Next[from/phases][level], entry)
		}
	}
	return c
}

// split makes each regime into phases that change at different speeds, as a start.
func (c *Chain) split(phases int) *Chain {
	const mixing = 0.1
	out := &Chain{Next: matrix(len(c.Next)*phases, len(c.Next)*phases), Shared: c.Shared}
	for from, row := range out.Next {
		for to := range row {
			row[to] = c.Next[from/phases][to/phases] * mixing / float64(phases)
			if from%phases == to%phases {
				row[to] += c.Next[from/phases][to/phases] * (1 - mixing)
			}
		}
		start, stop := slices.Clone(c.Start[from/phases]), slices.Clone(c.Stop[from/phases])
		startFactor, stopFactor := [...]float64{0.3, 3, 0.3, 3}[from%phases%4], [...]float64{0.3, 3, 4, 0.25}[from%phases%4]
		if phases == 1 {
			startFactor, stopFactor = 1, 1
		}
		for i := range start {
			start[i], stop[i] = withOdds(start[i], startFactor), withOdds(stop[i], stopFactor)
		}
		out.Start, out.Stop = append(out.Start, start), append(out.Stop, stop)
	}
	return out
}

// likeliest runs a few passes from each of several starts, and more from the best.
func (s *States) likeliest(regimes int, shared bool) *Chain {
	var starts []*Chain
	for _, length := range []int64{25, 200, 1600} {
		for phases := 1; phases <= 2 && s.Samples/length >= int64(regimes); phases++ {
			if levels := regimes / phases; levels > 1 && (phases == 2 || regimes == 2 || len(s.Busy) > 1) {
				starts = append(starts, s.counted(s.byActivity(min(s.Samples/length, 1<<14), levels), levels).split(phases))
			}
		}
	}
	starts = append(starts, s.counted(s.inTurn(1), 1).split(regimes))
	if shared && len(s.Busy) > 1 {
		starts = append(starts, s.farApart(regimes))
	}
	x := newSample(s, s.Blocks(1), shared, 1/max(1, float64(regimes)/4))
	var best *Chain
	most := math.Inf(-1)
	for _, c := range starts {
		c.Shared = shared
		for _, row := range c.Next { // The method never opens a way that is closed.
			floats.AddConst(1e-6, row)
			floats.Scale(1/floats.Sum(row), row)
		}
		if c, likelihood := x.improve(c, 5); best == nil || likelihood > most {
			best, most = c, likelihood
		}
	}
	best, _ = x.improve(best, max(15, 200/regimes/regimes*2))
	if regimes <= 4 { // A selection meets slow regimes in other shares than the whole capture does.
		best, _ = newSample(s, s.Blocks(1), shared, 4).improve(best, 3)
	}
	return best
}

// farApart starts each regime from a row of the capture that is unlike those chosen before. That finds patterns.
func (s *States) farApart(regimes int) *Chain {
	c := &Chain{Next: matrix(regimes, regimes), Start: matrix(regimes, len(s.Busy)),
		Stop: matrix(regimes, len(s.Busy)), Shared: true}
	stream, rows := random.New("", "rows"), make([]int, 512)
	distances := slices.Repeat([]float64{math.Inf(1)}, len(rows))
	for i := range rows {
		rows[i] = stream.Below(int(s.Samples))
	}
	for k := range regimes {
		chosen := rows[floats.MaxIdx(distances)]
		for channel, words := range s.Busy {
			c.Start[k][channel], c.Stop[k][channel] = 0.1, 0.9
			if words.Has(chosen) {
				c.Start[k][channel], c.Stop[k][channel] = 0.9, 0.1
			}
		}
		for i, row := range rows {
			differences := 0.0
			for _, words := range s.Busy {
				if words.Has(row) != words.Has(chosen) {
					differences++
				}
			}
			distances[i] = min(distances[i], differences)
		}
		floats.AddConst(1/float64(regimes), c.Next[k])
	}
	return c
}

// keepActivity shifts the odds of each channel's start and stop, in opposite ways, until it has a given activity.
func (c *Chain) keepActivity(of func(channel int) float64) {
	for channel := range c.Channels() {
		start, stop := c.Chances(channel)
		want := of(channel)
		gap := func(shift float64) float64 {
			for k := range c.Next {
				c.Start[k][channel], c.Stop[k][channel] = withOdds(start[k], math.Exp(shift)), withOdds(stop[k], math.Exp(-shift))
			}
			return c.Activity(channel) - want
		}
		const reach = 3
		switch {
		case want == 0 || want == 1:
			for k := range c.Next {
				c.Start[k][channel], c.Stop[k][channel] = want, 1-want
			}
		case math.Abs(gap(0)) < 1e-3*want*(1-want):
		case gap(-reach) < 0 && gap(reach) > 0:
			gap(root.Find(gap, -reach, reach))
		default:
			gap(0)
		}
	}
}

// finish drops the regimes that hardly occur, gives each channel the capture's activity, and rounds for print.
func (s *States) finish(c *Chain) *Chain {
	shares, kept := c.Shares(), []int{}
	for k, share := range shares {
		if share*float64(s.Samples) >= 0.5 {
			kept = append(kept, k)
		}
	}
	load := func(k int) float64 {
		return floats.Sum(c.Start[k]) / floats.Sum(slices.Concat(c.Start[k], c.Stop[k], []float64{1e-12}))
	}
	slices.SortStableFunc(kept, func(a, b int) int { return cmp.Compare(load(a), load(b)) })
	if len(kept) < 2 {
		return nil
	}
	out := &Chain{Next: matrix(len(kept), len(kept)), Shared: c.Shared && len(s.Busy) > 1}
	for i, from := range kept {
		for j, to := range kept {
			if shares[from]*c.Next[from][to]*float64(s.Samples) > 0.05 { // The capture may have had such a move.
				out.Next[i][j] = c.Next[from][to]
			}
		}
		out.Start, out.Stop = append(out.Start, slices.Clone(c.Start[from])), append(out.Stop, slices.Clone(c.Stop[from]))
	}
	return s.polish(out)
}

func (s *States) polish(c *Chain) *Chain {
	for _, row := range c.Next {
		largest, sum := floats.MaxIdx(row), floats.Sum(row)
		if !(sum > 0) {
			return nil
		}
		for j := range row {
			row[j] = units.Round(math.Round(row[j]/sum*1e12)/1e12, 3)
		}
		row[largest] = 0
		row[largest] = math.Round((1-floats.Sum(row))*1e12) / 1e12
	}
	c.keepActivity(func(channel int) float64 { return s.Activity(channel, Stretch{0, s.Samples}) })
	for _, row := range slices.Concat(c.Start, c.Stop) {
		for i, chance := range row {
			row[i] = units.Round(math.Round(chance*1e10)/1e10, 4)
		}
	}
	if c.Check() != nil {
		return nil
	}
	return c
}

// Adjusted changes how often the slow moves of a fitted chain come, and how often its PUs change, each by a factor. It
// keeps the capture's activity, and gives nil if no chain does.
func (c *Chain) Adjusted(s *States, slowMoves, changes float64) *Chain {
	const slow = 0.03
	out := c.clone()
	for k, row := range out.Next {
		for j, chance := range row {
			if j != k && chance < slow {
				row[j] *= slowMoves
			}
		}
		for i := range out.Start[k] {
			out.Start[k][i], out.Stop[k][i] = withOdds(out.Start[k][i], changes), withOdds(out.Stop[k][i], changes)
		}
	}
	return s.polish(out)
}
