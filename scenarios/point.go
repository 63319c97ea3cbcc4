package scenarios

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/osasim/osasim/internal/units"
	"github.com/osasim/osasim/traffic"
)

// A Point is a set of parameters, checked, with its automatic values worked out.
// Those of the run plan are the exception: they stay Auto.
type Point struct {
	Params
	Settings []Setting // the same as text, for every key
	changed  []int     // the settings that differ from their defaults
}

// NewPoint checks parameters that a program has set. The error is a *[Conflict]
// if each is valid but they do not fit together.
func NewPoint(p Params) (*Point, error) {
	// A value is valid if a scenario file could have given it.
	for _, k := range keys {
		s := k.print(&p)
		text := s.Text
		if s.Numeric && !strings.HasPrefix(text, "[") {
			text += k.Unit
		}
		n, err := parseValue(text)
		if err == nil {
			_, err = k.parse(n)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %q %w", k.Name, s.Text, err)
		}
	}
	return newPoint(p)
}

var defaultTexts = func() (texts []string) {
	p := Defaults()
	for _, k := range keys {
		texts = append(texts, k.print(&p).Text)
	}
	return texts
}()

func newPoint(params Params) (*Point, error) {
	point := &Point{Params: params, Settings: make([]Setting, len(keys))}
	p, scratch := &point.Params, new(Params)
	for i, k := range keys {
		preset := defaultTexts[i]
		if k.resolve != nil {
			*scratch = *p
			k.reset(scratch)
			k.resolve(scratch)
			preset = k.print(scratch).Text
			k.resolve(p)
		}
		point.Settings[i] = k.print(p)
		point.Settings[i].Key = k.Name
		if point.Settings[i].Text != preset {
			point.changed = append(point.changed, i)
		}
	}
	if c := p.conflict(); c != nil {
		return nil, c
	}
	return point, nil
}

// Hash identifies the point. It covers only the keys that differ from their
// defaults, in order of name, so a new key with a default changes no hash. A
// capture counts by its digest and not by its path.
func (p *Point) Hash(captureDigest string) uint64 {
	lines := make([]string, len(p.changed))
	for i, changed := range p.changed {
		s := p.Settings[changed]
		if s.Key == "pu.trace" {
			s.Text = captureDigest
		}
		lines[i] = s.Key + "=" + s.Text
	}
	slices.Sort(lines)
	sum := sha256.Sum256([]byte(strings.Join(lines, "\n")))
	return binary.BigEndian.Uint64(sum[:])
}

// Ignored returns a warning for each key that has no effect at this point, and
// either differs from its default or is one of those given.
func (p *Point) Ignored(given ...string) (warnings []string) {
	for i, k := range keys {
		if slices.Contains(p.changed, i) || slices.Contains(given, k.Name) {
			if reason := k.ignored(&p.Params); reason != "" {
				warnings = append(warnings, k.Name+" is ignored "+reason)
			}
		}
	}
	return warnings
}

// Interval is K, the slots from one sensing round to the next.
func (p *Params) Interval() int64 {
	if p.Model != Macroscopic {
		return 1
	}
	return int64(math.Round(p.MaxDelay / p.Slot))
}

// Periods returns the mean busy and idle period of a channel whose activity is
// neither 0 nor 1, in sensing rounds.
func (p *Point) Periods(channel int) (busy, idle float64) { return p.periods(channel) }

func (p *Params) periods(channel int) (busy, idle float64) {
	q := p.ActivityOf(channel)
	busy = p.MeanBusy[channel%len(p.MeanBusy)]
	idle = busy * (1 - q) / q
	if idle < 1 && idle > 1-1e-9 {
		idle = 1
	}
	return busy, idle
}

func resolveScheme(p *Params) {
	if p.Scheme == "" {
		p.Scheme = B1S0
		if p.Model == Macroscopic {
			p.Scheme = B0S0
		}
	}
}

func resolveAccess(p *Params) {
	if p.Access == Auto {
		p.Access = 1 / (math.E * float64(p.Nodes))
	}
}

func resolveDetector(p *Params) {
	if !p.hasMAC() {
		p.Detector = EnergyDetector
	} else if p.Detector == "" {
		p.Detector = FixedDetector
	}
}

func resolveMaxDelay(p *Params) {
	if p.MaxDelay == Auto {
		p.MaxDelay = p.Slot
		if p.Model == Macroscopic {
			p.MaxDelay = 2e6
		}
	}
}

