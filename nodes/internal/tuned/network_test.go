package tuned

import (
	"flag"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/policy"
	"github.com/osasim/osasim/traffic"
)

func packets(family traffic.Family, mean float64) traffic.Law {
	law, err := traffic.Spec{Family: family}.Law(mean)
	if err != nil {
		panic(err)
	}
	return law
}

func drawMAC(t *rapid.T) MAC {
	flip := func(name string) bool { return rapid.Bool().Draw(t, name) }
	oneOf := func(name string, values ...float64) float64 { return rapid.SampledFrom(values).Draw(t, name) }
	mac := MAC{
		Control: Control(rapid.IntRange(0, 2).Draw(t, "control")),
		Choice:  Choice(rapid.IntRange(0, 2).Draw(t, "choice")),
		Buffer:  flip("buffer"), Terminate: flip("terminate"), ChannelsAlike: flip("alike"),
		Error:  oneOf("error", 0, 0.1),
		Packet: packets(traffic.Geometric, oneOf("packet", 1, 5, 300)), Queue: int(oneOf("queue", 0, 1, 20)),
		ArrivalRate: oneOf("load", 0.002, 0.5),
	}
	mac.Switch = mac.Control != HCC && flip("switch")
	return mac
}

// checkState holds between any two steps.
func checkState(t *rapid.T, n *Network) {
	engaged, connections := map[int]bool{}, 0
	for c := range n.spectrum.channels {
		if !n.spectrum.held.has(c) {
			continue
		}
		connections++
		sender := int(n.senders[c])
		for _, node := range []int{sender, int(n.links[sender].Receiver)} {
			if engaged[node] {
				t.Fatalf("node %d is in two connections, or its connection holds two channels", node)
			}
			engaged[node] = true
		}
		if !n.spectrum.data.has(c) || n.queues != nil && !n.queues.hasPacket(sender) {
			t.Fatalf("channel %d is the control channel, or its sender has no packet", c)
		}
	}
	if connections != n.connections {
		t.Fatalf("%d connections hold %d channels", n.connections, connections)
	}
	for node, place := range n.roster.place {
		contends := !engaged[node] && (n.queues == nil || n.queues.hasPacket(node))
		if int(n.roster.order[place]) != node || n.roster.isIdle(node) == engaged[node] ||
			contends != (int(place) < n.roster.contending) {
			t.Fatalf("node %d is in the wrong state", node)
		}
	}
}

func TestInvariantsHoldInEverySlot(t *testing.T) {
	if f := flag.Lookup("rapid.seed"); f.Value.String() == "0" {
		if err := f.Value.Set("1"); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		channels, nodes, mac := rapid.IntRange(2, 140).Draw(t, "M"), rapid.IntRange(2, 300).Draw(t, "N"), drawMAC(t)
		mac.Access = 1 / float64(nodes)
		n, stream := NewNetwork(channels, nodes, mac, "invariants"), random.New("verdicts", "")
		coin := random.NewCoin(rapid.SampledFrom([]float64{0, 0.02, 0.3, 0.9}).Draw(t, "pc"))
		busy, waiting, stayed := make(bitset.Set, bitset.Words(channels)), int64(0), int64(0)
		preempted := make([]int64, nodes)
		for range 600 {
			for w := range busy {
				busy[w] = coin.Toss(stream) & bitset.Low(min(64, channels-64*w))
			}
			n.Arrive()
			n.Hear(busy, 0)
			for c := range n.spectrum.preempted() {
				preempted[n.senders[c]]++
			}
			n.Preempt()
			checkState(t, n)
			if mac.Switch {
				checkPriorities(t, n, preempted)
			}
			var x, y, z, data int
			for c := range channels {
				data += count(n.spectrum.data.has(c))
				x, y, z = x+count(n.spectrum.held.has(c) && !n.spectrum.busy.has(c)), y+
					count(n.spectrum.data.has(c) && busy.Has(c)), z+count(n.spectrum.held.has(c))
			}
			if x > z || z > x+y || x+y > data || !mac.Buffer && x != z || mac.Switch && x < z && x+y < data {
				t.Fatalf("X = %d, Y = %d, Z = %d of %d", x, y, z, data)
			}
			due, winner := n.Transmit(), -1
			if n.Contend() {
				winner = n.Handshake()
			}
			if due {
				n.Complete()
			}
			if winner >= 0 {
				n.SetUp(winner)
			}
			checkState(t, n)
			c := n.Collect()
			if c.Sent != int64(x) || c.Connections != int64(z) {
				t.Fatalf("counted X = %d and Z = %d, want %d and %d", c.Sent, c.Connections, x, z)
			}
			if n.queues != nil {
				waiting += c.Arrived - c.Overflowed - c.Completed - c.Dropped - c.Aborted
				stayed += c.Queued - c.Delay - c.LostDelay
				checkQueues(t, n.queues, waiting, stayed)
			}
		}
	})
}

