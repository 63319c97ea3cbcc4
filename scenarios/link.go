package scenarios

import (
	"cmp"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/osasim/osasim/internal/textio"
	"github.com/osasim/osasim/internal/units"
)

// A link works a key out from others. All numbers are in the units of the output.
type link struct {
	reads []*Key
	value formula
}

// A formula takes the values of the keys that its link reads.
type formula func(values []float64) float64

func (s *Scenario) readLinks(l *layer, prefix string, section entry) error {
	if section.value.kind != mapNode {
		return textio.AtLine(section.line,
			"link: %s is not a mapping; write lines such as \"network.nodes: 4 * network.channels\"",
			textio.Quote(section.value.String()))
	}
	for _, e := range section.value.entries {
		var err error
		if isSection(prefix + e.name) {
			err = s.readLinks(l, prefix+e.name+".", e)
		} else {
			err = l.addLink(prefix+e.name, e.value.text, s.at(e.line))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// A key reaches Go's parser as one identifier, since a part of it, such as a class named default, may be a keyword.
const dotLetter = "ǁ"

var (
	dottedName   = regexp.MustCompile(`\b[A-Za-z_]\w*(\.\w+)+`)
	asIdentifier = strings.NewReplacer(".", dotLetter)
)

func (l *layer) addLink(name, text, where string) error {
	k, err := lookUp(name, where)
	if err != nil {
		return err
	}
	v := value{key: k, where: where, node: &node{text: text}, link: new(link)}
	tree, err := parser.ParseExpr(dottedName.ReplaceAllStringFunc(text, asIdentifier.Replace))
	// Go would take the last two for the start of a comment.
	if err != nil || len(text) > 1000 || strings.Contains(text, "//") || strings.Contains(text, "/*") {
		err = errors.New("write a formula of keys and plain numbers, such as 4 * network.channels")
	} else {
		v.link.value, err = v.link.compile(tree)
	}
	if err != nil {
		return fmt.Errorf("%s: %s: %s is no link: %w", where, name, textio.Quote(text), err)
	} else if k.class != "" {
		l.values = append(l.values, mention(k.class))
	}
	l.values = append(l.values, v)
	return nil
}

var (
	operators = map[token.Token]func(a, b float64) float64{
		token.ADD: func(a, b float64) float64 { return a + b }, token.SUB: func(a, b float64) float64 { return a - b },
		token.MUL: func(a, b float64) float64 { return a * b }, token.QUO: func(a, b float64) float64 { return a / b },
	}
	functionsOfOne = map[string]func(float64) float64{
		"round": math.Round, "floor": forgiving(math.Floor), "ceil": forgiving(math.Ceil), "sqrt": math.Sqrt,
		"exp": math.Exp, "log": math.Log, "log10": math.Log10,
	}
	functionsOfTwo = map[string]func(a, b float64) float64{"min": math.Min, "max": math.Max, "pow": math.Pow}
)

// linkDigits hide the rounding of binary fractions: 0.1 * 30 is 3.
const linkDigits = 13

func forgiving(f func(float64) float64) func(float64) float64 {
	return func(x float64) float64 { return f(units.Round(x, linkDigits)) }
}

func (l *link) compile(tree ast.Expr) (formula, error) {
	switch e := tree.(type) {
	case *ast.ParenExpr:
		return l.compile(e.X)
	case *ast.BasicLit:
		if x, err := strconv.ParseFloat(e.Value, 64); err == nil {
			return func([]float64) float64 { return x }, nil
		}
	case *ast.Ident:
		return l.read(strings.ReplaceAll(e.Name, dotLetter, "."))
	case *ast.UnaryExpr:
		if e.Op == token.SUB || e.Op == token.ADD {
			return l.combine(operators[e.Op], &ast.BasicLit{Value: "0"}, e.X)
		}
	case *ast.BinaryExpr:
		if f := operators[e.Op]; f != nil {
			return l.combine(f, e.X, e.Y)
		}
	case *ast.CallExpr:
		name := types.ExprString(e.Fun)
		if f := functionsOfTwo[name]; f != nil && len(e.Args) == 2 {
			return l.combine(f, e.Args[0], e.Args[1])
		} else if f := functionsOfOne[name]; f != nil && len(e.Args) == 1 {
			x, err := l.compile(e.Args[0])
			return func(values []float64) float64 { return f(x(values)) }, err
		}
	}
	return nil, errors.New("it may use + - * /, round, floor, ceil, sqrt, exp, log, log10, min(a, b), max(a, b) and pow(a, b)")
}

func (l *link) combine(f func(a, b float64) float64, left, right ast.Expr) (formula, error) {
	a, errLeft := l.compile(left)
	b, errRight := l.compile(right)
	return func(values []float64) float64 { return f(a(values), b(values)) }, cmp.Or(errLeft, errRight)
}

func (l *link) read(name string) (formula, error) {
	if x, ok := map[string]float64{"e": math.E, "pi": math.Pi}[name]; ok {
		return func([]float64) float64 { return x }, nil
	}
	k, err := lookUp(name, "in its formula")
	at := len(l.reads)
	l.reads = append(l.reads, k)
	return func(values []float64) float64 { return values[at] }, err
}

// follows reports whether a link must wait for the key to be worked out.
func (l *link) follows(k *Key) bool {
	return slices.ContainsFunc(l.reads, func(read *Key) bool {
		inherited := read.class != "" && k.class == "" && strings.HasSuffix(read.Name, "."+k.Name)
		summed := read.Name == "network.nodes" && k.class != "" && strings.HasSuffix(k.Name, ".nodes")
		return read == k || inherited || summed
	})
}

// orderLinks returns the links that no later value replaces, each after those that it reads.
func orderLinks(list []value) (ordered []value, err error) {
	var waiting []value
	for i, v := range list {
		if v.link != nil && !slices.ContainsFunc(list[i+1:], func(later value) bool { return later.key == v.key }) {
			waiting = append(waiting, v)
		}
	}
	for len(waiting) > 0 {
		i := slices.IndexFunc(waiting, func(v value) bool {
			return !slices.ContainsFunc(waiting, func(other value) bool { return v.link.follows(other.key) })
		})
		if i < 0 {
			var names []string
			for _, v := range waiting {
				names = append(names, v.key.Name)
			}
			return nil, fmt.Errorf("%s: the links of %s form a cycle; give one of them a value", waiting[0].where,
				strings.Join(names, " and "))
		}
		ordered, waiting = append(ordered, waiting[i]), slices.Delete(waiting, i, i+1)
	}
	return ordered, nil
}

func applyLinks(p *Params, list []value) error {
	links, err := orderLinks(list)
	for _, v := range links {
		start := fmt.Sprintf("%s: %s = %s", v.where, v.key.Name, v.node.text)
		resolveNodes(p)
		var values []float64
		for _, k := range v.link.reads {
			setting := k.print(p)
			x, err := strconv.ParseFloat(setting.Text, 64)
			if err != nil || !setting.Numeric {
				return fmt.Errorf("%s: %s is %s, and not one number; give it one", start, k.Name, setting.Text)
			} else if k.unit == units.Slots && p.hasTimes() {
				return fmt.Errorf("%s: a link counts %s in slots; give it, and the other such keys, in slots", start, k.Name)
			}
			values, start = append(values, x), start+", with "+k.Name+" = "+setting.Text
		}
		linked, err := newValue(v.key, start,
			&node{text: units.Format(units.Round(v.link.value(values), linkDigits)) + v.key.Unit})
		if err != nil {
			return err
		}
		linked.set(p)
	}
	return err
}

// checkLinks looks at the links of one case, and lists them.
func (s *Scenario) checkLinks(c *layer) error {
	links, err := orderLinks(slices.Concat(s.base.values, c.values))
	for _, v := range links {
		_, swept := (&layer{axes: slices.Concat(s.base.axes, c.axes)}).find(v.key)
		if swept || slices.ContainsFunc(s.Search.Vary, func(varied Variable) bool { return varied.Key.Name == v.key.Name }) {
			return fmt.Errorf("%s: %s is linked, and also swept or varied; keep one of them", v.where, v.key.Name)
		} else if !slices.Contains(s.Internal.Linked, v.key.Name) {
			s.Internal.Linked = append(s.Internal.Linked, v.key.Name)
		}
	}
	return err
}
