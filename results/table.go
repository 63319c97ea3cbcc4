package results

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/osasim/osasim/internal/table"
	"github.com/osasim/osasim/internal/textio"
)

// NewTable returns a writer for people. A lone point gets a row per metric. A
// sweep gets a row per point, with the given metrics, or with its main ones.
func NewTable(w io.Writer, columns []Column, metrics ...MetricName) Writer {
	return NewStyledTable(w, TableStyle{}, columns, metrics...)
}

// A TableStyle says how to set a table. The zero value is plain text of any width.
type TableStyle struct {
	Markdown, LaTeX bool // LaTeX needs the package booktabs
	// Width is that of the terminal. Plain text that is wider is split into several tables.
	Width int
}

// NewStyledTable is [NewTable] in a style.
func NewStyledTable(w io.Writer, style TableStyle, columns []Column, metrics ...MetricName) Writer {
	return &tableWriter{out: bufio.NewWriter(w), style: style, metrics: metrics, columns: keyColumns(columns)}
}

type tableWriter struct {
	out     *bufio.Writer
	style   TableStyle
	columns []Column
	metrics []MetricName
	page    []*Record
	printed bool
}

// Columns are aligned within a page, so that memory does not grow with the campaign.
const pageRows = 1000

func (t *tableWriter) Write(r *Record) (err error) {
	// Differences have other headings.
	if len(t.page) == pageRows || len(t.page) > 0 && r.Param(BaselineColumn) != t.page[0].Param(BaselineColumn) {
		err = t.flush()
	}
	t.page = append(t.page, r)
	return err
}

func (t *tableWriter) Close() error { return t.flush() }

func (t *tableWriter) flush() error {
	if len(t.page) == 0 {
		return nil
	}
	var g table.Table
	if first := t.page[0]; len(t.page) == 1 && !t.printed &&
		(len(t.metrics) == 0 || slices.ContainsFunc(t.metrics, isDistribution)) {
		g = table.Table{Rows: t.pointRows(first), Keys: 1}
		for _, c := range t.columns {
			g.Caption = append(g.Caption, t.keyHeading(c)+" = "+shortParam(first.cell(c.Key, t.columns)))
		}
	} else {
		g = t.sweepTable()
	}
	if first := t.page[0]; first.Question == Compare {
		g.Caption = append(g.Caption, "Differences from "+textio.OneLine(first.About))
	}
	if t.style.LaTeX {
		blankQuietVerdicts(g.Rows)
	}
	if t.printed {
		fmt.Fprintln(t.out)
	}
	g.Write(t.out, table.Style(t.style))
	t.page, t.printed = t.page[:0], true
	return t.out.Flush()
}

func isDistribution(name MetricName) bool { return name.info().Over != "" }

// sweepMetrics gives a distribution a column for each of its values.
func (t *tableWriter) sweepMetrics() (names []MetricName) {
	if len(t.metrics) == 0 {
		return MainMetrics(t.page)
	}
	for _, asked := range t.metrics {
		if at, _ := asked.Value(); !isDistribution(asked) || at > 0 {
			names = append(names, asked)
			continue
		}
		var values []float64
		for _, r := range t.page {
			for _, m := range r.Metrics {
				if at, _ := m.Name.Value(); m.Name == asked.At(at) {
					values = append(values, at)
				}
			}
		}
		slices.Sort(values)
		for _, at := range slices.Compact(values) {
			names = append(names, asked.At(at))
		}
	}
	return names
}

// headings are those of metricCells.
func headings(r *Record, title, interval, model string) []string {
	switch r.Question {
	case Compare:
		return []string{title, interval, "percent", "outcome", model, "verdict"}
	case Against:
		return []string{title, interval, "curve", "verdict"}
	default:
		return []string{title, interval, model, "verdict"}
	}
}

// cells are a metric's, with the change in percent if the record is a comparison.
func (r *Record) cells(m Metric) []string {
	cells := metricCells(m)
	if r.Question != Compare {
		return cells
	}
	c := cmp.Or(m.Change, new(Change))
	percent := metricCells(Metric{Estimate: c.Percent, Low: c.Low, High: c.High})
	return slices.Insert(cells, 2, strings.TrimSpace(percent[0]+" "+percent[1]), string(c.Outcome))
}

