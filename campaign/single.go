package campaign

import (
	"context"
	"errors"
	"fmt"
	"runtime"

	"github.com/osasim/osasim/analytic"
	"github.com/osasim/osasim/campaign/internal/estimate"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/campaign/internal/predict"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
	"github.com/osasim/osasim/traffic"
)

// Simulate runs one point on all cores, and gives the model's value beside each estimate.
//
// To use your own PU traffic in place of the pu keys, pass one model for all
// channels, or one for each. The MAC then has no model value, and the record's
// Point does not cover the traffic. With the energy detector, set Activity to match,
// since slots are laid out for the mean length of the reports.
func Simulate(ctx context.Context, p scenarios.Params, pus ...traffic.Model) (*results.Record, error) {
	resolved, err := resolveParams(p)
	if err != nil {
		return nil, err
	}
	if len(pus) > 1 && len(pus) != p.Channels {
		return nil, fmt.Errorf("there are %d PU models for %d channels; give one, or one for each", len(pus),
			p.Channels)
	}
	if len(pus) > 0 {
		resolved.UseModels(pus)
	}
	if conflict := checkMemory(new(Options), resolved); conflict != nil {
		return nil, conflict
	}
	s, err := estimate.New(resolved)
	if err != nil {
		return nil, err
	}
	if err := s.Run(ctx, estimate.NewPool(runtime.GOMAXPROCS(0)), nil); err != nil {
		return nil, err
	}
	r := simulatedRecord(resolved, 0, s.Result())
	r.Judge(1)
	return r, nil
}

// Solve gives the analytical model's values for one point.
func Solve(p scenarios.Params) (*results.Record, error) {
	resolved, err := resolveParams(p)
	if err != nil {
		return nil, err
	}
	return solvedRecord(resolved, 0), nil
}

// Network returns the analytical model of a point's MAC, for instance to ask for
// its Distribution.
func Network(p scenarios.Params) (analytic.Network, error) {
	resolved, err := resolveParams(p)
	if err != nil {
		return analytic.Network{}, err
	}
	if !predict.HasChain(resolved) {
		return analytic.Network{}, errors.New("the model has no chain for this protocol, access scheme or classes")
	}
	return predict.Network(resolved), nil
}

func resolveParams(p scenarios.Params) (*point.Point, error) {
	params, err := scenarios.NewPoint(p)
	if err != nil {
		return nil, err
	}
	return (&point.Resolver{Dir: "."}).Resolve(params)
}
