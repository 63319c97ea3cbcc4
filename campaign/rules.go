package campaign

import (
	"fmt"
	"slices"
	"strings"

	"github.com/osasim/osasim/campaign/internal/estimate"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/internal/registry"
	"github.com/osasim/osasim/internal/store"
	"github.com/osasim/osasim/internal/units"
	"github.com/osasim/osasim/scenarios"
	"github.com/osasim/osasim/traffic"
)

// A folder knows a program's own rules by their names, and by what they did in short runs of some of its points.
const (
	mostProbes = 16
	probeSlots = 50_000
)

// ownRules lists the point's protocol, policy, agent, laws and process, as far as a program has brought them.
func ownRules(p *point.Point) (rules []string) {
	add := func(own bool, key, name string) {
		if own && !slices.Contains(rules, key+"="+name) {
			rules = append(rules, key+"="+name)
		}
	}
	add(p.Protocol.Check != nil, "mac.control", string(p.Control))
	add(p.Policy.Registered, "mac.channel_choice", string(p.ChannelChoice))
	add(p.Process != "", "pu.process", p.Process)
	for _, part := range p.Parts() {
		for _, law := range slices.Concat(p.BusyLaws, p.IdleLaws,
			[]traffic.Spec{p.BusyLaw, p.IdleLaw, part.PacketLaw, part.ArrivalLaw}) {
			add(registry.Laws.Get(string(law.Family)) != nil, "law", string(law.Family))
		}
	}
	return rules
}

// pointsToProbe gives an even selection of those with rules of a program's own, and one at least for each rule.
func (c *Campaign) pointsToProbe() (points []*point.Point, rules []string) {
	if !registry.HasOwnRules() {
		return nil, nil
	}
	step := max(1, len(c.tasks)/mostProbes)
	for i, t := range c.tasks {
		for _, settings := range c.designsToProbe() {
			p, err := c.resolveWith(t.index, settings)
			if err != nil {
				continue // It will be reported in its turn.
			}
			own := ownRules(p)
			if own != nil && i%step == 0 ||
				slices.ContainsFunc(own, func(rule string) bool { return !slices.Contains(rules, rule) }) {
				points, rules = append(points, p), append(rules, own...)
			}
		}
		if q, ok := c.questionOf(t).(*comparison); ok {
			compared, _ := q.points(c, t) // They were resolved for the task.
			for _, p := range compared[min(1, len(compared)):] {
				if own := ownRules(p); own != nil && i%step == 0 {
					points, rules = append(points, p), append(rules, own...)
				}
			}
		}
	}
	return points, rules
}

// designsToProbe gives the values of the varied keys, at a few places in their ranges.
func (c *Campaign) designsToProbe() (designs [][]string) {
	if c.goal == nil && c.options.Sensitivity == nil {
		return [][]string{nil}
	}
	for _, share := range []float64{0.1, 0.5, 0.9} {
		designs = append(designs, c.settingsAt(slices.Repeat([]float64{share}, len(c.scenario.Search.Vary))))
	}
	return designs
}

func probe(p *point.Point) (string, error) {
	return estimate.Probe(p, max(2000, probeSlots*40/int64(max(40, p.Nodes+p.Channels))))
}

// checkRules refuses a folder whose points were made under other rules of the same name.
func (c *Campaign) checkRules() error {
	points, rules := c.pointsToProbe()
	if points == nil {
		return nil
	}
	stored, err := store.Probes(c.options.Dir)
	if err != nil {
		return err
	}
	for _, old := range stored {
		if !slices.ContainsFunc(old.Rules, func(rule string) bool { return slices.Contains(rules, rule) }) {
			continue
		}
		p, ok := c.pointOf(old)
		if !ok {
			continue
		}
		if digest, err := probe(p); err == nil && digest != old.Digest {
			return fmt.Errorf("%s holds results of %s, and those rules have changed since; run into a new folder, or give the "+
				"new rules another name", c.options.Dir, strings.Join(old.Rules, " and "))
		}
	}
	for _, p := range points {
		if slices.ContainsFunc(stored, func(old store.Probe) bool { return old.Point == p.ID }) {
			continue
		}
		// Rules that fail, or that draw from a source of their own, cannot be known again.
		digest, err := probe(p)
		if again, _ := probe(p); err != nil || again != digest {
			continue
		}
		if err := store.SaveProbe(c.options.Dir,
			store.Probe{Point: p.ID, Rules: ownRules(p), Settings: settingsOf(p), Digest: digest}); err != nil {
			return err
		}
	}
	return nil
}

func settingsOf(p *point.Point) (settings []string) {
	for _, s := range p.Settings {
		if s.Key == "classes" || s.Key == caseColumn {
			continue
		}
		if k := slices.IndexFunc(scenarios.Keys(),
			func(k scenarios.Key) bool { return strings.HasSuffix(s.Key, k.Name) }); k >= 0 && s.Numeric {
			s.Text = units.Attach(s.Text, scenarios.Keys()[k].Unit)
		}
		settings = append(settings, s.Key+"="+s.Text)
	}
	return settings
}

// pointOf reports false if this program cannot make the point of a probe, as when a key or a capture has gone.
func (c *Campaign) pointOf(old store.Probe) (*point.Point, bool) {
	params := scenarios.Defaults()
	for _, setting := range old.Settings {
		key, value, _ := strings.Cut(setting, "=")
		_ = params.Set(key, value) // A key that has gone cannot matter to the rules as they are now.
	}
	checked, err := scenarios.NewPoint(params)
	if err != nil {
		return nil, false
	}
	p, err := c.resolver.Resolve(checked)
	return p, err == nil && slices.Equal(ownRules(p), old.Rules) && (p.PUs.Digest == "" || p.ID == old.Point)
}
