package curve

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/osasim/osasim/internal/textio"
	"github.com/osasim/osasim/internal/units"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

// A column is a key, a metric or its error, or one that is passed over.
type column struct {
	heading string
	key     string
	metric  results.MetricName
	part    part
	unit    string
	// alias says that the heading is the field's and not osasim's, and complement that the key is 1 less the cell.
	alias, complement bool
}

// A part is what a column gives of its metric.
type part string

const (
	valuePart  part = ""
	errorPart  part = "se"
	lowPart    part = "low"
	highPart   part = "high"
	trialsPart part = "trials"
)

// aliases are the field's usual headings, written with letters and digits alone.
var aliases = []struct {
	column
	headings string
}{
	{column{metric: results.Detection}, "pd qd pdet probabilityofdetection detectionprobability probdetection"},
	{column{metric: results.FalseAlarm}, "pf pfa qf qfa probabilityoffalsealarm falsealarmprobability falsealarmrate"},
	{column{metric: results.MissProbability}, "pm pmd qm qmd pmiss misseddetection probabilityofmisseddetection"},
	{column{key: "sensing.snr", unit: "dB"}, "snr snrdb snrindb snrpersample snrdbpersample"},
	{column{part: trialsPart}, "trials ntrials numtrials"},
	{column{part: errorPart}, "se stderr standarderror"},
	{column{part: lowPart}, "cilow"},
	{column{part: highPart}, "cihigh"},
}

// headings has osasim's own names with underscores for dots, as MATLAB writes them, and the last part of each key
// that no other shares. A name that is both a key and a metric has both.
var headings = sync.OnceValue(func() map[string]column {
	known, short := map[string]column{}, map[string][]string{}
	for _, k := range scenarios.Keys() {
		last := k.Name[strings.LastIndex(k.Name, ".")+1:]
		short[last] = append(short[last], k.Name)
		for _, suffix := range []string{"", ".cv", ".shape", ".weight", ".ratio"} {
			if suffix == "" || strings.HasSuffix(k.Name, "_law") {
				known[strings.ReplaceAll(k.Name+suffix, ".", "_")] = column{key: k.Name + suffix}
			}
		}
	}
	for _, m := range results.MetricNames() {
		known[string(m)] = column{key: known[string(m)].key, metric: m}
	}
	for name, keys := range short {
		if _, taken := known[name]; !taken && len(keys) == 1 {
			known[name] = column{key: keys[0], alias: true}
		}
	}
	for _, a := range aliases {
		for heading := range strings.FieldsSeq(a.headings) {
			a.alias = a.part == valuePart
			known[heading] = a.column
		}
	}
	return known
})

var (
	unitInName  = regexp.MustCompile(`^(.*?)\s*[(\[](.*)[)\]]$`)
	ornament    = regexp.MustCompile(`[^a-z0-9]+`)
	provenances = strings.Fields("theory theoretical analytic analytical exact sim simulated simulation mc empirical")
)

// recognise reads a heading. Its last words may give a part, a unit, or where the values come from.
func recognise(heading string) (c column, ok bool) {
	name, unit := heading, ""
	if m := unitInName.FindStringSubmatch(heading); m != nil {
		name, unit = m[1], m[2]
		if slices.Contains(provenances, strings.ToLower(unit)) {
			unit = ""
		}
	}
	words := strings.FieldsFunc(name, func(r rune) bool { return strings.ContainsRune(" _-.", r) })
	for given := valuePart; len(words) > 0; words = words[:len(words)-1] {
		joined := strings.ToLower(strings.Join(words, "_"))
		if c, ok = headings()[joined]; !ok {
			c, ok = headings()[ornament.ReplaceAllString(joined, "")]
		}
		if ok && (given == valuePart || c.metric != "") {
			c.heading, c.unit, c.part = heading, cmp.Or(unit, c.unit), cmp.Or(given, c.part)
			if given != valuePart {
				c.key = ""
			} else if strings.Contains(name, ".") && c.key != "" {
				c.metric = ""
			}
			return c, true
		}
		last := words[len(words)-1]
		switch q, err := units.Parse("1" + last); {
		case slices.Contains([]part{errorPart, lowPart, highPart}, part(strings.ToLower(last))):
			given = part(strings.ToLower(last))
		case err == nil && q.Unit != units.None && unit == "" && !unicode.IsDigit(rune(last[0])):
			unit = last
		case !slices.Contains(provenances, strings.ToLower(last)):
			return column{}, false
		}
	}
	return column{}, false
}

// renamings reads each HEADING=NAME. The name none passes over a column.
func renamings(given, cells []string) (map[string]string, error) {
	names := map[string]string{}
	for _, text := range given {
		at := strings.LastIndex(text, "=")
		if at < 0 {
			return nil, fmt.Errorf("--column: %s is not HEADING=NAME", textio.Quote(text))
		}
		heading, name := strings.TrimSpace(text[:at]), strings.TrimSpace(text[at+1:])
		i := slices.IndexFunc(cells, func(cell string) bool { return strings.EqualFold(cell, heading) })
		if i < 0 {
			return nil, fmt.Errorf("--column: there is no column %s; %s", textio.Quote(heading),
				textio.Hint(heading, cells, "the headings are "+strings.Join(cells, ", ")))
		}
		if _, known := recognise(name); !known && !strings.EqualFold(name, "none") {
			return nil, fmt.Errorf("--column: %s is neither a key nor a metric; %s", textio.Quote(name),
				textio.Hint(strings.ToLower(name), ownNames(), "give one, or none"))
		}
		if names[cells[i]] != "" {
			return nil, fmt.Errorf("--column: %s is given twice; keep one", textio.Quote(heading))
		}
		names[cells[i]] = name
	}
	return names, nil
}

