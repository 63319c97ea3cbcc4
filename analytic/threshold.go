package analytic

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"github.com/osasim/osasim/internal/memo"
	"github.com/osasim/osasim/internal/root"
	"github.com/osasim/osasim/internal/voting"
)

// A cooperation works out any design. A voter is a node, or with summed energies a whole class.
type cooperation struct {
	Sensing
	samples int
	snrs    []float64
	kinds   []class
	kindOf  []int
	length  int      // of the counts behind the energies
	laws    []energy // by voter; nil where Detector has a closed form
	// Only p_f is wanted, so the search may stop where that has vanished.
	rough bool
}

const maxCount = 1 << 22

func (s Sensing) cooperate(samples int, rough bool) (Quality, error) {
	c := &cooperation{Sensing: s, samples: samples, snrs: s.NodeSNRs.list(s.SNR), rough: rough}
	c.kinds, c.kindOf = s.classes()
	if len(c.snrs) > 1 && !s.Sum {
		if n := s.Nodes/s.Groups + 1; float64(len(c.kinds))*float64(n)*float64(min(s.Kappa, n-s.Kappa+1)) > 2e7 {
			return Quality{}, errors.New("votes of so many unequal nodes would take too long to work out")
		}
	}
	find := c.meetDetection
	if s.FalseAlarm > 0 {
		find = c.meetFalseAlarm
	}
	threshold, err := find()
	if err != nil {
		return Quality{}, err
	}
	return c.quality(threshold), nil
}

// prepare makes the laws for thresholds up to that one.
func (c *cooperation) prepare(threshold float64) error {
	if c.Channel == (Channel{}) && !c.Sum && c.FalseAlarm == 0 {
		return nil
	}
	length := 0
	for _, k := range c.kinds {
		length = max(length, lengthFor(c.voices(k)*float64(c.samples), c.voices(k)*threshold/2))
	}
	distinct := slices.Compact(slices.Sorted(slices.Values(c.snrs)))
	if length <= c.length {
		return nil
	} else if length > maxCount || length*max(len(distinct), len(c.kinds)) > 4*maxCount {
		return errTooLong
	}
	c.length, c.laws = length, nil
	if c.Sum {
		return c.prepareSums()
	}
	laws := map[float64]energy{}
	for _, snr := range distinct {
		laws[snr] = newEnergy(float64(c.samples), countKey{c.Channel, c.samples, length, snr}.count())
	}
	for _, snr := range c.snrs {
		c.laws = append(c.laws, laws[snr])
	}
	return nil
}

type sumKey struct {
	countKey
	snrs         SNRs
	first, nodes int
}

var sums = memo.Cache[sumKey, energy]{Size: 64}

func (c *cooperation) prepareSums() error {
	for _, k := range c.kinds {
		key := sumKey{countKey{c.Channel, c.samples, c.length, c.SNR}, c.NodeSNRs, k.first, k.nodes}
		add := func() (energy, error) {
			nodes, node := map[float64]int{}, key.countKey
			for i := range k.nodes {
				nodes[c.snrs[(k.first+i)%len(c.snrs)]]++
			}
			var total count
			var d adder
			for _, node.snr = range slices.Sorted(maps.Keys(nodes)) {
				total = d.sum(total, d.times(nodes[node.snr], node.count()))
				if d.tooLong() {
					return energy{}, errTooLong
				}
			}
			return newEnergy(float64(k.nodes)*float64(c.samples), total), nil
		}
		cache := &sums
		if c.length > longCount {
			cache = new(memo.Cache[sumKey, energy])
		}
		law, err := cache.Get(key, add)
		if err != nil {
			return err
		}
		c.laws = append(c.laws, law)
	}
	return nil
}

// voices is how many nodes' energies a voter of the class compares with the threshold.
func (c *cooperation) voices(k class) float64 {
	if c.Sum {
		return float64(k.nodes)
	}
	return 1
}

func (c *cooperation) alarm(k class, threshold float64) float64 {
	return mathext.GammaIncRegComp(c.voices(k)*float64(c.samples), c.voices(k)*threshold/2)
}

func (c *cooperation) falseAlarm(threshold float64) (mean float64) {
	if !c.Sum {
		return c.fused(c.received(c.alarm(c.kinds[0], threshold)))
	}
	for _, k := range c.kinds {
		mean += float64(k.groups) / float64(c.Groups) * c.alarm(k, threshold)
	}
	return min(mean, 1)
}

