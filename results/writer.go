package results

import (
	"bufio"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/osasim/osasim/internal/textio"
	"github.com/osasim/osasim/internal/units"
)

// A Writer prints the records of a campaign. Close prints what is left, and does
// not close the underlying writer.
type Writer interface {
	Write(*Record) error
	Close() error
}

// NewJSON returns a writer of one JSON object per line and point.
func NewJSON(w io.Writer) Writer { return jsonWriter{bufio.NewWriterSize(w, 1<<16)} }

type jsonWriter struct{ out *bufio.Writer }

func (w jsonWriter) Close() error { return w.out.Flush() }

func (w jsonWriter) Write(r *Record) error {
	line, err := r.MarshalJSON()
	if err == nil {
		_, err = w.out.Write(append(line, '\n'))
	}
	return err
}

// NewCSV returns a writer of one row per point and metric, at full precision.
func NewCSV(w io.Writer, columns []Column) Writer {
	c := &csvWriter{out: bufio.NewWriterSize(w, 1<<16)}
	c.columns, c.compares, c.hasAt = keyColumns(columns), hasColumn(columns, BaselineColumn), hasColumn(columns, AtColumn)
	header := []byte("point,")
	for _, column := range c.columns {
		header = append(appendCell(header, column.Key), ',')
	}
	header = append(header, "metric,unit,estimate,ci_low,ci_high,model,verdict,slots,seed"...)
	if c.compares {
		header = append(header, ",baseline,baseline_estimate,percent,percent_low,percent_high,outcome"...)
	}
	if c.hasAt {
		header = append(header, ","+AtColumn...)
	}
	// A bufio.Writer keeps its first error for Write and Close to return.
	_, _ = c.out.Write(append(header, '\n'))
	return c
}

// keyColumns leaves out those that only mark a kind of record.
func keyColumns(columns []Column) []Column {
	return slices.DeleteFunc(slices.Clone(columns), func(c Column) bool { return c.Key == BaselineColumn || c.Key == AtColumn })
}

func hasColumn(columns []Column, key string) bool {
	return slices.ContainsFunc(columns, func(c Column) bool { return c.Key == key })
}

func appendNumbers(b []byte, numbers ...*float64) []byte {
	for _, v := range numbers {
		b = append(b, ',')
		if v != nil {
			b = units.Append(b, *v)
		}
	}
	return b
}

type csvWriter struct {
	out      *bufio.Writer
	columns  []Column
	compares bool
	hasAt    bool
	rows     []byte
}

func (w *csvWriter) Close() error { return w.out.Flush() }

func (w *csvWriter) Write(r *Record) error {
	head := []byte(r.Point.String() + ",")
	for _, column := range w.columns {
		if p := r.cell(column.Key, w.columns); p.Numeric && !strings.HasPrefix(p.Text, "[") {
			head = append(head, p.Text...)
		} else {
			head = appendCell(head, p.Text)
		}
		head = append(head, ',')
	}
	tail := ",,"
	if r.Slots > 0 {
		tail = "," + strconv.FormatInt(r.Slots, 10) + "," + strconv.FormatUint(r.Seed, 10)
	}
	b := w.rows[:0]
	for _, m := range r.Metrics {
		name, at, _ := strings.Cut(string(m.Name), "@")
		if !w.hasAt {
			name = string(m.Name)
		}
		b = append(append(appendCell(append(b, head...), name), ','), r.unit(m.Name)...)
		b = appendNumbers(b, m.Estimate, m.Low, m.High, m.Model)
		b = append(appendCell(append(b, ','), string(m.Verdict)), tail...)
		if c := m.Change; c != nil && w.compares {
			b = appendNumbers(appendCell(append(b, ','), r.About), &c.Baseline, c.Percent, c.Low, c.High)
			b = append(append(b, ','), c.Outcome...)
		} else if w.compares {
			b = append(b, ",,,,,,"...)
		}
		if w.hasAt {
			b = append(append(b, ','), at...)
		}
		b = append(b, '\n')
	}
	w.rows = b
	_, err := w.out.Write(b)
	return err
}

// appendCell quotes text as RFC 4180 asks, and keeps it from being a formula.
// Semicolons and tabs are quoted too, since they split cells in some locales.
func appendCell(b []byte, text string) []byte {
	text = textio.Inert(text)
	if strings.ContainsAny(text, ",;\"\t\r\n") {
		text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return append(b, text...)
}
