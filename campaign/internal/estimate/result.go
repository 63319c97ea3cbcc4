package estimate

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/osasim/osasim/batchmeans"
	"github.com/osasim/osasim/internal/metrics"
	"github.com/osasim/osasim/internal/remark"
	"github.com/osasim/osasim/results"
)

// A Result is what a simulation has found.
type Result struct {
	Slots      int64 // measured, over all replicas
	Warmup     int64 // per replica
	Replicas   int
	Estimates  []Estimate
	Warnings   []remark.Remark
	Notes      []remark.Remark
	Fault      string  // says which input missed its known mean, if one did
	Light      bool    // the MAC was seen to be able to carry the load
	Overloaded bool    // it was seen not to
	Undecided  bool    // neither was seen, and the queues stayed short
	Capped     bool    // a much longer run is not allowed
	Cost       float64 // of the run, as a share of the automatic cap, or of run.max_slots if that is higher
}

// An Estimate is a metric with its interval. Nil marks an end that is not known.
type Estimate struct {
	Name             results.MetricName
	Value, Low, High *float64

	// The metric is offset + scale·ratio.
	ratio         batchmeans.Interval
	offset, scale float64
	trusted       bool
	// Or it is no ratio, and only the ends of its interval are known.
	confidence, freedom float64
}

func (e *Estimate) byEnds(batches int, confidence float64) {
	e.freedom, e.confidence = float64(max(1, batches-1)), confidence
}

// Test holds an exact value against an estimate with an interval. The chance is that of
// so large a gap if the value is right, or nil if the run cannot tell.
func (e Estimate) Test(truth float64) (inside bool, chance *float64) {
	if e.freedom > 0 {
		return e.testByEnds(truth)
	}
	// The slack is for rounding, where the interval of a constant has no width.
	slack := 1e-11 * math.Abs(truth)
	inside = truth >= *e.Low-slack && truth <= *e.High+slack
	constant := e.scale == 0 || *e.High-*e.Low <= slack && e.ratio.Need == 0
	switch {
	case constant && inside:
		return true, new(1.0)
	case constant:
		return false, new(0.0)
	case e.trusted:
		return inside, new(e.ratio.PValue((truth - e.offset) / e.scale))
	}
	return inside, nil
}

func (e Estimate) testByEnds(truth float64) (inside bool, chance *float64) {
	inside = truth >= *e.Low && truth <= *e.High
	half, law := max(*e.High-*e.Value, *e.Value-*e.Low), distuv.StudentsT{Sigma: 1, Nu: e.freedom}
	if e.trusted && half > 0 {
		chance = new(2 * law.CDF(-min(1e100, math.Abs(truth-*e.Value)/half*law.Quantile((1+e.confidence)/2))))
	}
	return inside, chance
}

// A resultBuilder reads the metrics off a finished simulation, and notes what is wrong with them.
type resultBuilder struct {
	*member
	Result
	network *member
	settled bool
	need    int64                                // slots that the least trustworthy interval calls for
	unmet   map[requirement][]results.MetricName // the metrics that have met too few of their inputs
}

// Result may be called once Run has returned nil.
func (s *Simulation) Result() Result { return s.members[0].result().Result }

func (m *member) result() *resultBuilder {
	run := m.of.experiment
	b := &resultBuilder{member: m, network: m, Result: Result{
		Slots: run.Measured(), Replicas: len(m.replicas), Estimates: make([]Estimate, 0, len(m.measures)+4),
		Light: m.load.state == light, Capped: run.Measured() >= m.limit()*3/4,
		Cost: float64(run.Measured()) / float64(max(m.defaultCap(), m.limit())),
	}}
	b.Warmup, b.settled = run.Warmup()
	if m.Transient() {
		b.Replicas = int(b.Slots / int64(*m.Horizon))
	}
	b.readAll(0, m.Nodes)
	first := 0
	for _, b.member = range m.classes {
		b.readAll(first, first+b.Size)
		first += b.Size
	}
	b.member = m
	b.checkLength()
	if m.Queued() {
		b.checkLosses()
	}
	b.checkConduct()
	b.checkTarget()
	return b
}

// readAll reads the metrics of the network or of a class, which is that range of nodes.
func (b *resultBuilder) readAll(from, to int) {
	if b.Queued() && b.classes == nil && !b.Transient() && !b.Traits.Controller {
		b.checkLoad()
	}
	first := len(b.Estimates)
	for _, measure := range b.measures {
		if b.read(measure) && measure.observed != nil && (measure.observed.histogram > 0 || b.hasPercentiles()) {
			b.readPercentiles(measure, b.Estimates[len(b.Estimates)-1].trusted)
		}
	}
	if b.Measures(metrics.Named(string(results.Fairness))) && !b.Transient() && to-from > 1 {
		// With no interval to show its noise, the index needs several packets from each node.
		e, ok := fairness(b.network.replicas, from, to, b.of.plan.Confidence)
		e.trusted = b.need == 0 && b.settled
		if ok && (e.Low != nil || b.total()[colEnded] >= 10*float64(to-from)) {
			b.Estimates = append(b.Estimates, e)
		}
	}
	need := b.need // Among so many shares, one would look correlated by chance. The means have judged the length.
	if b.shares == nil {
		b.shares = b.withDeadlines(b.distribution())
	}
	for _, measure := range b.shares {
		b.read(measure)
	}
	b.need, b.Overloaded = need, b.Overloaded || b.overloaded()
	for i := first; i < len(b.Estimates); i++ {
		b.Estimates[i].Name = b.Estimates[i].Name.Of(b.Class)
	}
}

func (b *resultBuilder) read(m measure) bool {
	met := b.meets(m.name, m.needs)
	v, ok := b.estimate(m.ratio)
	b.need = max(b.need, v.Need)
	if v.Stray != "" {
		b.reportFault(v.Stray)
	}
	if !ok {
		if b.isTarget(m.name) {
			b.warn(remark.Imprecise, "the run saw nothing from which to estimate %s; raise %s", m.name, b.lengthKey())
		}
		return false
	}
	least := 0.0
	if m.signed != nil && m.signed(b.total()) {
		least = math.Inf(-1)
	}
	scaled := func(x float64) *float64 { return new(min(max(m.offset+m.scale*max(x, least), least), m.most)) }
	e := Estimate{
		Name: m.name, Value: scaled(v.Estimate), ratio: v, offset: m.offset, scale: m.scale,
		trusted: v.Need == 0 && b.settled && met,
	}
	if v.Batches >= 2 {
		e.Low, e.High = scaled(v.Low), scaled(v.High)
		if m.scale < 0 {
			e.Low, e.High = e.High, e.Low
		}
	}
	b.Estimates = append(b.Estimates, e)
	if b.isTarget(m.name) && len(b.of.members) == 1 {
		b.checkPrecision(m.name, v)
	}
	return true
}
