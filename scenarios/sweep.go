package scenarios

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/osasim/osasim/internal/textio"
	"github.com/osasim/osasim/internal/units"
)

var rangeParts = []string{"from", "to", "step"}

// parseSweepFlag reads A,B,C, FROM:TO:STEP or FROM:TO:log:POINTS.
func parseSweepFlag(text string) (*node, error) {
	if strings.ContainsAny(text, "[{") {
		n, err := parseYAML("[" + text + "]")
		if err == nil && len(n.items) == 1 && n.items[0].entry("from") != nil {
			return n.items[0], nil
		}
		return n, err
	}
	parts, names := strings.Split(text, ":"), rangeParts
	if len(parts) == 4 && !strings.Contains(text, ",") {
		names = []string{"from", "to", "scale", "points"}
	}
	if len(parts) == len(names) && !strings.Contains(parts[1], ",") { // Two bands or spans have two colons too.
		n := &node{kind: mapNode, text: text}
		for i, part := range parts {
			n.entries = append(n.entries, entry{name: names[i], value: &node{text: part}})
		}
		return n, nil
	}
	n := &node{kind: listNode}
	for part := range strings.SplitSeq(text, ",") {
		n.items = append(n.items, &node{text: strings.TrimSpace(part)})
	}
	return n, nil
}

// newAxis also says what a habit from another language would have meant.
func newAxis(k *Key, where string, n *node) (axis, error) {
	a, err := readAxis(k, where, n)
	if err != nil {
		if meant := asMATLABRange(k, n); meant.size > 1 {
			err = fmt.Errorf("%w. The step comes last, so MATLAB's %s is %s", err, n.text, meant.text)
		}
		return a, err
	}
	a.doubt = doubtAxis(a, n)
	return a, nil
}

func readAxis(k *Key, where string, n *node) (axis, error) {
	items := n.items
	switch {
	case n.kind == mapNode && !slices.ContainsFunc(n.entries, func(e entry) bool { return e.name == "law" }):
		return newRange(k, where, n)
	case n.kind != listNode:
		items = []*node{n}
	case len(items) == 0:
		return axis{}, fmt.Errorf("%s: %s: the list is empty; give at least one value", where, k.Name)
	}
	values := make([]value, len(items))
	for i, item := range items {
		var err error
		if values[i], err = newValue(k, where, item); err != nil {
			return axis{}, err
		}
	}
	return axis{key: k, where: where, size: len(values), at: func(i int) (value, error) { return values[i], nil }}, nil
}

func newRange(k *Key, where string, n *node) (axis, error) {
	fail := func(err error) (axis, error) {
		return axis{}, fmt.Errorf("%s: %s: %s: %w", where, k.Name, textio.Quote(n.String()), err)
	}
	if n.entry("points") != nil || n.entry("scale") != nil {
		values, err := spacedValues(k, n)
		if err != nil {
			return fail(err)
		}
		a, err := readAxis(k, where, values)
		a.log = n.entry("scale") != nil && isWord(n.entry("scale"), "log")
		return a, err
	}
	if a, whole := wholeRange(k, where, n); whole {
		return a.checked()
	}
	from, to, step, unit, err := readRange(n)
	steps := math.Floor((to-from)/step + 1e-9)
	switch {
	case err != nil:
		return fail(err)
	case step == 0:
		return fail(errors.New("the step is zero; give one that leads from the first value to the last"))
	case steps < 0:
		return fail(errors.New("the step leads away from the last value; change its sign, or swap from and to"))
	case !(steps < maxPoints):
		return fail(errTooManyPoints)
	case max(from, to) >= 1<<53 && unit == units.None:
		return fail(errors.New("numbers this large must be written out in digits, with a whole step"))
	}
	// Rounding to the decimals that were written makes the third step of 0.1 be 0.3.
	scale := math.Pow10(max(decimals(from), decimals(step)))
	a := axis{key: k, where: where, size: int(steps) + 1, at: func(i int) (value, error) {
		v := from + float64(float64(i)*step) // Unfused, so that all processors find the same points.
		if math.Abs(v)*scale < 1e15 {
			v = math.Round(v*scale) / scale
		}
		return newValue(k, where, &node{text: units.Format(v) + string(unit)})
	}}
	return a.checked()
}

