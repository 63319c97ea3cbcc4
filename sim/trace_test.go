package sim

import (
	"slices"
	"testing"

	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/nodes"
	"github.com/osasim/osasim/policy"
	"github.com/osasim/osasim/traffic"
)

func TestATraceAddsUpToTheCounts(t *testing.T) {
	for variant := range 8 {
		mac := nodes.MAC{
			Buffer: variant&1 != 0, Switch: variant&2 != 0, TimeOut: 4, Retransmit: variant&4 != 0, Access: 0.05,
			Error:     0.01,
			Terminate: true, Packet: geometric(float64(1 + 30*variant)), Queue: variant % 3, ArrivalRate: 0.05,
			Policy: "predictive", Told: policy.Network{Channels: 70, Packet: 9},
		}
		c := Config{
			PUs:   slices.Repeat([]traffic.Model{traffic.OnOff{Busy: geometric(20), Idle: geometric(9)}}, 70),
			Nodes: 20, Sensing: nodes.Sensing{Hit: 0.9, Alarm: 0.1}, MAC: &mac,
		}
		if variant == 4 {
			c.Interval = 7
		}
		var got [6]int64
		traced := New(c, "trace")
		traced.Trace(func(uses []boundary.Use) {
			for _, u := range uses {
				for i, holds := range [...]bool{
					u.Sending(), u.Sending() || u.Paused(), u.Sending() && u.PU, u.Events&boundary.Drop != 0,
					u.Events&boundary.Complete != 0, u.Events&boundary.Abort != 0,
				} {
					if holds {
						got[i]++
					}
				}
			}
		})
		traced.Run(5000)
		n := New(c, "trace").Run(5000)
		want := [...]int64{n.Sent, n.Connections, n.Interfering, n.Dropped, n.Completed, n.Aborted}
		if got != want || n.Sent == 0 {
			t.Errorf("variant %d: the trace sums to %v, and an untraced engine counts %v", variant, got, want)
		}
	}
}
