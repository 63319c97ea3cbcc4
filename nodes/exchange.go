package nodes

import (
	"math/bits"

	"github.com/osasim/osasim/internal/bitset"
)

// cooperate finds the verdicts of one group, and returns how many PUs it sees. The rounds with a PU
// are usually few on each channel, so those of all its channels share their words.
func (s *Sensor) cooperate(g *group, busy, present []uint64, lanes uint64, pus int, sums *Verdicts) (detected int) {
	var pool uint64
	pooled := 0
	for i, word := range present {
		verdicts := s.exchange(g, false, lanes&^word, sums)
		for ; word != 0; word &= word - 1 {
			if pooled == 0 {
				pooled = min(pus, 64)
				pool, pus = s.exchange(g, true, bitset.Low(pooled), sums), pus-pooled
				detected += bits.OnesCount64(pool)
			}
			verdicts |= word & -word & -(pool & 1)
			pool, pooled = pool>>1, pooled-1
		}
		busy[i] = verdicts
	}
	return detected
}

// exchange has the nodes of a group report on one channel, in order. A round's
// verdict is fixed at κ ones or n − κ + 1 zeros. TTDMA stops there. The other
// protocols send the rest, but those bits cannot matter, so they are not drawn.
func (s *Sensor) exchange(g *group, present bool, lanes uint64, sums *Verdicts) (busy uint64) {
	var b ballot
	for b.start(g.voters, g.kappa, lanes); b.open != 0; {
		reports := s.decide(g, present, &b)
		for i := 0; s.ReportError > 0 && i < len(reports); i++ {
			reports[i] ^= s.flips.Word()
		}
		b.count(reports)
	}
	switch rounds := bits.OnesCount64(lanes); {
	case s.Internal.SumBits > 0:
		sums.ReportBits += int64(g.nodes) * int64(s.Internal.SumBits*rounds)
	case s.Protocol == TDMA:
		sums.ReportBits += int64(g.nodes * rounds)
	case s.Protocol == TTDMA:
		sums.ReportBits += int64(b.heard)
	case s.Protocol == KTTDMA:
		sums.ReportBits += int64(2 * b.heard)
	case s.Protocol == SSMA:
		sums.ReportBits += int64(rounds)
	}
	return b.busy
}

// decide returns the decisions of the next few voters. With a PU, a verdict is often settled early.
func (s *Sensor) decide(g *group, present bool, b *ballot) (reports []uint64) {
	switch next := g.voters - b.left; {
	case s.receiver != nil:
		reports = append(s.reports[:0], s.receiver.decide(g.first+next, g.nodes/g.voters, present, b.open))
	case !present:
		reports = s.reports[:min(b.left, len(s.reports))]
		s.bulk.Toss(g.alarm, reports)
	case len(g.hit) > 1:
		reports = append(s.reports[:0], g.hit[next].Toss(s.stream))
	default:
		reports = s.reports[:min(b.left, 16)]
		s.bulk.Toss(g.hit[0], reports)
	}
	return reports
}
