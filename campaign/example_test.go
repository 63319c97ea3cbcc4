package campaign_test

import (
	"context"
	"fmt"
	"log"

	"github.com/osasim/osasim/campaign"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
	"github.com/osasim/osasim/traffic"
)

func ExampleSolve() {
	p := scenarios.Defaults()
	p.Control = scenarios.HCC
	r, err := campaign.Solve(p)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f Mbps\n", *r.Metric(results.Throughput).Model)
	// Output: 1.5322 Mbps
}

// radar is a PU that sweeps past for 5 slots in every 50.
type radar struct{}

func (radar) Start(r traffic.Rand) traffic.Process { return &sweep{at: int64(r.Float64() * 50)} }

type sweep struct{ at int64 }

func (s *sweep) Next() (busy bool, slots int64) {
	if s.at < 5 {
		slots, s.at = 5-s.at, 5
		return true, slots
	}
	slots, s.at = 50-s.at, 0
	return false, slots
}

func ExampleSimulate_ownProcess() {
	r, err := campaign.Simulate(context.Background(), scenarios.Defaults(), radar{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("activity %.2f, %.1f Mbps\n", *r.Metric(results.PUActivity).Estimate,
		*r.Metric(results.Throughput).Estimate)
	// Output: activity 0.10, 1.4 Mbps
}

func ExampleNetwork() {
	n, err := campaign.Network(scenarios.Defaults())
	if err != nil {
		log.Fatal(err)
	}
	states, err := n.Distribution()
	if err != nil {
		log.Fatal(err)
	}
	paused := 0.0
	for s, p := range states {
		paused += p * float64(s.Connections-s.Active)
	}
	fmt.Printf("%.4f connections are paused\n", paused)
	// Output: 0.3541 connections are paused
}
