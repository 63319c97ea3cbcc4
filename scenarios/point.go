package scenarios

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/osasim/osasim/internal/units"
)

// A Point is a set of parameters, checked, with its automatic values worked out.
// Those of the run plan are the exception: they stay Auto.
type Point struct {
	Params
	Settings   []Setting // the same as text, for every key
	Classes    []Class   // those that have nodes; nil if the nodes are equal
	givenNodes int
	changed    []int // the settings that differ from their defaults
	overruled  bool  // the model has replaced the fixed detector
}

// NewPoint checks parameters that a program has set. The error is a *[Conflict]
// if each is valid but they do not fit together.
func NewPoint(p Params) (*Point, error) {
	given := p
	for _, k := range keys {
		if k.unknownTo != nil && k.unknownTo(&given) {
			k.reset(&p)
		}
	}
	// A value is valid if a scenario file could have given it.
	for _, k := range keys {
		s := k.print(&p)
		text := s.Text
		if s.Numeric {
			text = units.Attach(text, k.Unit)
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

func newPoint(params Params) (*Point, error) {
	all := allKeys()
	point := &Point{
		Params: params, Settings: make([]Setting, len(all)), givenNodes: params.Nodes,
		overruled: !params.hasMAC() && params.Detector == FixedDetector,
	}
	p, scratch := &point.Params, new(Params)
	for i, k := range all {
		preset := k.preset
		if k.resolve != nil {
			*scratch = *p
			k.reset(scratch)
			k.resolve(scratch)
			preset = k.print(scratch).Text
			k.resolve(p)
		}
		point.Settings[i] = k.print(p)
		point.Settings[i].Key = k.Name
		// The default of a program's own key may change from one build to the next.
		if point.Settings[i].Text != preset || k.declared && p.protocol().Check != nil && p.uses(k.Name) {
			point.changed = append(point.changed, i)
		}
	}
	point.addClasses(params)
	if p.caseName != "" {
		point.Settings = append(point.Settings, Setting{Key: caseKey.Name, Text: p.caseName})
	}
	if c := point.conflict(); c != nil {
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

// Interval is K, the slots from one sensing round to the next.
func (p *Params) Interval() int64 {
	if !p.model().LongRounds {
		return 1
	}
	return int64(math.Round(p.MaxDelay / p.Slot))
}

// Periods returns the mean busy and idle period of a channel whose activity is
// neither 0 nor 1, in sensing rounds.
func (p *Point) Periods(channel int) (busy, idle float64) {
	q := p.ActivityOf(channel)
	busy = p.MeanBusy[channel%len(p.MeanBusy)]
	idle = busy * (1 - q) / q
	if idle < 1 && idle > 1-1e-9 {
		idle = 1
	}
	return busy, idle
}

// ParseSetting reads the value of a key, and gives it as results do. A plain number
// may also be in the key's unit, as it is in results.
func ParseSetting(name, text string) (Setting, error) {
	if name == caseKey.Name {
		return Setting{Key: name, Text: text}, nil
	}
	k, err := lookUp(name, "--where")
	if err != nil {
		return Setting{}, err
	}
	n, err := parseValue(k.withUnit(text))
	if err != nil {
		return Setting{}, fmt.Errorf("--where: %s: %w", name, err)
	}
	v, err := newValue(k, "--where", n)
	if err != nil {
		return Setting{}, err
	}
	var p Params
	v.set(&p)
	if p.hasTimes() {
		return Setting{}, fmt.Errorf("--where: %s: results hold it in slots; give that number", name)
	}
	s := k.print(&p)
	s.Key = name
	return s, nil
}

// hasTimes reports whether a number of slots was given as a time, and is not yet worked out.
func (p *Params) hasTimes() bool {
	return p.meanBusyIsTime || p.maxPauseIsTime || p.horizonIsTime || p.handoffIsTime || p.holdingIsTime ||
		slices.ContainsFunc(p.classes, func(c class) bool { return c.of(Params{}).maxPauseIsTime })
}
