package capture

import (
	"fmt"
	"strings"
)

// A Layout is the way in which a file arranges its samples.
type Layout string

// The layouts. The zero value asks for the layout to be recognised.
const (
	Table      Layout = "table"      // a row per instant, and a column per channel
	Long       Layout = "long"       // a row per instant and channel
	Transposed Layout = "transposed" // a row per channel
	Frames     Layout = "frames"     // each row is a stretch of one channel
	Events     Layout = "events"     // a row per busy period
	Sweeps     Layout = "sweeps"     // of rtl_power and the like; always recognised, and never asked for
)

// A Reading says how a file was understood. [Options] can override each part.
type Reading struct {
	Layout Layout
	// Columns says what each column that holds no levels was taken for.
	Columns []string
	// Binary says that the values are all 0 or 1.
	Binary bool
}

func (r *Reading) column(format string, args ...any) {
	r.Columns = append(r.Columns, fmt.Sprintf(format, args...))
}

// Describe says in a line or two how the file was read.
func (c *Capture) Describe() string {
	r := &c.Reading
	columns := r.Columns
	if len(columns) > 8 {
		columns = append(columns[:7:7], fmt.Sprintf("%d more columns are left out", len(columns)-7))
	}
	layout := map[Layout]string{
		Table: "a table with a row per instant", Long: "long rows, one per instant and channel",
		Transposed: "transposed, with a row per channel", Frames: "frames, each row a stretch of one channel",
		Events: "events, a row per busy period", Sweeps: "sweeps in the format of rtl_power",
	}[r.Layout]
	text := "Read as " + strings.Join(append([]string{layout}, columns...), "; ") + "."
	switch splits := c.Threshold >= 0 && c.Threshold < 1; {
	case r.Layout == Events && c.below:
		return text + "\nThe events are the idle periods."
	case r.Layout == Events:
		return text
	case r.Binary && splits && c.below:
		return text + "\n0 is busy, and 1 is free."
	case r.Binary && splits:
		return text + "\n1 is busy; if 1 means free, give --busy below."
	case c.below:
		return text + fmt.Sprintf("\nValues of %g or below are busy.", c.Threshold)
	}
	return text + fmt.Sprintf("\nValues above %g are busy.", c.Threshold)
}
