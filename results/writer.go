package results

import (
	"bufio"
	"io"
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
	c := &csvWriter{out: bufio.NewWriterSize(w, 1<<16), columns: columns}
	header := []byte("point,")
	for _, column := range columns {
		header = append(appendCell(header, column.Key), ',')
	}
	// A bufio.Writer keeps its first error for Write and Close to return.
	_, _ = c.out.Write(append(header, "metric,unit,estimate,ci_low,ci_high,model,verdict,slots,seed\n"...))
	return c
}

type csvWriter struct {
	out     *bufio.Writer
	columns []Column
	rows    []byte
}

func (w *csvWriter) Close() error { return w.out.Flush() }

func (w *csvWriter) Write(r *Record) error {
	head := []byte(r.Point.String() + ",")
	for _, column := range w.columns {
		if p := r.Param(column.Key); p.Numeric && !strings.HasPrefix(p.Text, "[") {
			head = append(head, p.Text...)
		} else {
			head = appendCell(head, p.Text)
		}
		head = append(head, ',')
	}
	tail := ",,\n"
	if r.Slots > 0 {
		tail = "," + strconv.FormatInt(r.Slots, 10) + "," + strconv.FormatUint(r.Seed, 10) + "\n"
	}
	b := w.rows[:0]
	for _, m := range r.Metrics {
		b = append(append(appendCell(append(b, head...), string(m.Name)), ','), m.Name.Unit()...)
		for _, v := range [...]*float64{m.Estimate, m.Low, m.High, m.Model} {
			if b = append(b, ','); v != nil {
				b = units.Append(b, *v)
			}
		}
		b = append(appendCell(append(b, ','), string(m.Verdict)), tail...)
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
