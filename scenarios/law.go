package scenarios

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/osasim/osasim/internal/registry"
	"github.com/osasim/osasim/internal/units"
	"github.com/osasim/osasim/traffic"
)

var families = []traffic.Family{
	traffic.Geometric, traffic.Uniform, traffic.LogNormal, traffic.Fixed, traffic.Pareto,
	traffic.Weibull, traffic.Gamma, traffic.HyperExponential, traffic.Empirical,
}

func law(at lawsAt) field {
	return field{
		parse: func(n *node) (setter, error) {
			spec, err := parseLaw(n)
			if err != nil {
				return nil, fmt.Errorf("is not a valid law: %w", err)
			}
			return func(p *Params) { at(p).set([]traffic.Spec{spec}, n.entry("shape") != nil) }, nil
		},
		print: func(p *Params) Setting { return Setting{Text: at(p).one.String()} },
	}
}

// lawFields are where Params keep the value of a law's key.
type lawFields struct {
	one        *traffic.Spec
	list       *[]traffic.Spec
	shapeGiven *bool // the shape is no default, which a cv could replace
}

type lawsAt func(*Params) lawFields

func busyLaws(p *Params) lawFields { return lawFields{&p.BusyLaw, &p.BusyLaws, &p.shapeGiven.busy} }
func idleLaws(p *Params) lawFields { return lawFields{&p.IdleLaw, &p.IdleLaws, &p.shapeGiven.idle} }

func packetLaws(p *Params) lawFields {
	return lawFields{&p.PacketLaw, new([]traffic.Spec), &p.shapeGiven.packet}
}

func arrivalLaws(p *Params) lawFields {
	return lawFields{&p.ArrivalLaw, new([]traffic.Spec), &p.shapeGiven.arrival}
}

var arrivalLaw = field{
	parse: func(n *node) (setter, error) {
		if isWord(n, "poisson") || isWord(n, "exponential") {
			return func(p *Params) { p.ArrivalLaw = traffic.Spec{} }, nil
		}
		return law(arrivalLaws).parse(n)
	},
	print: func(p *Params) Setting {
		if p.ArrivalLaw.Family == "" {
			return Setting{Text: "poisson"}
		}
		return law(arrivalLaws).print(p)
	},
}

func (f lawFields) all() []traffic.Spec {
	if len(*f.list) == 0 {
		return []traffic.Spec{*f.one}
	}
	return *f.list
}

func (f lawFields) set(specs []traffic.Spec, shapeGiven bool) {
	*f.one, *f.list, *f.shapeGiven = specs[0], specs, shapeGiven
	if len(specs) == 1 {
		*f.list = nil
	}
}

func lawPerChannel(at lawsAt) field {
	return field{
		parse: func(n *node) (set setter, err error) {
			items := []*node{n}
			if n.kind == listNode && len(n.items) > 0 {
				if _, notNumber := units.Parse(n.items[0].text); notNumber != nil { // Numbers get their own advice.
					items = n.items
				}
			}
			specs := make([]traffic.Spec, len(items))
			for i, item := range items {
				if specs[i], err = parseLaw(item); err != nil {
					return nil, fmt.Errorf("is not a valid law: %w", err)
				}
			}
			shapeGiven := slices.ContainsFunc(items, func(item *node) bool { return item.entry("shape") != nil })
			return func(p *Params) { at(p).set(specs, shapeGiven) }, nil
		},
		print: func(p *Params) Setting {
			var texts []string
			for _, spec := range at(p).all() {
				texts = append(texts, spec.String())
			}
			if len(texts) == 1 {
				return Setting{Text: texts[0]}
			}
			return Setting{Text: "[" + strings.Join(texts, ", ") + "]"}
		},
	}
}