// wholeRange counts in integers, since a float64 cannot tell seeds above 2^53 apart.
// It leaves any range that is not sound to newRange, which says what is wrong.
func wholeRange(k *Key, where string, n *node) (axis, bool) {
	var parts [3]big.Int
	for _, e := range n.entries {
		i := slices.Index(rangeParts, e.name)
		if i < 0 || len(n.entries) != len(parts) {
			return axis{}, false
		}
		if _, ok := parts[i].SetString(strings.ReplaceAll(strings.TrimSpace(e.value.text), "_", ""), 10); !ok {
			return axis{}, false
		}
	}
	from, step := &parts[0], &parts[2]
	steps := new(big.Int).Sub(&parts[1], from)
	if step.Sign() == 0 || steps.Sign() == -step.Sign() || steps.Quo(steps, step).Cmp(big.NewInt(maxPoints)) >= 0 {
		return axis{}, false
	}
	return axis{key: k, where: where, size: int(steps.Int64()) + 1, at: func(i int) (value, error) {
		v := big.NewInt(int64(i))
		return newValue(k, where, &node{text: v.Add(from, v.Mul(v, step)).String()})
	}}, true
}

// checked reads a short range once. A long one is checked at both ends, and read on demand.
func (a axis) checked() (_ axis, err error) {
	values, read := make([]value, min(a.size, 10_000)), a.at
	for i := range values {
		if values[i], err = read(i); err != nil {
			return axis{}, err
		}
	}
	a.at = func(i int) (value, error) {
		if i < len(values) {
			return values[i], nil
		}
		return read(i)
	}
	_, err = a.at(a.size - 1)
	return a, err
}

func readRange(n *node) (from, to, step float64, unit units.Unit, err error) {
	var parts [3]units.Quantity
	for _, e := range n.entries {
		i := slices.Index(rangeParts, e.name)
		if i < 0 {
			return 0, 0, 0, unit, fmt.Errorf("unknown key %s; a range has from, to, and step or points",
				textio.Quote(e.name))
		}
		if parts[i], err = units.Parse(e.value.String()); err != nil {
			return 0, 0, 0, unit, fmt.Errorf("%s %w", e.name, err)
		}
		unit = max(unit, parts[i].Unit)
	}
	if len(n.entries) != len(parts) {
		return 0, 0, 0, unit, errors.New("a range needs from, to, and step or points")
	}
	for _, e := range n.entries {
		if _, err := units.In(unit, e.value.String()); err != nil {
			return 0, 0, 0, unit, fmt.Errorf("%s %w", e.name, err)
		}
	}
	return parts[0].Value, parts[1].Value, parts[2].Value, unit, nil
}

func decimals(v float64) (n int) {
	for ; n < 22; n++ {
		if scale := math.Pow10(n); math.Round(v*scale)/scale == v {
			break
		}
	}
	return n
}

// spacedValues lists those of {from, to, points, scale}. Between the ends they have four digits, or
// as many as tell them apart: they are fit to print, and the same on every processor.
func spacedValues(k *Key, n *node) (*node, error) {
	plain := &node{kind: mapNode, entries: slices.DeleteFunc(slices.Clone(n.entries), func(e entry) bool {
		return e.name == "points" || e.name == "scale"
	})}
	if n.entry("step") != nil || n.entry("points") == nil || n.entry("to") == nil {
		return nil, errors.New("give from, to and points, and no step, as in {from: 1, to: 1000, points: " +
			"13, scale: log}")
	}
	plain.entries = append(plain.entries, entry{name: "step", value: n.entry("to")})
	from, to, _, unit, err := readRange(plain)
	points, errPoints := strconv.Atoi(n.entry("points").text)
	scale := cmp.Or(n.entry("scale"), &node{text: "linear"})
	switch {
	case err != nil:
		return nil, err
	case errPoints != nil || points < 2 || points > 100_000:
		return nil, errors.New("points must be a whole number from 2 to 100,000")
	case !isWord(scale, "log") && !isWord(scale, "linear"):
		return nil, errors.New("the scale is not known; choose linear or log")
	case isWord(scale, "log") && !(from > 0 && to > 0):
		return nil, errors.New("a log scale needs both ends above 0")
	}
	at := func(i int) float64 {
		share := float64(i) / float64(points-1)
		if isWord(scale, "log") {
			return from * math.Pow(to/from, share)
		}
		return from + float64((to-from)*share)
	}
	list := &node{kind: listNode}
	for i := range points {
		v := at(i)
		digits := 3 - math.Floor(math.Log10(math.Abs(at(i+1)-v)/max(math.Abs(v), 1e-300)+1e-9))
		v = units.Round(v, int(min(max(digits, 4), 12)))
		if math.Abs(v) < 1e-12*math.Abs(to-from) && !isWord(scale, "log") {
			v = 0
		}
		if i == 0 || i == points-1 {
			v = [...]float64{from, to}[min(i, 1)]
		} else if k.whole {
			v = math.Round(v)
		}
		if text := units.Format(v) + string(unit); i == 0 || text != list.items[len(list.items)-1].text {
			list.items = append(list.items, &node{text: text})
		}
	}
	return list, nil
}
