package sim

import (
	"testing"

	"github.com/osasim/osasim/nodes"
	"github.com/osasim/osasim/traffic"
)

func TestSlotsAllocateNothing(t *testing.T) {
	switching, reports := network(200, 600, 500), large()
	switching.MAC.Switch = true
	reports.Sensing = nodes.Sensing{
		Groups: 3, Kappa: 2, ReportError: 0.01, Energy: &nodes.Energy{Samples: 5, SNR: 1, Threshold: 20},
	}
	reports.PUs[1] = traffic.OnOff{Busy: geometric(5), Idle: geometric(20)}
	for i, c := range []Config{large(), switching, reports} {
		e := New(c, "allocations")
		if n := testing.AllocsPerRun(3, func() { e.Run(2000) }); n != 0 {
			t.Errorf("config %d allocates %g times in 2,000 slots", i, n)
		}
	}
}

// However a macroscopic run is cut, each slot's PUs count once.
func TestExposureFollowsTheSlots(t *testing.T) {
	c := network(4, 6, 10)
	c.Interval, c.MAC.Buffer = 7, false
	c.PUs[0], c.PUs[1], c.PUs[2], c.PUs[3] = traffic.Memoryless(1), traffic.Memoryless(1), traffic.Memoryless(0),
		traffic.Memoryless(1)
	e := New(c, "exposure")
	var rounds, all int64
	for _, slots := range []int64{1, 3, 3, 7, 500, 2, 1000} {
		counts := e.Run(slots)
		rounds, all = rounds+counts.Rounds, all+slots
		if counts.DataPUs != 2*slots || rounds != (all+6)/7 {
			t.Fatalf("after %d slots: %d data PU slots in the last %d, and %d rounds", all, counts.DataPUs, slots,
				rounds)
		}
	}
}
