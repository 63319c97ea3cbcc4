package scenarios

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/osasim/osasim/internal/textio"
	"github.com/osasim/osasim/internal/units"
)

// A Search is the optimize section: which keys to vary, and to what end.
type Search struct {
	Vary []Variable
	// Goal is a metric or a varied key. Empty means throughput.
	Goal     string
	Minimize bool
	// SubjectTo holds constraints such as "delay_p99<=1s".
	SubjectTo []string
}

// A Variable is a key with the values that a search may give it: those listed, or else a range.
type Variable struct {
	Key       Key
	Values    []string
	Low, High float64
	Unit      string // of Low and High
	Whole     bool
	Log       bool // a sample is spread evenly over the logarithm

	where string
	doubt string // what else its writer may have meant
}

// PointWith returns point i with further keys set, each as KEY=VALUE. The error is a *[Conflict] if it is infeasible.
func (s *Scenario) PointWith(i int, settings ...string) (*Point, error) {
	list, err := s.values(i)
	if err != nil {
		return nil, err
	}
	var more layer
	for _, text := range settings {
		k, n, err := readAssignment(text, "--vary", parseValue)
		if err == nil {
			err = more.add(k, "--vary", n, false)
		}
		if err != nil {
			return nil, err
		}
	}
	p, err := apply(append(list, more.values...))
	if err != nil {
		return nil, err
	}
	return newPoint(p)
}

