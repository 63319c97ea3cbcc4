package steer

import (
	"fmt"
	"math"
	"runtime"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/osasim/osasim/batchmeans"
	"github.com/osasim/osasim/campaign/internal/estimate"
	"github.com/osasim/osasim/results"
)

// An evaluation sets the episode so far beside those of the built-in policies, on the same PUs.
type evaluation struct {
	Slots    int64    `json:"slots"`
	Rows     []row    `json:"rows"`
	Warnings []string `json:"warnings"`
}

// A row's differences are the agent's value less the policy's. With one replica there are no intervals.
type row struct {
	Policy         string             `json:"policy"`
	Metric         results.MetricName `json:"metric"`
	Unit           string             `json:"unit"`
	Estimate       *float64           `json:"estimate"`
	Low            *float64           `json:"ci_low"`
	High           *float64           `json:"ci_high"`
	Difference     *float64           `json:"difference"`
	DifferenceLow  *float64           `json:"difference_low"`
	DifferenceHigh *float64           `json:"difference_high"`
}

const agentName = "agent"

func delivered(e estimate.Stepper) (slots float64) {
	for _, n := range e.Delivered() {
		slots += float64(n)
	}
	return slots
}

// deliveredBy runs a built-in policy through the episode, in each replica.
func (s *Session) deliveredBy(policy string) []float64 {
	slots, workers := make([]float64, len(s.replicas)), runtime.GOMAXPROCS(0)
	var all sync.WaitGroup
	for first := range workers {
		all.Go(func() {
			for i := first; i < len(slots); i += workers {
				engine := s.start(s.name(i), policy, nil)
				for range s.slots {
					engine.Step()
				}
				slots[i] = delivered(engine)
			}
		})
	}
	all.Wait()
	return slots
}

func (s *Session) evaluate() evaluation {
	p, e, own := s.point, evaluation{Slots: s.slots, Warnings: []string{}}, make([]float64, len(s.replicas))
	for i, r := range s.replicas {
		own[i] = delivered(r.engine)
	}
	policies := []string{agentName, "random", "myopic"}
	if p.Nodes <= p.Channels {
		policies = append(policies, "rho-rand", "mctopm")
	}
	needed := 30.0 // replicas for a t interval
	interval := func(slots []float64, offset, scale float64) (mid, low, high *float64) {
		v := batchmeans.Independent(slots, p.Confidence)
		if skew := stat.Skew(slots, nil); v.StdErr > 0 && len(slots) > 2 {
			needed = max(needed, 25*skew*skew) // Cochran's rule
		}
		mid = new(offset + scale*v.Estimate)
		if len(slots) < 2 {
			return mid, nil, nil
		}
		return mid, new(offset + min(scale*v.Low, scale*v.High)), new(offset + max(scale*v.Low, scale*v.High))
	}
	for _, policy := range policies {
		slots := own
		if policy != agentName {
			slots = s.deliveredBy(policy)
		}
		add := func(name results.MetricName, offset, scale float64) {
			r := row{Policy: policy, Metric: name, Unit: name.Unit()}
			r.Estimate, r.Low, r.High = interval(slots, offset, scale)
			if policy != agentName {
				lead := floats.SubTo(make([]float64, len(own)), own, slots)
				r.Difference, r.DifferenceLow, r.DifferenceHigh = interval(lead, 0, scale)
			}
			e.Rows = append(e.Rows, r)
		}
		add(results.Throughput, 0, p.Layout.Share*p.Capacity/float64(s.slots))
		add(results.Regret, p.BestDelivered()*float64(s.slots), -1)
	}
	if float64(len(own)) < needed {
		e.Warnings = append(e.Warnings, fmt.Sprintf("%d replicas are too few to trust all these intervals; give %.0f or more",
			len(own), math.Ceil(needed)))
	}
	return e
}
