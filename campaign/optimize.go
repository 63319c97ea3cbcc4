package campaign

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/campaign/internal/predict"
	"github.com/osasim/osasim/campaign/internal/search"
	"github.com/osasim/osasim/internal/units"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

// A rankedDesign is one of the best of a point, from 1.
type rankedDesign struct {
	predict.Design
	rank int
}

// apply does nothing for a nil design.
func (d *rankedDesign) apply(p *scenarios.Params) {
	if d != nil {
		p.Detector, p.Kappa, p.Groups, p.ObserveTime = scenarios.EnergyDetector, d.Kappa, d.Groups, d.ObserveTime
	}
}

// designID keeps a design's record, which has more metrics, apart from that of a
// plain run of the same parameters. Their digits are the same.
func designID(id results.PointID, rank int) results.PointID {
	return derivedID("%s design %d", id, rank)
}

// startingDesigns is how many of the model's choices of κ and the groups a simulation chooses among, at least.
const startingDesigns = 6

// designQuestions returns the model's best designs of a point, or a search that starts from them.
func (c *Campaign) designQuestions(ctx context.Context, index int32) (questions []question, err error) {
	plainest := rankedDesign{Design: predict.Design{Kappa: 1, Groups: 1, ObserveTime: 1}}
	params, err := c.scenario.Point(int(index), plainest.apply)
	if err != nil {
		return nil, err
	}
	p, err := c.resolver.Traffic(params)
	if err != nil {
		return nil, err
	}
	if predict.DescribesTraffic(p) {
		best, err := predict.BestDesigns(ctx, p, c.options.Designs)
		for i, d := range best {
			questions = append(questions, metricsOf{design: &rankedDesign{d, i + 1}})
		}
		return questions, err
	}
	best, err := c.bestForTheLaws(ctx, index, p, c.options.Designs+startingDesigns-1)
	if err != nil {
		return nil, err
	}
	sample := 1 / (p.Bandwidth * float64(p.RadioChannels))
	var fusion search.Variable
	samples := search.Variable{Low: math.Inf(1), Whole: true, Setting: func(samples float64) string {
		return "sensing.observe_time=" + units.Format(samples/(p.Bandwidth*float64(p.RadioChannels))) + "us"
	}}
	for _, d := range best {
		fusion.Choices = append(fusion.Choices, []string{
			"sensing.detector=energy", fmt.Sprint("sensing.kappa=", d.Kappa), fmt.Sprint("sensing.groups=", d.Groups),
		})
		samples.Low = min(samples.Low, max(1, math.Floor(d.ObserveTime/sample/4)))
		samples.High = max(samples.High, math.Ceil(4*d.ObserveTime/sample))
	}
	g := &goal{
		Problem:   search.Problem{Goal: string(results.Throughput), Variables: []search.Variable{fusion, samples}},
		objective: quantity{metric: results.Throughput},
	}
	q, err := c.newSearch(g, index, min(len(best), c.options.Designs))
	return []question{q}, err
}

// bestForTheLaws ranks designs by the model of the point's own PU laws. That is too slow to try all designs, so it
// is given the leaders of the quickest chain.
func (c *Campaign) bestForTheLaws(ctx context.Context, index int32, p *point.Point, count int) ([]predict.Design, error) {
	const leadersPerDesign = 3
	designs, err := predict.BestDesigns(ctx, p, leadersPerDesign*count)
	throughput := map[predict.Design]float64{}
	for _, d := range designs {
		if designed, err := c.resolve(index, &rankedDesign{Design: d}); err == nil && predict.HasMeasuredError(designed) {
			model := predict.Solve(designed)
			found, _ := model.Find(results.Throughput)
			throughput[d] = found.Value
		}
	}
	slices.SortStableFunc(designs, func(a, b predict.Design) int { return cmp.Compare(throughput[b], throughput[a]) })
	return designs[:min(count, len(designs))], err
}
