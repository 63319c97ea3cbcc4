package batchmeans_test

import (
	"fmt"
	"math/rand/v2"

	"github.com/osasim/osasim/batchmeans"
)

func ExampleMean() {
	// The waiting times of an M/M/1 queue at load 0.5, whose mean is 1.
	r := rand.New(rand.NewPCG(1, 2))
	waits := make([]float64, 1_000_000)
	for i := 1; i < len(waits); i++ {
		waits[i] = max(0, waits[i-1]+r.ExpFloat64()-2*r.ExpFloat64())
	}
	v := batchmeans.Mean(waits, 0.9)
	fmt.Printf("%.1f ± %.2f, long enough: %t\n", v.Estimate, v.High-v.Estimate, v.Need == 0)
	// Output: 1.0 ± 0.01, long enough: true
}
