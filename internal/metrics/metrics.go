// Package metrics declares what the engines count, and the metrics that are made of those counts.
package metrics

import "slices"

// A Counter is a sum over slots. An engine lists those that it keeps.
type Counter int

// The counters. Those up to DataPUs are kept by the slot loop, for every engine.
const (
	Slots Counter = iota
	DataPUs
	Sent
	Delivered
	Interfering
	Connections
	Completed
	Aborted
	Dropped
	Requests
	Collided
	Arrived
	Overflowed
	Queued
	Departed
	Preloaded
	Timed
	Delay
	Handoffs
	Looks
	Counters int = iota
)

// Meanings say what each counter sums. A saved state records them, as its layout.
var Meanings = [Counters]string{
	Slots:       "slots",
	DataPUs:     "data channels with a PU",
	Sent:        "channels on which a node sent",
	Delivered:   "slots sent that count toward throughput",
	Interfering: "channels on which a node sent over a PU",
	Connections: "connections after preemption, paused ones included",
	Completed:   "packets sent to their end",
	Aborted:     "packets that an error ended",
	Dropped:     "packets that a preemption or a time-out ended",
	Requests:    "requests sent",
	Collided:    "requests that met another",
	Arrived:     "packets offered",
	Overflowed:  "packets that were turned away",
	Queued:      "packets in queues, after the arrivals",
	Departed:    "packets that left a queue",
	Preloaded:   "departures of packets that were there at the start",
	Timed:       "completed packets whose delay is known",
	Delay:       "the delays of those, in slots",
	Handoffs:    "moves of a connection to other channels",
	Looks:       "looks of the nodes that sense alone",
}

// A Tally holds every counter.
type Tally [Counters]int64

// Ended is the counters of all packets whose connection has ended.
var Ended = []Counter{Dropped, Aborted, Completed}

// A Metric is a quantity in the output.
type Metric struct {
	Name, Unit, Label string
	// Num and Den, if set, make it the sum of some counters over that of others. It then needs no other code, and a
	// point gets it only from an engine that keeps them all.
	Num, Den []Counter
	Share    bool // it lies between 0 and 1
	PerNode  bool // it is divided by the nodes too
	// OnRequest leaves it out, unless run.metrics or the model names it, or one of the keys With is in use.
	OnRequest bool
	With      []string

	Input  bool   // it measures what the engine draws, and so is always counted plainly
	Over   string // the quantity of which it is the distribution
	Own    *Own   // what a protocol or an agent has declared it by
	Design bool   // it describes a design that a search found
	Stored bool   // it is known only from a stored record
}

// Counters lists all that the metric is made of.
func (m Metric) Counters() []Counter { return slices.Concat(m.Num, m.Den) }

func of(counters ...Counter) []Counter { return counters }

// builtIn is in the order of the output.
var builtIn = []Metric{
	{Name: "throughput", Unit: "Mbps", Label: "Throughput", Num: of(Delivered), Den: of(Slots)},
	{Name: "active_channels", Label: "Active channels", Num: of(Sent), Den: of(Slots)},
	{Name: "connections", Label: "Connections", Num: of(Connections), Den: of(Slots)},
	{Name: "drop_probability", Label: "Drop probability", Num: of(Dropped), Den: Ended, Share: true},
	{Name: "loss_probability", Label: "Loss probability", Num: of(Dropped, Aborted), Den: Ended, Share: true},
	{Name: "pu_activity", Label: "Measured PU activity", Input: true},
	{Name: "pu_interference", Label: "PU interference", Num: of(Interfering), Den: of(DataPUs), Share: true},
	{Name: "detection", Label: "Detection probability", Input: true},
	{Name: "miss_probability", Label: "Miss probability", Input: true},
	{Name: "false_alarm", Label: "False-alarm probability", Input: true},
	{Name: "report_bits", Unit: "bit", Label: "Report length"},
	{Name: "quiet_time", Unit: "us", Label: "Quiet time"},
	{Name: "fairness", Label: "Jain's fairness index"},
	{Name: "delay", Unit: "ms", Label: "Mean delay", Num: of(Delay), Den: of(Timed)},
	{Name: "delay_p50", Unit: "ms", Label: "Median delay"},
	{Name: "delay_p95", Unit: "ms", Label: "95th percentile of delay"},
	{Name: "delay_p99", Unit: "ms", Label: "99th percentile of delay"},
	{Name: "queue_length", Label: "Queue length", Num: of(Queued), Den: of(Slots)},
	{Name: "overflow_probability", Label: "Overflow probability", Num: of(Overflowed), Den: of(Arrived), Share: true},
	{Name: "collision_probability", Label: "Collision probability", Num: of(Collided), Den: of(Requests), Share: true},
	{Name: "regret", Unit: "slots", Label: "Regret"},
	{Name: "blocking_probability", Label: "Blocking probability", Num: of(Overflowed), Den: of(Arrived), Share: true},
	{Name: "handoffs", Label: "Handoffs per connection", Num: of(Handoffs), Den: Ended, OnRequest: true,
		With: []string{"mac.handoff_time"}},
	{
		Name: "looks", Label: "Looks per node and slot", Num: of(Looks), Den: of(Slots), PerNode: true, OnRequest: true,
		With: []string{"sensing.looks", "sensing.look_width", "su.width"},
	},
	{Name: "delay_cdf", Label: "Share of packets at or below", Over: "delay"},
	{Name: "connections_cdf", Label: "Share of slots at or below", Over: "connections"},
	{Name: "active_channels_cdf", Label: "Share of slots at or below", Over: "active_channels"},
	{Name: "kappa", Label: "Best κ", Design: true},
	{Name: "groups", Label: "Best number of groups", Design: true},
	{Name: "observe_time", Unit: "us", Label: "Best observation time", Design: true},
	{Name: "detection_time", Unit: "us", Label: "Mean detection time", Design: true},
	{Name: "worst_detection_time", Unit: "us", Label: "Worst detection time", Design: true},
}

// Rank is a metric's place in the output, or −1.
func Rank(name string) int {
	all := All()
	for i := range all {
		if all[i].Name == name {
			return i
		}
	}
	return -1
}

// Named returns a metric. One that is not known has just its name, as its label too.
func Named(name string) Metric {
	if i := Rank(name); i >= 0 {
		return All()[i]
	}
	return Metric{Name: name, Label: name}
}
