// Package predict solves one point: it sets up the chains, and says whether the
// model is exact there.
//
// It knows nothing of the engine.
package predict

import (
	"slices"

	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/internal/remark"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

// A Result is what the model has to say of a point.
type Result struct {
	Predictions []Prediction
	// Overload, if set, says that the load is more than the MAC can carry. The first
	// Saturated predictions are then those of the saturated network.
	Overload        remark.Remark
	NearOverload    remark.Remark // says so for a run in which the queues have stayed short
	Saturated       int
	Warnings, Notes []remark.Remark
	// Lacks names what the MAC has that no chain comes near, if anything.
	Lacks string
}

// A Prediction is the model's value of one metric.
type Prediction struct {
	Name  results.MetricName
	Value float64
	Exact bool
}

func (r *Result) add(name results.MetricName, value float64, exact bool) {
	r.Predictions = append(r.Predictions, Prediction{name, value, exact})
}

// Find returns the prediction of a metric, if there is one.
func (r *Result) Find(name results.MetricName) (Prediction, bool) {
	i := slices.IndexFunc(r.Predictions, func(p Prediction) bool { return p.Name == name })
	if i < 0 {
		return Prediction{}, false
	}
	return r.Predictions[i], true
}

// A solver is the analytical side of one model.
type solver struct {
	keys    point.Keys // that it has been taught
	isExact func(*point.Point) bool
	solve   func(*Result, *point.Point)
}

// A model that is not here has no values for its nodes.
var solvers = map[scenarios.Model]solver{
	scenarios.Microscopic:   chainSolver,
	scenarios.Macroscopic:   chainSolver,
	scenarios.Calls:         callsSolver,
	scenarios.Decentralized: decentralizedSolver,
}

// unknownKey names what the point uses and a solver has not been taught, if anything.
func unknownKey(p *point.Point, known point.Keys) string {
	key := p.Beyond(known)
	for _, s := range p.Settings {
		if s.Key == key && !s.Numeric && len(s.Text) < 20 && key != "classes" {
			return key + ": " + s.Text
		}
	}
	return key
}

// MayBeExact reports whether the point's main metrics can have exact values.
func MayBeExact(p *point.Point) bool {
	s, ok := solvers[p.Model]
	return !p.HasMAC() || ok && p.Beyond(s.keys) == "" && s.isExact(p)
}

func (r *Result) solveNodes(p *point.Point) {
	s, ok := solvers[p.Model]
	r.Lacks = "model: " + string(p.Model)
	if ok {
		r.Lacks = unknownKey(p, s.keys)
	}
	if r.Lacks == "" {
		s.solve(r, p)
	}
	r.Saturated = len(r.Predictions)
}

// HasMeasuredError reports whether the point's throughput can have a value whose error is known, if not exactly.
func HasMeasuredError(p *point.Point) bool {
	return p.Traits.Protocols && lacks(p) == "" && !p.Queued() && !p.Quality.Uneven && p.PacketLaw.Memoryless() &&
		p.Analysis != scenarios.Paper
}

// Solve gives the values that the model has for a point.
func Solve(p *point.Point) Result {
	r, known := Result{Predictions: make([]Prediction, 0, 12)}, p.PUs.KnownActivity
	if p.HasMAC() && (known || p.Uses("pu.process") || p.PUs.Periods != nil) {
		r.solveNodes(p)
		r.checkSlot(p)
	}
	if known {
		r.add(results.PUActivity, p.PUs.MeanActivity(0), true)
	}
	if p.Detections == nil {
		r.add(results.Detection, p.Quality.Detection, true)
	}
	if p.FixesAlarms() {
		r.add(results.MissProbability, p.Quality.Miss, true)
	}
	if p.FalseAlarms == nil {
		r.add(results.FalseAlarm, p.Quality.FalseAlarm, true)
	}
	if p.Cooperates() {
		// Uneven groups report at unequal length, which matters when the channels differ.
		even := !p.UnevenGroups() && (p.Groups == 1 || len(p.LinearSNRs()) == 1) || p.PUs.Alike()
		r.add(results.ReportBits, p.Quality.ReportBits, even && known)
		r.add(results.QuietTime, p.Quality.QuietTime, even && known)
	}
	return r
}

func (r *Result) lacksValue(err error) {
	r.Warnings = append(r.Warnings, remark.New(remark.NoModel, "the model has no value for the MAC: %s; rely on the simulation",
		err.Error()))
}
