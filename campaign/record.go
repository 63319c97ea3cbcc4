package campaign

import (
	"fmt"
	"slices"

	"github.com/osasim/osasim/campaign/internal/estimate"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/campaign/internal/predict"
	"github.com/osasim/osasim/internal/metrics"
	"github.com/osasim/osasim/internal/remark"
	"github.com/osasim/osasim/internal/version"
	"github.com/osasim/osasim/results"
)

// solvedRecord is the record of the model alone. The rank is 0 unless the optimiser chose the point.
func solvedRecord(p *point.Point, rank int) *results.Record {
	model := predict.Solve(p)
	r := modelRecord(p, rank, model)
	if model.Lacks != "" {
		warn(r, remark.New(remark.NoModel, "the model does not cover %s, so it has no throughput; use run", model.Lacks))
	} else if p.Queued() && model.Saturated == 0 {
		warn(r, remark.New(remark.NoModel,
			"the model covers only saturated nodes, so it has no throughput or delay for this load; use run"))
	}
	return r
}

// simulatedRecord sets each estimate beside its prediction.
func simulatedRecord(p *point.Point, rank int, found estimate.Result) *results.Record {
	model := predict.Solve(p)
	if model.Overload.Text != "" && found.Light { // The model is approximate, and too gloomy.
		model.Overload, model.Predictions = remark.Remark{}, model.Predictions[model.Saturated:]
	} else if found.Undecided {
		model.Overload = model.NearOverload
	}
	r := withEstimates(modelRecord(p, rank, model), found)
	for _, w := range found.Warnings {
		if w.Kind != remark.Overload || model.Overload.Text == "" { // The model's own warning says more.
			warn(r, w)
		}
	}
	return r
}

// recordWithin also judges an approximate throughput: it passes if any value within the tolerance of it would.
func recordWithin(p *point.Point, found estimate.Result, tolerance float64) *results.Record {
	r := simulatedRecord(p, 0, found)
	i := slices.IndexFunc(found.Estimates, func(e estimate.Estimate) bool { return e.Name == results.Throughput })
	if m := metricOf(r, results.Throughput); i >= 0 && m.Verdict == results.Approximate && m.Low != nil {
		r.Question, r.About = results.Within, fmt.Sprintf("%.6g%%", 100*tolerance)
		judge(m, found.Estimates[i], min(max(*m.Estimate, *m.Model*(1-tolerance)), *m.Model*(1+tolerance)))
	}
	return r
}

func withEstimates(r *results.Record, found estimate.Result) *results.Record {
	r.Slots, r.Warmup, r.Replicas, r.Fault = found.Slots, found.Warmup, found.Replicas, found.Fault
	note(r, found.Notes...)
	for _, e := range found.Estimates {
		m := metricOf(r, e.Name)
		m.Estimate, m.Low, m.High = e.Value, e.Low, e.High
		if m.Low != nil && m.Model != nil && m.Verdict != results.Approximate {
			judge(m, e, *m.Model)
		}
	}
	return r
}

func judge(m *results.Metric, e estimate.Estimate, truth float64) {
	inside, chance := e.Test(truth)
	m.Verdict, m.PValue = results.Outside, chance
	if inside {
		m.Verdict = results.Inside
	}
}

func modelRecord(p *point.Point, rank int, model predict.Result) *results.Record {
	r := &results.Record{
		Point: namedID(p), Engine: version.Engine, Version: version.Program, Capture: p.PUs.Digest, Rank: rank, Seed: p.Seed,
		Params: make([]results.Param, len(p.Settings)), Metrics: make([]results.Metric, 0, 12),
	}
	warnings := append(p.Warnings(), model.Warnings...)
	if model.Overload.Text != "" {
		warnings = append(warnings, model.Overload)
	}
	if rank > 0 {
		r.Point = designID(r.Point, rank)
		model.AddDesign(p)
		// The optimiser takes sensing.detection for a constraint, whatever the target.
		warnings = withoutIgnored(warnings, "sensing.detection")
	}
	warn(r, warnings...)
	note(r, slices.Concat(p.PUs.Notes, model.Notes)...)
	for i, s := range p.Settings {
		r.Params[i] = results.Param(s)
	}
	for i := range model.Predictions {
		prediction := &model.Predictions[i]
		m := metricOf(r, prediction.Name)
		m.Model = &prediction.Value
		if !prediction.Exact {
			m.Verdict = results.Approximate
		}
	}
	return r
}

func warn(r *results.Record, warnings ...remark.Remark) {
	r.Warnings = append(r.Warnings, r.Internal.Add(warnings...)...)
}

func note(r *results.Record, notes ...remark.Remark) {
	r.Notes = append(r.Notes, r.Internal.Add(notes...)...)
}

// withoutIgnored takes out the warnings that some keys are ignored.
func withoutIgnored(warnings []remark.Remark, keys ...string) []remark.Remark {
	return slices.DeleteFunc(warnings, func(w remark.Remark) bool {
		return w.Kind == remark.Ignored && slices.Contains(keys, w.Subject)
	})
}

// metricOf returns the record's metric of that name, and adds it in the order of the output if need be.
func metricOf(r *results.Record, name results.MetricName) *results.Metric {
	i := slices.IndexFunc(r.Metrics, func(old results.Metric) bool { return old.Name == name })
	if i < 0 {
		rank := func(n results.MetricName) int { return metrics.Rank(string(n.Base())) }
		for i = len(r.Metrics); i > 0 && r.Metrics[i-1].Name.Class() == name.Class() && rank(r.Metrics[i-1].Name) > rank(name); {
			i--
		}
		r.Metrics = slices.Insert(r.Metrics, i, results.Metric{Name: name})
	}
	return &r.Metrics[i]
}