func checkPriorities(t *rapid.T, n *Network, want []int64) {
	got := make([]int64, len(want))
	for node, s := range n.priorities.settled {
		got[node] = int64(s / onePreemption)
	}
	for c := range n.spectrum.held.all(n.spectrum.words) {
		got[n.senders[c]] += int64(n.priorities.recent[c])
	}
	if !slices.Equal(got, want) {
		t.Fatalf("the nodes count %v preemptions, want %v", got, want)
	}
}

// Channel 1 has the better record. A uniform draw misses one of three in 100 tries with a chance below 1e-17.
func TestAPolicyHasNoSayAmongBusyChannels(t *testing.T) {
	n := NewNetwork(4, 2, MAC{
		Packet: packets(traffic.Geometric, 5), Policy: "least-busy", Told: policy.Network{Channels: 4, History: 10},
	}, "")
	for _, busy := range []uint64{0b1100, 0b1111} {
		n.Hear([]uint64{busy}, 0)
		n.Preempt()
	}
	chosen := map[int]bool{}
	for range 100 {
		n.offerChannels()
		chosen[n.chooseChannel()] = true
	}
	if len(chosen) != 3 {
		t.Errorf("only %v were chosen", chosen)
	}
}

// checkQueues accounts for every packet, and for every slot that one has waited.
// The second is Little's law, exactly, on the path of the run.
func checkQueues(t *rapid.T, q *queues, waiting, stayed int64) {
	for node, f := range q.fifos {
		if f.Size > q.limit || f.Size < q.limit != (int(q.rooms.place[node]) < q.open) {
			t.Fatalf("node %d holds %d of %d packets", node, f.Size, q.limit)
		}
		for i := range f.Size {
			waiting, stayed = waiting-1, stayed-(q.now-f.Ring[(f.Head+i)%len(f.Ring)]+1)
		}
	}
	if waiting != 0 || stayed != 0 {
		t.Fatalf("%d packets and %d slots of waiting are unaccounted for", waiting, stayed)
	}
}

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}

func TestSwitchingGoesByPriority(t *testing.T) {
	n := NewNetwork(6, 10, MAC{Buffer: true, Switch: true, Packet: packets(traffic.Fixed, 50)}, "priority")
	for i, sender := range []int{6, 2, 4} {
		n.connect(sender, sender+1, i+1)
	}
	// First node 6 is hit, and has nowhere to go. Then all are hit, and two channels are free.
	for round := range 2 {
		n.Hear([]uint64{0b110010, 0b001110}, round)
		n.Preempt()
	}
	moved := []uint16{n.senders[4], n.senders[5]}
	slices.Sort(moved)
	if !slices.Equal(moved, []uint16{2, 6}) || n.spectrum.held[0] != 0b111000 {
		t.Errorf("nodes %v moved, want 6 for its preemptions and 2 for its number", moved)
	}
}

func TestHighest(t *testing.T) {
	s := random.New("highest", "")
	for k := range 20 {
		values := make([]standing, 20)
		for i := range values {
			values[i] = standing(s.Uint64())
		}
		want := slices.Sorted(slices.Values(values))[20-k:]
		if got := slices.Sorted(slices.Values(highest(values, k))); !slices.Equal(got, want) {
			t.Errorf("the %d highest are %v, want %v", k, got, want)
		}
	}
}

func TestPriorityOutlastsItsCounter(t *testing.T) {
	n := NewNetwork(4, 6, MAC{Buffer: true, Switch: true, Packet: packets(traffic.Fixed, 50)}, "laps")
	n.connect(0, 1, 1)
	n.connect(4, 5, 2)
	// Node 4 stays one preemption ahead, while each goes through two laps.
	n.priorities.settled[4] += onePreemption
	for range 4 {
		for _, node := range []int{0, 4} {
			n.priorities.settled[node] += oneLap/2 - 100*onePreemption
		}
		for range 200 {
			n.Hear([]uint64{0b1110}, 0)
			n.Preempt()
			if first := n.firstInLine(1)[0].channel(); n.senders[first] != 4 {
				t.Fatalf("node %d is first in line, with the laps %v", n.senders[first], n.priorities.laps)
			}
		}
	}
	if n.priorities.laps[4] != 2 {
		t.Errorf("the laps are %v", n.priorities.laps)
	}
}
