package scenarios

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"

	"github.com/osasim/osasim/internal/units"
)

type setter func(*Params)

// A field reads and prints one kind of value. The errors of parse read as a
// continuation of the quoted value.
type field struct {
	unit  units.Unit
	parse func(*node) (setter, error)
	print func(*Params) Setting // without its Key
	auto  setter                // for the fields that have an Auto
	whole bool
}

// A Setting is a key with its value at a point.
type Setting struct {
	Key  string
	Text string
	// Numeric says that Text is a number or a list of numbers, in the key's unit.
	Numeric bool
}

func numeric(v float64) Setting { return Setting{Text: units.Format(v), Numeric: true} }

func scalar(parse func(text string) (setter, error)) func(*node) (setter, error) {
	return func(n *node) (setter, error) {
		switch {
		case n.kind != scalarNode:
			return nil, errors.New("is not a single value; to try several, put the key under sweep")
		case n.text == "":
			return nil, errors.New("is empty; give a value, or remove the key")
		}
		return parse(n.text)
	}
}

func bounded(text string, unit units.Unit, lo, hi float64) (float64, error) {
	v, err := units.In(unit, text)
	if err == nil && (v < lo || v > hi) {
		err = fmt.Errorf("is out of range; give a value from %s to %s", units.Format(lo)+string(unit),
			units.Format(hi)+string(unit))
	}
	return v, err
}

func ranged[T int | int64 | float64](at func(*Params) *T, unit units.Unit, lo, hi float64) field {
	// Most keys keep one value through a campaign, and need not be printed anew for each point.
	type printed struct {
		value T
		Setting
	}
	var last atomic.Pointer[printed]
	return field{
		unit: unit,
		parse: scalar(func(text string) (setter, error) {
			v, err := bounded(text, unit, lo, hi)
			if err == nil && float64(T(v)) != v {
				err = errors.New("is not a whole number; round it")
			}
			return func(p *Params) { *at(p) = T(v) }, err
		}),
		print: func(p *Params) Setting {
			known := last.Load()
			if known == nil || known.value != *at(p) {
				known = &printed{*at(p), numeric(float64(*at(p)))}
				last.Store(known)
			}
			return known.Setting
		},
		auto: func(p *Params) { *at(p) = Auto },
	}
}

func number(at func(*Params) *float64, unit units.Unit, lo, hi float64) field {
	return ranged(at, unit, lo, hi)
}

func probability(at func(*Params) *float64) field { return ranged(at, units.None, 0, 1) }

func whole[T int | int64](at func(*Params) *T, lo, hi float64) field {
	f := ranged(at, units.None, lo, hi)
	f.whole = true
	return f
}

func isWord(n *node, word string) bool {
	return n.kind == scalarNode && strings.EqualFold(n.text, word)
}

// orAuto lets a numeric field also take a word, which sets it to Auto.
func orAuto(word string, f field) field {
	parse, show := f.parse, f.print
	f.parse = func(n *node) (setter, error) {
		if isWord(n, word) {
			return f.auto, nil
		}
		set, err := parse(n)
		if err != nil {
			err = fmt.Errorf("%w, or write %s", err, word)
		}
		return set, err
	}
	f.print = func(p *Params) Setting {
		if s := show(p); s.Text != "-1" {
			return s
		}
		return Setting{Text: word}
	}
	return f
}

var aliases = map[string]string{
	"awgn": string(NoFading), "e1": string(Puncture), "e2": string(Terminate), "κttdma": string(KTTDMA), "auto": "",
	"decentralised": string(Decentralized),
}

// choice takes one of the names, in any letter case. An empty name is "auto".
func choice[T ~string](at func(*Params) *T, names ...T) field {
	return field{
		parse: scalar(func(text string) (setter, error) {
			if alias, ok := aliases[strings.ToLower(text)]; ok {
				text = alias
			}
			var known []string
			for _, name := range names {
				if strings.EqualFold(string(name), text) {
					return func(p *Params) { *at(p) = name }, nil
				}
				known = append(known, cmp.Or(string(name), "auto"))
			}
			return nil, fmt.Errorf("is not known; choose from %s", strings.Join(known, ", "))
		}),
		print: func(p *Params) Setting { return Setting{Text: cmp.Or(string(*at(p)), "auto")} },
	}
}

// numbers reads one number or a list of them.
func numbers(n *node, parse func(text string) (float64, error)) ([]float64, error) {
	items := []*node{n}
	if n.kind == listNode {
		items = n.items
	}
	if len(items) == 0 {
		return nil, errors.New("is an empty list; give at least one number")
	}
	list := make([]float64, len(items))
	for i, item := range items {
		if item.kind != scalarNode {
			return nil, errors.New("is not a number or a list of numbers; to try several values, " +
				"put the key under sweep")
		}
		var err error
		if list[i], err = parse(item.text); err != nil && n.kind == listNode {
			return nil, fmt.Errorf("holds %q, which %w", item.text, err)
		} else if err != nil {
			return nil, err
		}
	}
	return list, nil
}

func perChannel(values []float64) Setting {
	if len(values) == 1 {
		return numeric(values[0])
	}
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = units.Format(v)
	}
	return Setting{Text: "[" + strings.Join(texts, ",") + "]", Numeric: true}
}
