package campaign_test

import (
	"context"
	"fmt"
	"log"

	"github.com/osasim/osasim/campaign"
	"github.com/osasim/osasim/policy"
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

// frames is 2 slots three times in four, and else 14.
type frames struct{}

func (frames) Mean() float64 { return 5 }

func (frames) Draw(r traffic.Rand) int64 {
	if r.Float64() < 0.75 {
		return 2
	}
	return 14
}

// Residual is what is left of a period met at random. Short ones fill 1.5 of every 5 busy slots.
func (frames) Residual(r traffic.Rand) int64 {
	length := 14.0
	if r.Float64() < 1.5/5 {
		length = 2
	}
	return 1 + int64(r.Float64()*length)
}

func ExampleSimulate_ownLaw() {
	idle, err := traffic.Spec{Family: traffic.Geometric}.Law(45)
	if err != nil {
		log.Fatal(err)
	}
	p := scenarios.Defaults()
	p.Scheme = scenarios.B1S1

	r, err := campaign.Simulate(context.Background(), p, traffic.OnOff{Busy: frames{}, Idle: idle})
	if err != nil {
		log.Fatal(err)
	}
	m := r.Metric(results.Throughput)
	fmt.Printf("PU activity %.2f, throughput %.1f Mbps\n",
		*r.Metric(results.PUActivity).Estimate, *m.Estimate)
	// Output: PU activity 0.10, throughput 1.2 Mbps
}

// recent takes the channel that has been free most of late. It keeps each one's free rounds, which fade.
type recent []float64

func (r recent) Hear(free policy.Channels) {
	for c := range r {
		r[c] *= 0.99
		if free.Has(c) {
			r[c]++
		}
	}
}

func (r recent) Narrow(from policy.Channels) { from.KeepBest(func(c int) float64 { return r[c] }) }

func ExampleSimulate_ownPolicy() {
	policy.Register("recent", func(n policy.Network) policy.Policy { return make(recent, n.Channels) })
	p := scenarios.Defaults()
	p.ChannelChoice, p.Nodes, p.Activity = "recent", 2, []float64{0, 0.1, 0.8}
	r, err := campaign.Simulate(context.Background(), p)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("throughput %.1f Mbps\n", *r.Metric(results.Throughput).Estimate)
	// Output: throughput 0.5 Mbps
}