func resolveMeanBusy(p *Params) {
	var slots []float64
	switch {
	case p.meanBusyIsTime:
		for _, t := range p.MeanBusy {
			slots = append(slots, t/(p.Slot*float64(max(1, p.Interval()))))
		}
	case p.MeanBusy != nil || p.replayed():
		return
	case p.BusyLaw.Family == traffic.Empirical:
		slots = []float64{stat.Mean(p.BusyLaw.Durations, nil)}
	default:
		for _, q := range p.Activity {
			if q == 1 {
				q = 0 // A PU that never leaves has no periods, so any number will do.
			}
			slots = append(slots, 1/(1-q))
		}
	}
	p.MeanBusy, p.meanBusyIsTime = slots, false
}

// A Conflict says why parameters that are each valid make a point infeasible.
type Conflict struct {
	Reason string   // with the remedy
	Keys   []string // those involved, the likeliest culprit first
}

func (c *Conflict) Error() string { return c.Reason }

func conflict(keys, format string, args ...any) *Conflict {
	return &Conflict{Reason: fmt.Sprintf(format, args...), Keys: strings.Fields(keys)}
}

// conflict finds what can be told without the analytical model.
func (p *Params) conflict() *Conflict {
	limit := p.Slots
	if limit == Auto {
		limit = p.MaxSlots
	}
	switch {
	case limit != Auto && limit < int64(max(p.Batches, p.Replicas)):
		return conflict("run.slots run.max_slots", "there are fewer slots than batches or replicas; raise the slots")
	case p.Batches != Auto && p.Replicas != Auto && p.Batches%p.Replicas != 0:
		return conflict("run.batches", "%d batches do not divide among %d replicas; use a multiple", p.Batches, p.Replicas)
	case p.energy() && p.RadioChannels > p.Channels:
		return conflict("sensing.radio_channels", "a radio cannot observe more than the %d channels; lower it", p.Channels)
	case !p.hasMAC():
	case p.Nodes < 2:
		return conflict("network.nodes", "a connection takes two nodes; add one")
	case p.Channels < 2 && p.Control != HCC:
		return conflict("network.channels", "%s needs a data channel beside its control channel; add one, or use hcc", p.Control)
	case p.Control == HCC && p.Scheme.Switches():
		return conflict("mac.scheme", "hcc cannot switch channels; use B0S0 or B1S0 with it")
	case p.Model == Macroscopic && p.Scheme != B0S0:
		return conflict("mac.scheme", "the macroscopic model neither buffers nor switches; use B0S0")
	case p.Interval() < 1 || p.Interval() > 1e9:
		return conflict("sensing.max_delay network.slot", "the sensing interval must be 1 to 1e9 slots; change sensing.max_delay")
	case p.Queued() && float64(p.Queue)*float64(p.Nodes) > 1e8:
		return conflict("su.queue network.nodes", "the queues would hold over 1e8 packets in all; shorten them")
	case p.Queued() && p.ArrivalRate*p.Slot/1e6 > 1e4:
		return conflict("su.arrival_rate", "over 10,000 packets would reach a node in each slot; use saturated")
	}
	return p.trafficConflict()
}

func (p *Params) trafficConflict() *Conflict {
	if p.replayed() {
		return nil
	}
	for i, n := range [...]int{len(p.Activity), len(p.MeanBusy)} {
		if n != 1 && n != p.Channels {
			return conflict([...]string{"pu.activity", "pu.mean_busy"}[i],
				"the list has %d values for %d channels; give one per channel, or put the key under sweep to try each", n, p.Channels)
		}
	}
	for c := range max(len(p.Activity), len(p.MeanBusy)) {
		q := p.ActivityOf(c)
		if q == 0 || q == 1 {
			continue
		}
		switch busy, idle := p.periods(c); {
		case busy < 1:
			return conflict("pu.mean_busy", "busy periods would last under one slot or sensing interval; lengthen them")
		case idle < 1:
			return conflict("pu.mean_busy pu.activity", "at activity %s, idle periods would last under one slot; raise pu.mean_busy to %.6g or more",
				units.Format(q), q/(1-q))
		case max(busy, idle) > maxSlots:
			return conflict("pu.activity pu.mean_busy", "periods would last over 1e15 slots; use an activity of 0 or 1")
		}
	}
	return nil
}

// ParseSetting reads the value of a key, and gives it as results do. A plain number
// may also be in the key's unit, as it is in results.
func ParseSetting(name, text string) (Setting, error) {
	k, err := lookUp(name, "--where")
	if err != nil {
		return Setting{}, err
	}
	if q, err := units.Parse(text); err == nil && q.Unit == units.None {
		text += k.Unit
	}
	n, err := parseValue(text)
	if err != nil {
		return Setting{}, fmt.Errorf("--where: %s: %w", name, err)
	}
	v, err := newValue(k, "--where", n)
	if err != nil {
		return Setting{}, err
	}
	var p Params
	if v.set(&p); p.meanBusyIsTime {
		return Setting{}, fmt.Errorf("--where: %s: results hold it in slots; give that number", name)
	}
	s := k.print(&p)
	s.Key = name
	return s, nil
}