func readHeader(cells, renamed []string) (columns []column, notes []string, err error) {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	names, err := renamings(renamed, cells)
	if err != nil {
		return nil, nil, err
	}
	dotted := slices.ContainsFunc(cells, func(cell string) bool { return strings.Contains(cell, ".") })
	for _, cell := range cells {
		c, known := recognise(cmp.Or(names[cell], cell))
		switch m := unitInName.FindStringSubmatch(cell); {
		case names[cell] != "":
			c.heading = cell
			if m != nil && c.unit == "" && isUnit(m[2]) {
				c.unit = m[2]
			}
			if c.metric != "" {
				c.key = "" // A key that is spelt as a metric has its dot.
			}
		// A column with no name numbers the rows.
		case !known && !slices.Contains([]string{"", "remark", "note", "comment"},
			strings.TrimSuffix(strings.ToLower(cell), "s")):
			return nil, nil, unknownHeading(cell)
		case c.key != "" && c.metric != "" && dotted:
			c.key = ""
		case c.key != "" && c.metric != "":
			c.metric = ""
			notes = append(notes, fmt.Sprintf("the column %s was taken for the key %s, and not for the metric", cell, c.key))
		}
		if known && slices.ContainsFunc(columns, func(old column) bool {
			return old.key == c.key && old.metric == c.metric && old.part == c.part
		}) {
			return nil, nil, fmt.Errorf("the column %s is there twice, perhaps under another name; %s", textio.Quote(cell),
				remedy(cell))
		}
		columns = append(columns, c)
	}
	return columns, notes, nil
}

func isUnit(text string) bool {
	q, err := units.Parse("1" + text)
	return err == nil && q.Unit != units.None || text == "%"
}

func remedy(heading string) string {
	flag := func(name string) string {
		return textio.ForThisShell("--column " + textio.ShellWords(heading+"="+name))
	}
	return fmt.Sprintf("say what it is with %s, or pass over it with %s", flag("NAME"), flag("none"))
}

func ownNames() (known []string) {
	for _, k := range scenarios.Keys() {
		known = append(known, k.Name)
	}
	for _, m := range results.MetricNames() {
		known = append(known, string(m))
	}
	return known
}

func unknownHeading(cell string) error {
	if strings.HasSuffix(strings.ToLower(cell), "samples") {
		return fmt.Errorf("the column %s may count real samples, complex ones or trials. sensing.observe_time is the complex "+
			"samples over network.bandwidth; %s", textio.Quote(cell), remedy(cell))
	}
	// Only a slip of the keyboard gets a hint, since a name that holds the heading is seldom what it means.
	asLong := slices.DeleteFunc(ownNames(), func(name string) bool { return max(len(name)-len(cell), len(cell)-len(name)) > 2 })
	return fmt.Errorf("the column %s is neither a key nor a metric; %s; or else %s", textio.Quote(cell),
		textio.Hint(strings.ToLower(cell), asLong, "rename it"), remedy(cell))
}

// takeInput makes a key of the column that gives the scenario's target for sensing, as a ROC's first does. A column
// under osasim's own name stays a metric of a detection target, as long as some key tells the rows apart.
func takeInput(columns []column, p *scenarios.Params) {
	has := func(test func(column) bool) bool { return slices.ContainsFunc(columns, test) }
	energy := p.Detector == scenarios.EnergyDetector
	for i, c := range columns {
		key, wanted := "sensing.detection", !energy || p.Target != scenarios.TargetFalseAlarm
		if c.metric == results.FalseAlarm {
			key, wanted = "sensing.false_alarm", !energy || !wanted
		} else if c.metric != results.Detection && c.metric != results.MissProbability {
			continue
		}
		certain := c.alias || energy && c.metric == results.FalseAlarm || !has(func(c column) bool { return c.key != "" })
		if wanted && certain && c.part == valuePart &&
			has(func(o column) bool { return o.metric != "" && o.metric != c.metric }) &&
			!has(func(o column) bool {
				return o.key == key || o.key == "sensing.target" || o.metric == c.metric && o.part != valuePart
			}) {
			columns[i] = column{
				heading:    c.heading,
				key:        key,
				unit:       c.unit,
				alias:      true,
				complement: c.metric == results.MissProbability,
			}
		}
	}
}

// reading says how a heading was read, unless it is the very name.
func (c column) reading() string {
	switch {
	case !c.alias || c.part != valuePart:
		return ""
	case c.complement:
		return fmt.Sprintf("%s is 1 less the key %s", c.heading, c.key)
	case c.key != "":
		return strings.TrimSuffix(fmt.Sprintf("%s is the key %s in %s", c.heading, c.key, c.unit), " in ")
	}
	return fmt.Sprintf("%s is the metric %s", c.heading, c.metric)
}
