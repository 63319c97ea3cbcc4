package sim

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/osasim/osasim/internal/stattest"
	"github.com/osasim/osasim/nodes"
	"github.com/osasim/osasim/traffic"
)

// The oracle follows the slot rules to the letter, with one draw for every event.
// It checks what the analytical model cannot: queues, priorities, unequal channels.
type oracle struct {
	nodes.MAC
	*rand.Rand
	pu, busy    []bool
	links       []*oracleLink // by channel
	queues      [][]int64
	engaged     []bool
	preemptions []int
	now         int64
	activity    []float64
	meanBusy    float64
	counts      nodes.Counts
	sent        []int64
}

type oracleLink struct{ sender, receiver int }

const oracleNodes, oraclePacket, oracleHit, oracleAlarm = 9, 12, 0.9, 0.1

func (o *oracle) chance(p float64) bool { return o.Float64() < p }

// pick draws one of 0 to n−1 that passes the test, or returns −1.
func (o *oracle) pick(n int, ok func(int) bool) int {
	for _, i := range o.Perm(n) {
		if ok(i) {
			return i
		}
	}
	return -1
}

func (o *oracle) unheld(c int) bool { return o.links[c] == nil && (c > 0 || o.Control == nodes.HCC) }
func (o *oracle) vacant(c int) bool { return o.unheld(c) && !o.busy[c] }

func (o *oracle) end(c int, outcome *int64) {
	l := o.links[c]
	if *outcome++; o.Queue > 0 {
		if outcome == &o.counts.Completed {
			o.counts.Delay += o.now - o.queues[l.sender][0] + 1
		}
		o.queues[l.sender] = o.queues[l.sender][1:]
	}
	o.links[c], o.engaged[l.sender], o.engaged[l.receiver] = nil, false, false
}

func (o *oracle) arriveAndSense() {
	o.now++
	for node := 0; node < oracleNodes && o.Queue > 0; node++ {
		for range int(distuv.Poisson{Lambda: o.ArrivalRate, Src: o.Rand}.Rand()) {
			if len(o.queues[node]) < o.Queue {
				o.queues[node] = append(o.queues[node], o.now)
			} else {
				o.counts.Overflowed++
			}
		}
		o.counts.Queued += int64(len(o.queues[node]))
	}
	for c, q := range o.activity {
		o.pu[c] = o.pu[c] && !o.chance(1/o.meanBusy) || !o.pu[c] && o.chance(q/(1-q)/o.meanBusy)
		o.busy[c] = o.pu[c] && o.chance(oracleHit) || !o.pu[c] && o.chance(oracleAlarm)
	}
}

func (o *oracle) preempt() {
	var hit []int
	for c, l := range o.links {
		if l != nil && o.busy[c] {
			hit = append(hit, c)
			o.preemptions[l.sender]++
		}
	}
	rank := func(c int) int { return o.links[c].sender - oracleNodes*o.preemptions[o.links[c].sender] }
	slices.SortFunc(hit, func(a, b int) int { return rank(a) - rank(b) })
	for _, c := range hit {
		if to := o.pick(len(o.links), o.vacant); o.Switch && to >= 0 {
			o.links[to], o.links[c] = o.links[c], nil
		} else if !o.Buffer {
			o.end(c, &o.counts.Dropped)
		}
	}
}

