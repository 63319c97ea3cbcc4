package sim

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/osasim/osasim/nodes"
	"github.com/osasim/osasim/traffic"
)

func geometric(mean float64) traffic.Law {
	law, err := traffic.Spec{Family: traffic.Geometric}.Law(mean)
	if err != nil {
		panic(err)
	}
	return law
}

// network returns the paper's defaults at a given size, with DCC and B1S0.
func network(channels, nodeCount int, packetSlots float64) Config {
	return Config{
		PUs: slices.Repeat([]traffic.Model{traffic.Memoryless(0.1)}, channels), Nodes: nodeCount,
		Sensing: nodes.Sensing{Hit: 0.99, Alarm: 0.1},
		MAC: &nodes.MAC{
			Buffer: true, ChannelsAlike: true, Access: 1 / (math.E * float64(nodeCount)),
			Packet: geometric(packetSlots),
		},
	}
}

func large() Config { return network(12, 40, 160000.0/900) }

func BenchmarkSlot(b *testing.B) {
	run := func(name string, c Config) {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			New(c, "bench").Run(int64(b.N))
		})
	}
	for scheme := range 4 {
		c := large()
		c.MAC.Buffer, c.MAC.Switch = scheme&2 != 0, scheme&1 != 0
		run(fmt.Sprintf("B%dS%d", scheme>>1, scheme&1), c)
	}
	c := large()
	c.Sensing = nodes.Sensing{Hit: 0.35, Alarm: 0.124, Groups: 1, Kappa: 8, Protocol: nodes.TTDMA}
	run("reports", c)
	c = large()
	c.MAC.Queue, c.MAC.ArrivalRate = 1000, 0.001
	run("queues", c)
	run("M=120", network(120, 400, 160000.0/900))
	run("M=1200", network(1200, 4000, 160000.0/900))
}
