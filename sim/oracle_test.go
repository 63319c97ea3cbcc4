package sim

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/osasim/osasim/internal/stattest"
	"github.com/osasim/osasim/nodes"
	"github.com/osasim/osasim/policy"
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
	rule        string
	width       int
	heard       [][]bool // by round
}

type oracleLink struct {
	sender, receiver int
	paused           int64
}

const oracleNodes, oraclePacket, oracleHit, oracleAlarm, oracleHistory = 9, 12, 0.9, 0.1, 20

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

// choose returns the best vacant channel by the rule, or −1.
func (o *oracle) choose() int {
	score := func(c int) (score int) {
		for back := len(o.heard) - 1; back >= 0; back-- {
			switch busy := o.heard[back][c]; {
			case o.rule == "longest-idle" && !busy:
				score++
			case o.rule == "shortest-idle" && !busy:
				score--
			case o.rule != "least-busy" || back < len(o.heard)-oracleHistory:
				return score
			case busy:
				score--
			}
		}
		return score
	}
	best := -1
	for _, c := range o.Perm(len(o.links)) {
		if o.vacant(c) && (best < 0 || score(c) > score(best)) {
			best = c
		}
	}
	return best
}

func (o *oracle) end(c int, outcome *int64) {
	l := o.links[c]
	*outcome++
	if o.Queue > 0 {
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
		o.pu[c] = o.pu[c-c%o.width]
		o.busy[c] = o.pu[c] && o.chance(oracleHit) || !o.pu[c] && o.chance(oracleAlarm)
	}
	if o.rule != "" {
		o.heard = append(o.heard, slices.Clone(o.busy))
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
		if to := o.choose(); o.Switch && to >= 0 {
			o.links[to], o.links[c] = o.links[c], nil
			continue
		}
		o.links[c].paused++
		if !o.Buffer || o.links[c].paused == o.TimeOut {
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
		o.counts.Sent, l.paused = o.counts.Sent+1, 0
		o.sent[l.sender]++
		if o.pu[c] {
			o.counts.Interfering++
		}
		if (!o.Retransmit || !o.pu[c]) && o.chance(1.0/oraclePacket) {
			o.end(c, &o.counts.Completed)
		} else if o.chance(o.Error) {
			o.end(c, &o.counts.Aborted)
		}
	}
	if ok && o.Control != nodes.HCC {
		receiver = o.pick(oracleNodes, func(n int) bool { return n != requests[0] && !o.engaged[n] })
		channel = o.choose()
		if channel < 0 || o.Choice == nodes.AnyChannel {
			channel = o.pick(len(o.links), o.unheld)
		}
	}
	if ok && channel >= 0 && receiver >= 0 {
		o.links[channel], o.engaged[requests[0]], o.engaged[receiver] = &oracleLink{
			sender: requests[0], receiver: receiver,
		}, true, true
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
			compareWithOracle(t, mac, []float64{0.2, 0.1, 0.3, 0.5, 0.2}, 6, "", 1)
		})
		if mac.Switch {
			t.Run(fmt.Sprint("alike channels ", variant), func(t *testing.T) {
				t.Parallel()
				mac := mac
				mac.ChannelsAlike = true
				compareWithOracle(t, mac, slices.Repeat([]float64{0.3}, 5), 1/0.7, "", 1)
			})
		}
	}
}

func TestFurtherRulesAgreeWithLiteralOracle(t *testing.T) {
	for _, v := range []struct {
		rule  string
		width int
		nodes.MAC
	}{
		{"longest-idle", 1, nodes.MAC{}},
		{"shortest-idle", 1, nodes.MAC{Switch: true, Queue: 3}},
		{"least-busy", 1, nodes.MAC{Switch: true, Buffer: true, TimeOut: 2}},
		{"", 1, nodes.MAC{Buffer: true, TimeOut: 4, Control: nodes.HCC}},
		{"", 1, nodes.MAC{Buffer: true, Retransmit: true, Error: 0.1}},
		{"", 2, nodes.MAC{Switch: true, Control: nodes.DCCShared}},
		{"longest-idle", 3, nodes.MAC{Switch: true, Buffer: true, TimeOut: 3, Retransmit: true, Queue: 5}},
	} {
		t.Run(fmt.Sprint(v), func(t *testing.T) {
			t.Parallel()
			v.Access, v.Terminate, v.Packet, v.ArrivalRate = 0.1, true, geometric(oraclePacket), 0.02
			compareWithOracle(t, v.MAC, []float64{0.6, 0.1, 0.3, 0.7, 0.2, 0.5, 0.7}, 9, v.rule, v.width)
		})
	}
}

func compareWithOracle(t *testing.T, mac nodes.MAC, activity []float64, meanBusy float64, rule string, width int) {
	mac.Policy, mac.Told = rule, policy.Network{Channels: len(activity), History: oracleHistory}
	c := Config{Nodes: oracleNodes, Sensing: nodes.Sensing{Hit: oracleHit, Alarm: oracleAlarm}, MAC: &mac}
	c.Internal.Width = width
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
			MAC: mac, activity: activity, meanBusy: meanBusy, rule: rule, width: width,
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
