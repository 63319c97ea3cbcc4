// Command plain simulates DCC B1S0 on the large network (M=12, N=40) on one core.
//
//	plain plain|sensing-plain|floor SLOTS
//
// "plain" draws one number per node and channel per slot, as a first version would.
// "sensing-plain" adds the report exchange. "floor" only draws one random word a slot.
// It prints the throughput in Mbps, then nanoseconds per slot.
package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strconv"
	"time"
)

const (
	channels, nodes = 11, 40
	qp, pd, pf      = 0.1, 0.99, 0.1
	access          = 1 / (math.E * nodes)
	finish          = 900.0 / 160000
	kappa, p10, p11 = 8, 0.124, 0.35
)

var (
	src = rand.NewPCG(1, 2)
	rng = rand.New(src)
)

func plain(slots int, reports bool) float64 {
	var engaged [nodes]bool
	var link [channels]struct {
		held   bool
		tx, rx int
	}
	var busy [channels]bool
	sent := 0
	for range slots {
		for c := range busy {
			on := rng.Float64() < qp
			p := pf
			if on {
				p = pd
			}
			if !reports {
				busy[c] = rng.Float64() < p
				continue
			}
			p = p10
			if on {
				p = p11
			}
			ones := 0
			for n := 0; n < nodes && ones < kappa && ones+nodes-n >= kappa; n++ {
				if rng.Float64() < p {
					ones++
				}
			}
			busy[c] = ones >= kappa
		}
		requests, winner := 0, 0
		for n := range engaged {
			if !engaged[n] && rng.Float64() < access {
				requests, winner = requests+1, n
			}
		}
		free := -1
		for c := range link {
			l := &link[c]
			if l.held && !busy[c] {
				sent++
				if rng.Float64() < finish {
					l.held, engaged[l.tx], engaged[l.rx] = false, false, false
				}
			}
			if !l.held {
				free = c
			}
		}
		if requests == 1 && free >= 0 {
			rx := winner
			for rx == winner || engaged[rx] {
				rx = rng.IntN(nodes)
			}
			link[free].held, link[free].tx, link[free].rx = true, winner, rx
			engaged[winner], engaged[rx] = true, true
		}
	}
	return 0.9 * float64(sent) / float64(slots)
}

// floor draws one 64-bit word a slot and nothing else.
func floor(slots int) float64 {
	g, x := *src, uint64(0)
	for range slots {
		x ^= g.Uint64()
	}
	return float64(x & 1)
}

func main() {
	slots, _ := strconv.Atoi(os.Args[2])
	start := time.Now()
	var v float64
	switch mode := os.Args[1]; mode {
	case "plain", "sensing-plain":
		v = plain(slots, mode != "plain")
	default:
		v = floor(slots)
	}
	fmt.Printf("%.4f %.2f\n", v, float64(time.Since(start).Nanoseconds())/float64(slots))
}