func (t *tableWriter) pointRows(r *Record) [][]string {
	rows := [][]string{append([]string{"metric"}, headings(r, "estimate", intervalHeading(r), "model")...)}
	for _, m := range r.Metrics {
		rows = append(rows, append([]string{t.metricHeading(r, m.Name)}, r.cells(m)...))
	}
	if r.Slots > 0 {
		rows = append(rows, []string{"slots", strconv.FormatInt(r.Slots, 10)})
	}
	return rows
}

func (t *tableWriter) sweepTable() table.Table {
	metrics := t.sweepMetrics()
	var header []string
	for _, c := range t.columns {
		header = append(header, t.keyHeading(c))
	}
	interval := intervalHeading(t.page[0])
	if slices.ContainsFunc(t.page, func(r *Record) bool { return intervalHeading(r) != interval }) {
		interval = "interval"
	}
	// Beside an optimiser's design, only throughput has room for its simulation.
	simulated := func(r *Record, name MetricName) bool {
		return r.Metric(name).Estimate != nil && (r.Rank == 0 || name == Throughput || len(t.metrics) > 0)
	}
	g := table.Table{Keys: len(header)}
	for _, name := range metrics {
		g.Groups = append(g.Groups, len(header))
		title, model := t.metricHeading(t.page[0], name), "model"
		if !slices.ContainsFunc(t.page, func(r *Record) bool { return simulated(r, name) }) {
			model = title
		}
		header = append(header, headings(t.page[0], title, interval, model)...)
	}
	rows := [][]string{header}
	for _, r := range t.page {
		var row []string
		for _, c := range t.columns {
			row = append(row, shortParam(r.shown(c.Key, t.columns)))
		}
		for _, name := range metrics {
			m := r.Metric(name)
			if m.Estimate != nil && !simulated(r, name) {
				m = Metric{Model: m.Model}
			}
			row = append(row, r.cells(m)...)
		}
		rows = append(rows, row)
	}
	g.Rows = rows
	return g
}

func intervalHeading(r *Record) string {
	confidence, _ := strconv.ParseFloat(r.Param("run.confidence").Text, 64)
	return fmt.Sprintf("%.6g%% interval", 100*confidence)
}

func withUnit(name, unit string) string {
	if unit == "" {
		return name
	}
	return name + " (" + unit + ")"
}

func shortParam(p Param) string {
	if v, err := strconv.ParseFloat(p.Text, 64); err == nil && p.Numeric && v != math.Trunc(v) {
		return strconv.FormatFloat(v, 'g', 6, 64)
	}
	return textio.Shorten(textio.OneLine(p.Text))
}

// metricCells gives the estimate, interval, model and verdict, with numbers
// rounded to two digits of the interval's half-width.
func metricCells(m Metric) []string {
	half := 0.0
	if m.Low != nil && m.High != nil {
		half = (*m.High - *m.Low) / 2
	}
	show := func(v *float64) string {
		switch {
		case v == nil:
			return ""
		case *v == 0:
			return "0"
		case half <= 1e-12*math.Abs(*v) && math.Abs(*v) >= 1e5:
			return strconv.FormatFloat(*v, 'f', 0, 64)
		case half <= 1e-12*math.Abs(*v):
			return strconv.FormatFloat(*v, 'g', 6, 64)
		}
		decimals := 1 - int(math.Floor(math.Log10(half)))
		if size := math.Abs(*v); size < half/10 && size >= 1e-3 {
			decimals = max(decimals, -int(math.Floor(math.Log10(size)))) // An end near 0 still shows its sign.
		} else if size < 1e-4 || size < half/10 {
			return strconv.FormatFloat(*v, 'e', max(1, decimals+int(math.Floor(math.Log10(size)))), 64)
		}
		return strconv.FormatFloat(*v, 'f', max(0, decimals), 64)
	}
	interval := ""
	if m.Low != nil || m.High != nil {
		interval = "[" + cmp.Or(show(m.Low), "?") + ", " + cmp.Or(show(m.High), "?") + "]"
	}
	return []string{show(m.Estimate), interval, show(m.Model), string(m.Verdict)}
}
