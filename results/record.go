// Package results holds what osasim finds for a point, and writes it as a table,
// CSV or JSON.
package results

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/osasim/osasim/internal/remark"
	"github.com/osasim/osasim/internal/textio"
)

// A PointID is a stable hash of a point's parameters.
type PointID uint64

func (id PointID) String() string { return fmt.Sprintf("%016x", uint64(id)) }

// MarshalText gives 16 hexadecimal digits.
func (id PointID) MarshalText() ([]byte, error) { return []byte(id.String()), nil }

// UnmarshalText reads what MarshalText gives.
func (id *PointID) UnmarshalText(text []byte) error {
	v, err := strconv.ParseUint(string(text), 16, 64)
	*id = PointID(v)
	return err
}

// A Record is everything that is known of one point.
type Record struct {
	Point   PointID
	Engine  int    // changes whenever the same point would give other digits
	Version string // of the program
	Capture string // SHA-256 of a replayed capture
	Rank    int    // among the designs that optimize found for a point, from 1

	Seed     uint64
	Slots    int64 // measured, over all replicas; 0 if nothing was simulated
	Warmup   int64 // slots that each replica discarded
	Replicas int

	Params   []Param
	Metrics  []Metric
	Warnings []string // each with its remedy
	Notes    []string // how to read the result, where nothing is wrong with it
	// Fault says which of the simulation's draws missed its known mean by more than chance
	// allows, if any did. It counts as a disagreement.
	Fault string

	// Question is set on the record of a comparison, a search, or a check of the user's own curve.
	// About then gives the baseline, what the search did, or where the curve's row is.
	Question Question
	About    string

	Internal remark.Annex // for osasim itself
}

// A Question is what a record answers, beyond the metrics of a point.
type Question string

// The questions.
const (
	Compare     Question = "compare"     // each metric is the point's less the baseline's
	Optimize    Question = "optimize"    // the point is the best design that a search found
	Against     Question = "against"     // the model's values are the user's own
	Within      Question = "within"      // the model's approximate throughput is judged to the tolerance that About gives
	Sensitivity Question = "sensitivity" // each metric is a Sobol index of that metric, and has no unit
)

// A Change is what a comparison adds to a metric's difference.
type Change struct {
	Baseline float64
	// Percent and its interval are nil if the baseline is 0.
	Percent, Low, High *float64
	Outcome            Outcome
}

// An Outcome says how a metric compares with the baseline's.
type Outcome string

// The outcomes.
const (
	Higher    Outcome = "higher"
	Lower     Outcome = "lower"
	Equal     Outcome = "equal" // to within the precision
	Undecided Outcome = "undecided"
)

// A Param is a scenario key with its value.
type Param struct {
	Key  string
	Text string
	// Numeric says that Text is a number or a list of numbers, in the key's unit.
	Numeric bool
}

// A Metric is one quantity, by simulation and by the model. Nil marks what does not apply.
type Metric struct {
	Name     MetricName
	Estimate *float64
	Low      *float64
	High     *float64
	Model    *float64
	Verdict  Verdict
	// PValue is the chance of so large a gap if the model is right. It is nil when
	// the model is approximate, or the run too short to judge it.
	PValue *float64
	Change *Change // in a comparison
}

// A Verdict says how the model compares with the simulation.
type Verdict string

// The verdicts.
const (
	Inside      Verdict = "inside"      // the model's value is in the interval
	Outside     Verdict = "outside"     // it is not, which at 90% happens to one in ten
	Disagrees   Verdict = "disagrees"   // it is too far out for chance
	Approximate Verdict = "approximate" // the model does not describe this point exactly
)

// Metric returns the metric of that name, which is empty if the record has none.
func (r *Record) Metric(name MetricName) Metric {
	if i := slices.IndexFunc(r.Metrics, func(m Metric) bool { return m.Name == name }); i >= 0 {
		return r.Metrics[i]
	}
	return Metric{}
}

// unit is that of a metric in this record.
func (r *Record) unit(name MetricName) string {
	if r.Question == Sensitivity {
		return ""
	}
	return name.Unit()
}

// Param returns the value of a key, which is empty if the record has none.
func (r *Record) Param(key string) Param {
	for _, p := range r.Params {
		if p.Key == key {
			return p
		}
	}
	switch key {
	case RankColumn:
		if r.Rank > 0 {
			return Param{key, strconv.Itoa(r.Rank), true}
		}
	case CaptureColumn:
		return Param{Key: key, Text: r.Capture}
	case BaselineColumn:
		if r.Question == Compare {
			return Param{Key: key, Text: r.About}
		}
	}
	// A law's parameter stands in the law's text.
	if law, name, ok := strings.Cut(key, "_law."); ok {
		if _, rest, ok := strings.Cut(r.Param(law+"_law").Text, ", "+name+": "); ok {
			return Param{key, rest[:max(0, strings.IndexAny(rest, ",}"))], true}
		}
	}
	return Param{}
}

// cell is the value of a key, as it stands among these columns.
func (r *Record) cell(key string, columns []Column) Param {
	p := r.Param(key)
	p.Text = textio.WithoutColumns(key, p.Text, func(key string) bool { return hasColumn(columns, key) })
	return p
}

// shown is cell for people. Where a column shows that the PUs come from a replay or a pool, the default of pu.activity
// would pass for their activity, and is left out.
func (r *Record) shown(key string, columns []Column) Param {
	replaces := func(source string) bool {
		return hasColumn(columns, source) && cmp.Or(r.Param(source).Text, "none") != "none"
	}
	if key == "pu.activity" && (replaces("pu.trace") || replaces("pu.arrival_rate")) {
		return Param{Key: key}
	}
	return r.cell(key, columns)
}

// A Column is a key that tells the points of a campaign apart.
type Column struct {
	Key   string `json:"key"`
	Label string `json:"label"`
	Unit  string `json:"unit"`
}

// Columns that are fields of the record, and not scenario keys.
const (
	RankColumn    = "rank"
	CaptureColumn = "capture"
	// LimitColumn is the limit of a search, where a constraint lists several.
	LimitColumn = "limit"
	// BaselineColumn marks a comparison. In CSV it comes last, with the columns of a [Change].
	BaselineColumn = "baseline"
	// AtColumn marks distributions. In CSV it comes last, with the value that a share is at or below.
	AtColumn = "at"
	// KeyColumn and IndexColumn say which Sobol index a record holds: of which key, and "first" or "total".
	KeyColumn   = "key"
	IndexColumn = "index"
)

// campaignLevel is the chance that a correct campaign shows any Disagrees.
const campaignLevel = 0.001

// Judge marks the metrics that disagree with the model, as one record in a
// campaign of that many points. Each point gets an equal share of the campaign's
// false-alarm rate of 0.1%, and divides it among its comparisons (Bonferroni).
func (r *Record) Judge(points int) {
	comparisons := 0
	for _, m := range r.Metrics {
		if m.PValue != nil {
			comparisons++
		}
	}
	for i, m := range r.Metrics {
		if m.PValue != nil && m.Verdict == Outside && *m.PValue*float64(comparisons*points) < campaignLevel {
			r.Metrics[i].Verdict = Disagrees
		}
	}
}