// hits gives each voter's chance of deciding "busy" with a PU.
func (c *cooperation) hits(threshold float64) (hits []chance) {
	if c.Sum {
		for i, k := range c.kinds {
			hits = append(hits, c.laws[i].exceeds(c.voices(k)*threshold/2))
		}
		return hits
	}
	known := map[float64]chance{}
	for i, snr := range c.snrs {
		hit, ok := known[snr]
		if !ok && c.laws != nil {
			hit = c.laws[i].exceeds(threshold / 2)
		} else if !ok {
			hit.yes = Detector{c.samples, snr}.Detection(threshold)
			hit.no = 1 - hit.yes
		}
		known[snr], hits = hit, append(hits, hit)
	}
	return hits
}

func (c *cooperation) verdict(kind int, hits []chance) (busy chance, reports float64) {
	if c.Sum {
		return hits[kind], 0
	}
	return c.vote(c.kinds[kind], hits)
}

func (c *cooperation) detection(hits []chance) (mean chance) {
	for i, k := range c.kinds {
		busy, _ := c.verdict(i, hits)
		share := float64(k.groups) / float64(c.Groups)
		mean = chance{mean.yes + share*busy.yes, mean.no + share*busy.no}
	}
	if mean.no < mean.yes {
		mean.yes = 1 - mean.no
	}
	return mean
}

func (c *cooperation) meetFalseAlarm() (float64, error) {
	if !c.Sum && (c.FalseAlarm <= c.fused(c.ReportError) || c.FalseAlarm > c.fused(1-c.ReportError)) {
		return 0, fmt.Errorf("no threshold gives a false-alarm probability of %g with report errors of %g",
			c.FalseAlarm,
			c.ReportError)
	}
	threshold := 0.0
	if c.FalseAlarm < c.falseAlarm(0) {
		threshold = root.Positive(func(t float64) float64 {
			return math.Log(c.FalseAlarm) - math.Log(max(c.falseAlarm(t), 1e-310))
		}, 2*float64(c.samples))
	}
	return threshold, c.prepare(threshold)
}

func (c *cooperation) meetDetection() (float64, error) {
	if _, err := c.nodeTarget(); err != nil || c.Detection == 1 {
		return 0, cmp.Or(err, c.prepare(0))
	}
	shortfall := func(threshold float64) float64 {
		p := c.detection(c.hits(threshold))
		if p.no < p.yes {
			return p.no - (1 - c.Detection)
		}
		return c.Detection - p.yes
	}
	noise := 2 * float64(c.samples)
	low := 0.0
	for excess := 2 * noise / math.Sqrt(c.voices(c.kinds[0])*float64(c.samples)); excess < 1e250; excess *= 2 {
		high := noise + excess
		if err := c.prepare(high); err != nil {
			return 0, err
		}
		if shortfall(high) >= 0 {
			return root.Find(shortfall, low, high), nil
		}
		low = high
		if c.rough && c.length > longCount/4 && c.alarm(c.kinds[0], high) == 0 {
			return high, nil
		}
	}
	return 0, fmt.Errorf("no threshold gives a detection as low as %g", c.Detection)
}

// leastMiss is the least chance of a miss that the series resolve.
const leastMiss = 1e-18

func (c *cooperation) quality(threshold float64) Quality {
	hits := c.hits(threshold)
	detection := c.detection(hits)
	q := Quality{
		Detector: Detector{c.samples, c.SNR}, Threshold: threshold, Hit: hits[0].yes,
		Alarm:     c.alarm(c.kinds[0], threshold),
		Detection: c.Detection, Miss: 1 - c.Detection, FalseAlarm: c.falseAlarm(threshold), Voters: new(voting.Voters),
	}
	if c.FalseAlarm > 0 {
		q.Detection, q.Miss, q.FalseAlarm = detection.yes, detection.no, c.FalseAlarm
		if q.Miss < leastMiss {
			q.Miss = 0
		}
	}
	for i, k := range c.kinds {
		busy, reports := c.verdict(i, hits)
		q.Uneven = q.Uneven || k.nodes != c.kinds[0].nodes || math.Abs(busy.yes-detection.yes) > 1e-12
		if c.Sum {
			q.ReportBits += c.bits(k, 0, 0)
		} else {
			q.ReportBits += c.bits(k, reports, c.reports(k.nodes, q.Alarm))
		}
	}
	add := func(hit chance, alarm float64) {
		*q.Voters = append(*q.Voters, voting.Voter{Hit: hit.yes, Miss: hit.no, Alarm: alarm})
	}
	for i := 0; !c.Sum && i < len(hits); i++ {
		add(hits[i], q.Alarm)
	}
	for g := 0; c.Sum && g < c.Groups; g++ {
		kind := 0
		if c.kindOf != nil {
			kind = c.kindOf[g]
		} else if g < c.Nodes%c.Groups {
			kind = 1
		}
		add(hits[kind], c.alarm(c.kinds[kind], threshold))
	}
	return c.timed(q)
}