// parseLaw reads a name, or a mapping such as {law: lognormal, cv: 2}.
func parseLaw(n *node) (spec traffic.Spec, err error) {
	entries := n.entries
	switch n.kind {
	case scalarNode:
		entries = []entry{{name: "law", value: n}}
	case listNode:
		return spec, errors.New("give a name or a mapping; a list of durations goes in {law: empirical, " +
			"durations: [...]}")
	case mapNode:
	}
	plain := func(text string) (float64, error) { return units.In(units.None, text) }
	parameters := map[string]*float64{
		"cv": &spec.CV, "shape": &spec.Shape, "weight": &spec.Weight, "ratio": &spec.Ratio,
	}
	hasShape := false
	for _, e := range entries {
		switch target := parameters[e.name]; {
		case e.name == "law":
			spec.Family, err = parseFamily(e.value.text)
		case e.name == "durations":
			spec.Durations, err = numbers(e.value, func(text string) (float64, error) {
				return units.In(units.Slots, text)
			})
		case e.name == "min":
			err = parseMin(&spec, e.value.text)
		case target != nil:
			hasShape = hasShape || e.name == "shape"
			if *target, err = plain(e.value.text); err == nil && *target == 0 && e.name != "shape" {
				err = errors.New("is 0; give a positive number")
			}
		default:
			err = errors.New("is not known; a law takes law, cv, shape, weight, ratio, min and durations")
		}
		if err != nil {
			return spec, fmt.Errorf("%s %w", e.name, err)
		}
	}
	if spec.Family == "" {
		return spec, errors.New("name it, as in {law: lognormal, cv: 2}")
	}
	if hasShape && spec.CV != 0 && defaultShapes[spec.Family] != 0 {
		return spec, fmt.Errorf("%s takes cv or shape, since each follows from the other; remove one", spec.Family)
	}
	if !hasShape && spec.CV == 0 {
		spec.Shape = defaultShapes[spec.Family]
	}
	return spec, spec.Check()
}

// A bare name gives a tail heavier than the geometric law's, with a finite variance.
var defaultShapes = map[traffic.Family]float64{traffic.Pareto: 0.25, traffic.Weibull: 0.7, traffic.Gamma: 0.5}

func parseFamily(text string) (traffic.Family, error) {
	name := strings.NewReplacer("-", "", "_", "", " ", "").Replace(strings.ToLower(text))
	name = strings.TrimPrefix(strings.TrimPrefix(name, "generalised"), "generalized")
	var known []string
	for _, own := range registry.Laws.Names() {
		if strings.EqualFold(own, text) {
			return traffic.Family(own), nil
		}
	}
	for _, f := range families {
		if string(f) == name {
			return f, nil
		}
		known = append(known, string(f))
	}
	return "", fmt.Errorf("%q is not known; choose from %s", text, strings.Join(append(known, registry.Laws.Names()...), ", "))
}

func parseMin(spec *traffic.Spec, text string) (err error) {
	spec.Min, spec.MinTime = 0, 0
	if q, _ := units.Parse(text); q.Unit == units.Time {
		spec.MinTime, err = bounded(text, units.Time, 0, maxTime)
	} else {
		spec.Min, err = bounded(text, units.Slots, 0, 1e12)
	}
	return err
}

// inSlots works out a min that was given as a time, and inRounds does so for a law of the PUs.
func (at lawsAt) inSlots(p *Params) { at.countMinIn(p, p.Slot) }

func (at lawsAt) inRounds(p *Params) {
	resolved := *p
	resolveMaxDelay(&resolved)
	at.countMinIn(p, p.Slot*float64(max(1, resolved.Interval())))
}

func (at lawsAt) countMinIn(p *Params, unit float64) {
	fields := at(p)
	if !slices.ContainsFunc(fields.all(), func(s traffic.Spec) bool { return s.MinTime > 0 }) {
		return
	}
	specs := slices.Clone(fields.all())
	for i := range specs {
		if s := &specs[i]; s.MinTime > 0 {
			s.Min, s.MinTime = units.Round(s.MinTime/unit, 12), 0
		}
	}
	fields.set(specs, *fields.shapeGiven)
}
