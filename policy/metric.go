package policy

import (
	"github.com/osasim/osasim/internal/metrics"
	"github.com/osasim/osasim/internal/registry"
)

// A Metric is a quantity that a protocol or an agent measures for itself. It gets an interval, and works wherever a
// built-in one does.
type Metric struct {
	// Name is such as "energy". Label goes on an axis.
	Name, Label, Unit string
	// Per is what a count is divided by: "slot", which is the default, "packet" for those that ended, or the name of
	// another count of the definition.
	Per string
	// Observed makes it the mean of values, with the percentiles NAME_p50, NAME_p95 and NAME_p99. The values are 0 or
	// more. They must be whole unless Step is set, to which the percentiles are then rounded.
	Observed bool
	Step     float64
}

// A Meter takes the measurements of one node.
type Meter interface {
	Count(m *Metric, amount float64)
	Observe(m *Metric, value float64)
}

// An AgentDefinition declares an agent, with more than [RegisterAgent] can say.
type AgentDefinition struct {
	Name string
	// One of these is called for each node of each replica.
	New      func(Radio) Agent
	NewActor func(Radio) Actor
	Metrics  []*Metric
	// Learns says that it never settles. It then needs run.horizon, and run.precision applies to its regret too.
	Learns bool
}

// DefineAgent is [RegisterAgent] for a whole definition. It also panics if a metric is not sound.
func DefineAgent(d AgentDefinition) {
	p := registry.Policy{Registered: true, Learns: d.Learns}
	for _, m := range d.Metrics {
		if m.Per == "packet" {
			panic("policy: an agent has no packets; count " + m.Name + " per slot, or per a count of its own")
		}
		p.Metrics = append(p.Metrics, metrics.Own(*m))
	}
	if err := metrics.Declare(p.Metrics); err != nil {
		panic("policy: " + err.Error())
	}
	declare(d.Name, declaration{Policy: p, agent: d.New, actor: d.NewActor})
}
