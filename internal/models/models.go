// Package models declares the values of the key model, one to a file. Other code asks a model what it has, and never
// what it is called.
package models

import (
	"slices"
	"strings"
)

// A Model is a kind of network.
type Model struct {
	Name string
	// Keys are those that it takes, by name or as a whole section such as "pu.*". It ignores any other, with a warning.
	Keys []string
	// Engines are tried in turn, and the first that supports a point runs it. The sensing layer alone has none.
	Engines []string
	// Metrics are those of its nodes. Main sums a point up, and run.precision applies to it.
	Metrics, Main []string

	Packets     bool // its nodes send packets, which have a length, and may have classes and a delay
	Protocols   bool // they set up connections by mac.control
	Controller  bool // they are calls, which come to a class as a whole, and are admitted or blocked
	Agents      bool // mac.channel_choice names an agent, which picks the channels of one node
	SensesAlone bool // each node does, and there is no shared verdict
	// LongRounds says that a verdict stands for sensing.max_delay. The slots between have no quiet part, and no
	// connection is set up on a channel that is declared busy.
	LongRounds bool

	Scheme string // the only mac.scheme that it can run, if it has just one
}

// All lists the models, the default first.
var All = []*Model{microscopic, macroscopic, sensing, decentralized, calls}

// Named returns the default for a name that is not known.
func Named(name string) *Model {
	for _, m := range All {
		if m.Name == name {
			return m
		}
	}
	return All[0]
}

// HasMAC is false for the sensing layer alone.
func (m *Model) HasMAC() bool { return len(m.Engines) > 0 }

// Takes reports whether a key can have an effect in the model.
func (m *Model) Takes(key string) bool {
	section, _, _ := strings.Cut(key, ".")
	return slices.Contains(m.Keys, key) || slices.Contains(m.Keys, section+".*")
}

func keys(lists ...string) []string { return strings.Fields(strings.Join(lists, " ")) }

// Keys that several models take.
const (
	spectrumKeys = `model network.channels network.nodes network.capacity network.bandwidth network.slot pu.*
		sensing.detector sensing.detection sensing.false_alarm sensing.quiet_time sensing.observe_time sensing.snr
		sensing.fading sensing.nakagami_m sensing.rician_k sensing.shadowing sensing.signal sensing.target sensing.max_delay
		run.seed run.confidence run.precision run.max_slots run.slots run.batches run.warmup run.replicas run.estimator
		run.precision_of`
	cooperationKeys = `sensing.fusion sensing.report_width sensing.kappa sensing.groups sensing.radio_channels sensing.report
		sensing.report_error sensing.overlap sensing.draw`
	macKeys    = `run.engine run.horizon run.metrics`
	packetKeys = `mac.scheme su.packet_size su.packet_law su.arrival_rate su.arrival_law run.distribution
		mac.handoff_time mac.on_preempt`
	protocolKeys = `analysis mac.control mac.access mac.access_probability mac.channel_choice mac.history mac.max_pause
		mac.on_miss mac.error_probability mac.on_error su.queue`
)

// Names lists those of all models.
func Names() (names []string) {
	for _, m := range All {
		names = append(names, m.Name)
	}
	return names
}
