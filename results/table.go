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
	"text/tabwriter"
	"unicode"

	"github.com/osasim/osasim/internal/textio"
)

// NewTable returns a writer for people. A lone point gets a row per metric. A
// sweep gets a row per point, with the given metrics, or with its main ones.
func NewTable(w io.Writer, columns []Column, metrics ...MetricName) Writer {
	return &tableWriter{out: bufio.NewWriter(w), columns: columns, metrics: metrics}
}

type tableWriter struct {
	out     *bufio.Writer
	columns []Column
	metrics []MetricName
	page    []*Record
	printed bool
}

// Columns are aligned within a page, so that memory does not grow with the campaign.
const pageRows = 1000

func (t *tableWriter) Write(r *Record) error {
	if t.page = append(t.page, r); len(t.page) < pageRows {
		return nil
	}
	return t.flush()
}

func (t *tableWriter) Close() error { return t.flush() }

func (t *tableWriter) flush() error {
	if len(t.page) == 0 {
		return nil
	}
	var rows [][]string
	if len(t.page) == 1 && !t.printed && len(t.metrics) == 0 {
		for _, c := range t.columns {
			fmt.Fprintf(t.out, "%s = %s\n", withUnit(c.Key, c.Unit), shortParam(t.page[0].Param(c.Key)))
		}
		rows = pointRows(t.page[0])
	} else {
		rows = t.sweepRows()
	}
	if t.printed {
		fmt.Fprintln(t.out)
	}
	aligned := tabwriter.NewWriter(t.out, 0, 0, 2, ' ', 0)
	used := make([]bool, len(rows[0]))
	for _, row := range rows[1:] {
		for i, cell := range row {
			used[i] = used[i] || cell != ""
		}
	}
	for _, row := range rows {
		var cells []string
		for i, cell := range row {
			if used[i] {
				cells = append(cells, cell)
			}
		}
		fmt.Fprintln(aligned, strings.Join(cells, "\t"))
	}
	t.page, t.printed = t.page[:0], true
	return cmp.Or(aligned.Flush(), t.out.Flush())
}

func pointRows(r *Record) [][]string {
	rows := [][]string{{"metric", "estimate", intervalHeading(r), "model", "verdict"}}
	for _, m := range r.Metrics {
		rows = append(rows, append([]string{withUnit(string(m.Name), m.Name.Unit())}, metricCells(m)...))
	}
	if r.Slots > 0 {
		rows = append(rows, []string{"slots", strconv.FormatInt(r.Slots, 10), "", "", ""})
	}
	return rows
}

func (t *tableWriter) sweepRows() [][]string {
	metrics := t.metrics
	if len(metrics) == 0 {
		metrics = MainMetrics(t.page)
	}
	var header []string
	for _, c := range t.columns {
		header = append(header, withUnit(c.Key, c.Unit))
	}
	interval := intervalHeading(t.page[0])
	if slices.ContainsFunc(t.page, func(r *Record) bool { return intervalHeading(r) != interval }) {
		interval = "interval"
	}
	// Beside an optimiser's design, only throughput has room for its simulation.
	simulated := func(r *Record, name MetricName) bool {
		return r.Metric(name).Estimate != nil && (r.Rank == 0 || name == Throughput || len(t.metrics) > 0)
	}
	for _, name := range metrics {
		title, model := withUnit(string(name), name.Unit()), "model"
		if !slices.ContainsFunc(t.page, func(r *Record) bool { return simulated(r, name) }) {
			model = title
		}
		header = append(header, title, interval, model, "verdict")
	}
	rows := [][]string{header}
	for _, r := range t.page {
		var row []string
		for _, c := range t.columns {
			row = append(row, shortParam(r.Param(c.Key)))
		}
		for _, name := range metrics {
			m := r.Metric(name)
			if m.Estimate != nil && !simulated(r, name) {
				m = Metric{Model: m.Model}
			}
			row = append(row, metricCells(m)...)
		}
		rows = append(rows, row)
	}
	return rows
}

// MainMetrics picks the few metrics that sum up these records.
func MainMetrics(records []*Record) (names []MetricName) {
	for _, r := range records {
		main := []MetricName{Throughput}
		switch {
		case r.Rank > 0:
			main = []MetricName{
				Throughput, Kappa, Groups, ObserveTime, FalseAlarm, QuietTime, DetectionTime, WorstDetectionTime,
			}
		case r.Metric(QueueLength).Name != "":
			main = []MetricName{Throughput, Delay, DropProbability}
			if r.Param("mac.on_error").Text == "terminate" && r.Metric(LossProbability).Name != "" {
				main[2] = LossProbability
			}
		case r.Param("model").Text == "sensing":
			main = []MetricName{FalseAlarm, QuietTime}
		}
		for _, name := range main {
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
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
	text := []rune(p.Text)
	for i, r := range text {
		if unicode.IsControl(r) {
			text[i] = ' '
		}
	}
	return textio.Shorten(string(text))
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
		if size := math.Abs(*v); size < 1e-4 || size < half/10 {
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
