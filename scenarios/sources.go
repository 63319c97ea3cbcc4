package scenarios

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/osasim/osasim/internal/program"
	"github.com/osasim/osasim/internal/regime"
	"github.com/osasim/osasim/internal/registry"
	"github.com/osasim/osasim/internal/units"
)

// These are the keys that choose a source of PUs other than the laws.

func (p *Params) hasRegimes() bool { return p.Internal.Regimes != nil }

// sourceKeys lists those that are set.
func (p *Params) sourceKeys() (names []string) {
	for i, set := range [...]bool{p.replayed(), p.hasRegimes(), p.Process != "", p.pooled()} {
		if set {
			names = append(names, [...]string{"pu.trace", "pu.regimes", "pu.process", "pu.arrival_rate"}[i])
		}
	}
	return names
}

func (p *Point) sourceConflict() *Conflict {
	switch keys, chain := p.sourceKeys(), p.Internal.Regimes; {
	case len(keys) > 1:
		return conflict(strings.Join(keys, " "), "%s each give the PUs; set one of them to none", strings.Join(keys, " and "))
	case p.pooled():
		return p.poolConflict()
	case chain == nil:
	case chain.Channels() != 1 && chain.Channels() != p.Channels:
		return conflict("pu.regimes network.channels", "the lists have %d values for %d channels; give one per channel",
			chain.Channels(), p.Channels)
	case len(p.Activity) > 1:
		return conflict("pu.activity pu.regimes", "regimes are scaled to one activity, the mean of the band; give a single value")
	}
	return nil
}

var regimes = field{
	parse: func(n *node) (setter, error) {
		chain, err := parseRegimes(n)
		if err != nil {
			return nil, fmt.Errorf("is not valid: %w", err)
		}
		return func(p *Params) { p.Internal.Regimes = chain }, nil
	},
	print: func(p *Params) Setting {
		if !p.hasRegimes() {
			return Setting{Text: "none"}
		}
		return Setting{Text: p.Internal.Regimes.String()}
	},
}

func parseRegimes(n *node) (chain *regime.Chain, err error) {
	if isWord(n, "none") {
		return nil, nil
	} else if n.kind != mapNode {
		return nil, errors.New("give next, start and stop, as in {next: [[0.99, 0.01], [0.02, 0.98]], start: [0.01, 0.2], " +
			"stop: [0.1, 0.1]}")
	}
	chain = &regime.Chain{Shared: true}
	tables := map[string]*[][]float64{"next": &chain.Next, "start": &chain.Start, "stop": &chain.Stop}
	for _, e := range n.entries {
		switch table := tables[e.name]; {
		case e.name == "shared" && (isWord(e.value, "true") || isWord(e.value, "false")):
			chain.Shared = isWord(e.value, "true")
		case e.name == "shared":
			return nil, errors.New("shared takes true or false")
		case table == nil:
			return nil, fmt.Errorf("%s is not known; regimes take next, start, stop and shared", e.name)
		case e.value.kind != listNode:
			return nil, fmt.Errorf("%s is not a list; give an entry for each regime", e.name)
		default:
			for i, item := range e.value.items {
				row, err := numbers(item, func(text string) (float64, error) { return bounded(text, units.None, 0, 1) })
				if err != nil {
					return nil, fmt.Errorf("entry %d of %s %w", i+1, e.name, err)
				}
				*table = append(*table, row)
			}
		}
	}
	return chain, chain.Check()
}

// notGiven lets a key's default be told from the same value given by the user.
func notGiven(k *Key) {
	reset := k.reset
	k.reset = func(p *Params) {
		reset(p)
		p.activityGiven = false
	}
}

// resolveActivity gives regimes their own activity, unless another was asked for.
func resolveActivity(p *Params) {
	const preset = 0.1
	if p.hasRegimes() && !p.activityGiven && len(p.Activity) == 1 && p.Activity[0] == preset {
		p.Activity = []float64{units.Round(p.Internal.Regimes.MeanActivity(p.Width), 9)}
	}
}

var process = field{
	parse: func(n *node) (setter, error) {
		at := func(p *Params) *string { return &p.Process }
		if isWord(n, "none") {
			return func(p *Params) { p.Process = "" }, nil
		}
		return choice(at, append([]string{"none"}, registry.Processes.Names()...)...).parse(n)
	},
	print: func(p *Params) Setting { return Setting{Text: cmp.Or(p.Process, "none")} },
}

var span = field{
	parse: scalar(func(text string) (set setter, err error) {
		var s program.Span
		if !strings.EqualFold(text, "all") {
			s, err = parseSpan(text)
		}
		return func(p *Params) { p.Internal.Span = s }, err
	}),
	print: func(p *Params) Setting {
		switch s := p.Internal.Span; {
		case s == program.Span{}:
			return Setting{Text: "all"}
		case s.Percent:
			return Setting{Text: units.Format(s.From) + "%:" + units.Format(s.To) + "%"}
		default:
			return Setting{Text: units.Format(s.From) + ":" + units.Format(s.To)}
		}
	},
}

func parseSpan(text string) (s program.Span, err error) {
	from, to, _ := strings.Cut(strings.ReplaceAll(text, " ", ""), ":")
	to, s.Percent = strings.CutSuffix(to, "%")
	from, fromIsPercent := strings.CutSuffix(from, "%")
	most := 1e15
	if s.Percent {
		most = 100
	}
	var errFrom, errTo error
	s.From, errFrom = bounded(from, units.None, 0, most)
	s.To, errTo = bounded(to, units.None, 0, most)
	switch {
	case errFrom != nil || errTo != nil || s.From > 0 && fromIsPercent != s.Percent:
		return s, errors.New("is not FROM:TO; give both in samples, as in 0:5000, or as percentages, as in 50%:100%")
	case s.From >= s.To:
		return s, errors.New("is empty; FROM must come before TO")
	case !s.Percent && (s.From != math.Floor(s.From) || s.To != math.Floor(s.To)):
		return s, errors.New("is not in whole samples; round it, or give percentages, as in 50%:100%")
	case s == program.Span{To: 100, Percent: true}:
		return program.Span{}, nil
	}
	return s, nil
}

func (p *Params) pooled() bool { return p.PUArrivalRate != nil }

var puArrivalRate = field{
	unit: units.PerSecond,
	parse: scalar(func(text string) (setter, error) {
		if strings.EqualFold(text, "none") {
			return func(p *Params) { p.PUArrivalRate = nil }, nil
		}
		rate, err := bounded(text, units.PerSecond, 0, 1e9)
		return func(p *Params) { p.PUArrivalRate = new(rate) }, err
	}),
	print: func(p *Params) Setting {
		if !p.pooled() {
			return Setting{Text: "none"}
		}
		return numeric(*p.PUArrivalRate)
	},
}

func (p *Point) poolConflict() *Conflict {
	switch {
	case p.MeanBusy == nil:
		return conflict("pu.mean_busy pu.arrival_rate", "pooled PUs need the time for which each stays; give pu.mean_busy")
	case len(p.MeanBusy) > 1 || len(p.BusyLaws) > 1:
		return conflict("pu.mean_busy pu.busy_law pu.arrival_rate", "pooled PUs are all alike; give a single value")
	case p.MeanBusy[0] < p.BusyLaw.Min+1-1e-9:
		return conflict("pu.mean_busy pu.busy_law network.slot", "PUs would stay under one slot beyond any min; lengthen them")
	case *p.PUArrivalRate*p.Slot*float64(p.Interval())/1e6 > 100:
		return conflict("pu.arrival_rate network.slot", "over 100 PUs would come in each round; lower the rate")
	}
	return nil
}