func (s *Scenario) readSearch(section entry) error {
	if section.value.kind != mapNode {
		return textio.AtLine(section.line, "optimize: %s is not a mapping; write one such as "+
			"{vary: {mac.access_probability: {from: 0.01, to: 0.5}}}", textio.Quote(section.value.String()))
	}
	for _, e := range section.value.entries {
		var err error
		switch name := strings.NewReplacer("-", "_", "ise", "ize").Replace(e.name); {
		case (name == "maximize" || name == "minimize") && s.Search.Goal != "":
			err = textio.AtLine(e.line, "optimize has two goals; keep one, and put the other under subject_to")
		case name == "maximize" || name == "minimize":
			s.Search.Minimize = name == "minimize"
			s.Search.Goal, err = text(e)
		case name == "subject_to":
			s.Search.SubjectTo = e.value.texts()
		case name == "vary":
			err = s.readVary(&s.Search.Vary, e)
		default:
			err = textio.AtLine(e.line, "unknown key %s; optimize takes vary, maximize, minimize and subject_to",
				textio.Quote("optimize."+e.name))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *Scenario) readVary(list *[]Variable, e entry) error {
	if e.value.kind != mapNode {
		return textio.AtLine(e.line, "vary: %s is not a mapping; write lines such as \"su.arrival_rate: {from: 0.1, to: 3}\"",
			textio.Quote(e.value.String()))
	}
	for _, varied := range e.value.entries {
		k, err := lookUp(varied.name, s.at(varied.line))
		if err == nil {
			err = vary(list, k, s.at(varied.line), varied.value)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// varyByFlags lets each flag take a key over.
func (s *Scenario) varyByFlags(list *[]Variable, flags []string) error {
	var varied []*Key
	for _, text := range flags {
		k, n, err := readAssignment(text, "--vary", func(text string) (*node, error) { return &node{text: text}, nil })
		if err != nil {
			return err
		}
		if slices.Contains(varied, k) {
			return fmt.Errorf("--vary: %s is given twice; give one range, or one list of values", k.Name)
		}
		varied = append(varied, k)
		s.forget(k)
		if err := vary(list, k, "--vary", n); err != nil {
			return err
		}
	}
	return nil
}

// vary takes a list, {from, to, scale}, or the text of the flag: LOW:HIGH, LOW:HIGH:log, A,B,C or FROM:TO:STEP.
func vary(list *[]Variable, k *Key, where string, n *node) (err error) {
	v := Variable{Key: *k, where: where, doubt: doubtBounds(k, where, n)}
	low, high, ok := strings.Cut(n.text, ":")
	high, v.Log = strings.CutSuffix(high, ":log")
	if ok && !strings.ContainsAny(high, ":[{,") && !strings.ContainsAny(low, "[{") && k.Name != "pu.band" {
		n = &node{
			kind: mapNode, entries: []entry{
				{name: "from", value: &node{text: low}}, {name: "to", value: &node{text: high}},
			},
		}
	} else if n.kind == scalarNode {
		if n, err = parseSweepFlag(n.text); err != nil {
			return fmt.Errorf("%s: %s: %w", where, k.Name, err)
		}
	}
	if strings.HasPrefix(k.Name, "run.") && k.Name != "run.horizon" || k.Name == "analysis" {
		return fmt.Errorf("%s: %s is no part of the design; a search over it would only pick lucky noise", where,
			k.Name)
	}
	ends := len(n.entries)
	if scale := n.entry("scale"); scale != nil && (isWord(scale, "log") || isWord(scale, "linear")) {
		ends, v.Log = ends-1, isWord(scale, "log")
	}
	if ends == 2 && n.entry("from") != nil && n.entry("to") != nil {
		err = v.readRange(k, where, n.entry("from"), n.entry("to"))
	} else {
		err = v.readList(k, where, n)
	}
	*list = append(slices.DeleteFunc(*list, func(old Variable) bool { return old.Key.Name == k.Name }), v)
	return err
}

func (v *Variable) readRange(k *Key, where string, from, to *node) error {
	var ends [2]units.Quantity
	for i, end := range [...]*node{from, to} {
		_, err := newValue(k, where, end)
		if err != nil {
			return err
		}
		if ends[i], err = units.Parse(end.text); err != nil {
			return fmt.Errorf("%s: %s: %s %w; list the values with commas between", where, k.Name,
				textio.Quote(end.text), err)
		}
	}
	v.Low, v.High, v.Unit, v.Whole = ends[0].Value, ends[1].Value, string(max(ends[0].Unit, ends[1].Unit)), k.whole
	if mixed := ends[0].Unit != ends[1].Unit && k.unit == units.Slots; v.Low >= v.High || mixed {
		return fmt.Errorf("%s: %s: give LOW:HIGH in one kind of unit, with the lower value first", where, k.Name)
	} else if v.Log && v.Low <= 0 {
		return fmt.Errorf("%s: %s: a log scale needs both ends above 0", where, k.Name)
	}
	return nil
}

const maxVaried = 1000

func (v *Variable) readList(k *Key, where string, n *node) error {
	a, err := newAxis(k, where, n)
	v.doubt = cmp.Or(v.doubt, a.doubt)
	if err == nil && a.size > maxVaried {
		return fmt.Errorf("%s: %s: %d values are too many to try; give a range as LOW:HIGH", where, k.Name, a.size)
	}
	for i := 0; err == nil && i < a.size; i++ {
		var item value
		if item, err = a.at(i); err == nil && item.node.kind == scalarNode {
			v.Values = append(v.Values, item.node.text)
		} else if err == nil {
			v.Values = append(v.Values, item.node.flow())
		}
	}
	return err
}

// overrideSearch lets the flags replace the section's goal and constraints, and add to its keys.
func (s *Scenario) overrideSearch(o Overrides) error {
	if err := s.varyByFlags(&s.Search.Vary, o.Vary); err != nil {
		return err
	}
	if o.Maximize != "" && o.Minimize != "" {
		return errors.New("--maximize and --minimize are two goals; keep one, and give the other to --subject-to")
	} else if goal := o.Maximize + o.Minimize; goal != "" {
		s.Search.Goal, s.Search.Minimize = goal, o.Minimize != ""
	}
	if len(o.SubjectTo) > 0 {
		s.Search.SubjectTo = o.SubjectTo
	}
	return nil
}
