package sim

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/nodes"
	"github.com/osasim/osasim/traffic"
)

func queuedNetwork(mac nodes.MAC, busy traffic.Law) Config {
	idle, _ := traffic.Spec{Family: traffic.Geometric}.Law(300)
	mac.Packet, _ = traffic.Spec{Family: traffic.Geometric}.Law(90)
	mac.Access, mac.ArrivalRate, mac.Queue = 0.05, 0.002, 3
	return Config{
		PUs: slices.Repeat([]traffic.Model{traffic.OnOff{Busy: busy, Idle: idle}}, 5), Nodes: 9, MAC: &mac,
		Sensing: nodes.Sensing{Hit: 0.8, Alarm: 0.02},
	}
}

// A traced engine goes through every slot.
func TestJumpsChangeNoDigit(t *testing.T) {
	busy, _ := traffic.Spec{Family: traffic.Geometric}.Law(100)
	for i := range 24 {
		mac := nodes.MAC{Control: nodes.Control(i % 3), Buffer: i/3%2 == 0, Terminate: i >= 12, Error: 0.003}
		mac.Switch = i/6%2 == 0 && mac.Control != nodes.HCC
		jumping, stepping := New(queuedNetwork(mac, busy), "seed"), New(queuedNetwork(mac, busy), "seed")
		stepping.Trace(func([]boundary.Use) {})
		for _, slots := range []int64{1, 77, 50_000} {
			if got, want := jumping.Run(slots), stepping.Run(slots); !reflect.DeepEqual(got, want) {
				t.Fatalf("%+v: got %+v, want %+v", mac, got, want)
			}
		}
	}
}

func TestAnOnsetTellsTheWholeBusyPeriod(t *testing.T) {
	for _, length := range []int64{1, 63, 64, 200} {
		busy, _ := traffic.Spec{Family: traffic.Fixed}.Law(float64(length))
		c, met := queuedNetwork(nodes.MAC{Control: nodes.DCCShared, Buffer: true}, busy), map[bool]int{}
		c.Internal.Watched = []int{0, 1, 2, 3, 4}
		c.Internal.OnBusyPeriod = func(channel int, rounds int64, held boundary.Holdup) {
			met[channel == 0]++
			if rounds != length || (held.Unsent > 0) != (channel > 0) || channel > 0 && held.Packets == 0 {
				t.Fatalf("periods of %d: channel %d has one of %d, which meets %+v", length, channel, rounds, held)
			}
		}
		e := New(c, "seed")
		for episode := 0; met[true] < 100 || met[false] < 100; episode++ {
			e.Run(333)
			e.Run(667)
			e.RestartPUs(fmt.Sprint(episode))
		}
	}
}

// The PUs all but never leave, so each channel on offer is told of, and the chances must add up to the one that is drawn.
func TestTheSurprisesOfASetUpAddUpToZero(t *testing.T) {
	busy, _ := traffic.Spec{Family: traffic.Fixed}.Law(1e15)
	for i := range 6 {
		c := queuedNetwork(nodes.MAC{Control: nodes.Control(i % 3), Choice: nodes.Choice(i / 3), Buffer: true}, busy)
		sum, drawn := 0.0, 0
		c.Internal.Watched, c.Internal.OnBusyPeriod = []int{1}, func(int, int64, boundary.Holdup) {}
		c.Internal.OnOffer = func(_ int64, _ boundary.Holdup, surprise float64) {
			sum += surprise
			if surprise >= 0 {
				drawn++
			}
		}
		n := New(c, "seed").Run(200_000)
		if standing := int64(drawn) - n.Completed; math.Abs(sum) > 1e-9 || standing < 0 || standing > 4 || drawn < 100 {
			t.Errorf("%+v: %d of %d set-ups were told of, and their surprises add up to %g", c.MAC, drawn, n.Completed, sum)
		}
	}
}