func (o *oracle) slot() {
	o.arriveAndSense()
	o.preempt()
	var requests []int
	for node, engaged := range o.engaged {
		if !engaged && (o.Queue == 0 || len(o.queues[node]) > 0) && o.chance(o.Access) {
			requests = append(requests, node)
		}
	}
	ok := len(requests) == 1 && !o.chance(o.Error) && !o.chance(o.Error) && (o.Control != nodes.DCCShared || !o.busy[0])
	var channel, receiver int
	if ok && o.Control == nodes.HCC {
		channel, receiver = o.IntN(len(o.links)), o.pick(oracleNodes, func(n int) bool { return n != requests[0] })
		ok = o.vacant(channel) && !o.engaged[receiver]
	}
	for c, l := range o.links {
		if l == nil || o.busy[c] {
			continue
		}
		o.counts.Sent++
		if o.sent[l.sender]++; o.pu[c] {
			o.counts.Interfering++
		}
		if o.chance(1.0 / oraclePacket) {
			o.end(c, &o.counts.Completed)
		} else if o.chance(o.Error) {
			o.end(c, &o.counts.Aborted)
		}
	}
	if ok && o.Control != nodes.HCC {
		receiver = o.pick(oracleNodes, func(n int) bool { return n != requests[0] && !o.engaged[n] })
		if channel = o.pick(len(o.links), o.vacant); channel < 0 || o.Choice == nodes.AnyChannel {
			channel = o.pick(len(o.links), o.unheld)
		}
	}
	if ok && channel >= 0 && receiver >= 0 {
		o.links[channel], o.engaged[requests[0]], o.engaged[receiver] = &oracleLink{requests[0], receiver}, true, true
	}
}

func TestEngineAgreesWithLiteralOracle(t *testing.T) {
	for variant := range 12 {
		mac := nodes.MAC{
			Control: nodes.Control(variant / 4), Buffer: variant&2 != 0, Switch: variant&1 != 0 &&
				variant < 8, Choice: nodes.Choice(variant / 4 % 2),
			Access: 0.1, Error: 0.02, Terminate: true, Packet: geometric(oraclePacket), ArrivalRate: 0.02,
			Queue: variant % 3 * 3,
		}
		t.Run(fmt.Sprint("unequal channels with memory ", variant), func(t *testing.T) {
			t.Parallel()
			compareWithOracle(t, mac, []float64{0.2, 0.1, 0.3, 0.5, 0.2}, 6)
		})
		if mac.Switch {
			t.Run(fmt.Sprint("alike channels ", variant), func(t *testing.T) {
				t.Parallel()
				mac := mac
				mac.ChannelsAlike = true
				compareWithOracle(t, mac, slices.Repeat([]float64{0.3}, 5), 1/0.7)
			})
		}
	}
}

func compareWithOracle(t *testing.T, mac nodes.MAC, activity []float64, meanBusy float64) {
	c := Config{Nodes: oracleNodes, Sensing: nodes.Sensing{Hit: oracleHit, Alarm: oracleAlarm}, MAC: &mac}
	for _, q := range activity {
		c.PUs = append(c.PUs, traffic.OnOff{Busy: geometric(meanBusy), Idle: geometric(meanBusy * (1 - q) / q)})
	}
	const runs, slots = 60, 10_000
	names := []string{
		"sent", "interfering", "completed", "aborted", "dropped", "overflowed", "queued", "delay",
		"most sent by a node",
	}
	figures := func(c nodes.Counts, sent []int64) []int64 {
		return []int64{
			c.Sent, c.Interfering, c.Completed, c.Aborted, c.Dropped, c.Overflowed, c.Queued, c.Delay, slices.Max(sent),
		}
	}
	gaps := make([][]float64, len(names))
	for run := range runs {
		m := len(c.PUs)
		o := oracle{
			MAC: mac, activity: activity, meanBusy: meanBusy,
			Rand: rand.New(rand.NewPCG(uint64(run), 7)), pu: make([]bool, m), busy: make([]bool, m),
			links:  make([]*oracleLink, m),
			queues: make([][]int64, oracleNodes), engaged: make([]bool, oracleNodes),
			preemptions: make([]int, oracleNodes), sent: make([]int64, oracleNodes),
		}
		for i, q := range activity {
			o.pu[i] = o.chance(q)
		}
		for range slots {
			o.slot()
		}
		e := New(c, fmt.Sprint(run))
		counts := e.Run(slots).Counts
		want := figures(o.counts, o.sent)
		for i, got := range figures(counts, e.SentByNode()) {
			gaps[i] = append(gaps[i], float64(got-want[i]))
		}
	}
	for i, name := range names {
		stattest.Mean(t, name+", engine less oracle", gaps[i], 0)
	}
}
