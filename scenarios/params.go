// Package scenarios reads, checks and expands scenarios: YAML files that describe
// a network, and the cases and sweeps to run on it.
//
// A Go program can also start from [Defaults] and set fields.
package scenarios

import (
	"github.com/osasim/osasim/internal/models"
	"github.com/osasim/osasim/internal/program"
	"github.com/osasim/osasim/traffic"
	"github.com/osasim/osasim/traffic/capture"
)

// The choices that keys offer. Each value is its name in a scenario file.
type (
	// Model is the key model.
	Model string
	// Analysis is the key analysis.
	Analysis string
	// Control is the key mac.control.
	Control string
	// Scheme is the key mac.scheme.
	Scheme string
	// ChannelChoice is the key mac.channel_choice.
	ChannelChoice string
	// OnError is the key mac.on_error.
	OnError string
	// OnMiss is the key mac.on_miss.
	OnMiss string
	// BusySide is the key pu.busy.
	BusySide string
	// Detector is the key sensing.detector.
	Detector string
	// Report is the key sensing.report.
	Report string
	// Overlap is the key sensing.overlap.
	Overlap string
	// Draw is the key sensing.draw.
	Draw string
	// Fading is the key sensing.fading.
	Fading string
	// Signal is the key sensing.signal.
	Signal string
	// Fusion is the key sensing.fusion.
	Fusion string
	// Target is the key sensing.target.
	Target string
	// Estimator is the key run.estimator.
	Estimator string
	// Engine is the key run.engine.
	Engine string
	// Distribution is the key run.distribution.
	Distribution string
	// AccessScheme is the key mac.access.
	AccessScheme string
	// Index is the key mac.index.
	Index string
	// Feedback is the key mac.feedback.
	Feedback string
	// OnPreempt is the key mac.on_preempt.
	OnPreempt string
	// Priority is the key mac.priority.
	Priority string
	// Start is the key pu.start.
	Start string
)

// The values of those keys.
const (
	Microscopic   Model = "microscopic"
	Macroscopic   Model = "macroscopic"
	SensingOnly   Model = "sensing"
	Decentralized Model = "decentralized"
	Calls         Model = "calls"

	Exact Analysis = "exact"
	Paper Analysis = "paper"

	DCC       Control = "dcc"
	DCCShared Control = "dcc-shared"
	HCC       Control = "hcc"

	B0S0 Scheme = "B0S0"
	B0S1 Scheme = "B0S1"
	B1S0 Scheme = "B1S0"
	B1S1 Scheme = "B1S1"

	SensedFree   ChannelChoice = "sensed-free"
	AnyChannel   ChannelChoice = "any"
	LongestIdle  ChannelChoice = "longest-idle"
	ShortestIdle ChannelChoice = "shortest-idle"
	LeastBusy    ChannelChoice = "least-busy"
	Predictive   ChannelChoice = "predictive"

	Deliver    OnMiss = "deliver"
	Retransmit OnMiss = "retransmit"

	Puncture  OnError = "puncture"
	Terminate OnError = "terminate"

	BusyAbove BusySide = "above"
	BusyBelow BusySide = "below"

	FixedDetector  Detector = "fixed"
	EnergyDetector Detector = "energy"

	TDMA   Report = "tdma"
	TTDMA  Report = "ttdma"
	KTTDMA Report = "kttdma"
	SSMA   Report = "ssma"

	OverlapNone      Overlap = "none"
	OverlapReporting Overlap = "reporting"
	OverlapSensing   Overlap = "sensing"
	OverlapBoth      Overlap = "both"

	DrawBits   Draw = "bits"
	DrawEnergy Draw = "energy"

	Rayleigh Fading = "rayleigh"
	NoFading Fading = "none"
	Nakagami Fading = "nakagami"
	Rician   Fading = "rician"

	ConstantSignal Signal = "constant"
	GaussianSignal Signal = "gaussian"

	Vote Fusion = "vote"
	Sum  Fusion = "sum"

	TargetDetection  Target = "detection"
	TargetFalseAlarm Target = "false-alarm"

	PlainEstimator Estimator = "plain"

	GeneralEngine Engine = "general"

	NoDistribution   Distribution = "none"
	OfDelay          Distribution = "delay"
	OfConnections    Distribution = "connections"
	OfActiveChannels Distribution = "active_channels"

	UCB      Index = "ucb"
	KLUCB    Index = "kl-ucb"
	Thompson Index = "thompson"

	Acknowledgement Feedback = "ack"
	Meeting         Feedback = "meeting"

	Resume  OnPreempt = "resume"
	Restart OnPreempt = "restart"

	InOrder Priority = "order"
	Preempt Priority = "preempt"

	RandomStart Start = "random"
	Beginning   Start = "beginning"
)

// Buffers reports whether a preempted connection pauses.
func (s Scheme) Buffers() bool { return s == B1S0 || s == B1S1 }

// Switches reports whether a preempted connection looks for another channel.
func (s Scheme) Switches() bool { return s == B0S1 || s == B1S1 }

// Auto stands for "auto", "saturated" or "none" in the numeric fields that allow it.
const Auto = -1

// Params are the parameters of one point: one field for each key of a scenario.
// Times are in µs, sizes in kB, rates in Mbps and frequencies in MHz.
type Params struct {
	Model    Model
	Analysis Analysis

	Channels, Nodes     int     // M, N
	Capacity, Bandwidth float64 // C, b
	Slot, SwitchingTime float64 // t_t, t_p

	Control            Control
	Scheme             Scheme  // empty for the model's default
	Access             float64 // p, or Auto
	ChannelChoice      ChannelChoice
	ErrorProbability   float64 // p_e
	OnError            OnError
	History            int      // in sensing rounds
	MaxPause           *float64 // in slots; nil for none
	OnMiss             OnMiss
	AccessScheme       AccessScheme
	Index              Index
	Feedback           Feedback
	HandoffTime        float64 // in slots
	OnPreempt          OnPreempt
	Guard, WaitingRoom int
	Priority           Priority

	PacketSize  float64 // d
	PacketLaw   traffic.Spec
	ArrivalRate float64      // packets per second and node, or Auto for saturated nodes
	ArrivalLaw  traffic.Spec // of the gaps between a node's arrivals; empty for Poisson
	Queue       int
	HoldingTime float64 // in slots; 0 for none
	SUWidth     int     // channels

	Activity           []float64 // q_p: one value, or one per channel
	MeanBusy           []float64 // in slots: one value, one per channel, or none for auto
	BusyLaw, IdleLaw   traffic.Spec
	BusyLaws, IdleLaws []traffic.Spec // if set, one per channel, in place of those two
	Width              int            // channels per PU
	PUArrivalRate      *float64       // calls a second, to the whole band; nil for none
	Trace              string         // a capture to replay
	Threshold          *float64       // for Trace; nil to estimate one
	Band               [2]float64     // for Trace; zero for all of it
	SampleTime         float64        // for Trace, or Auto

	Start   Start
	Process string // the name of a registered band; empty for none
	// How to read Trace: see [capture.Options].
	TraceLayout             capture.Layout
	TraceBusy               BusySide
	TraceHeader             capture.Header
	TraceColumns, TraceTime string
	MinPeriod               int

	Detector              Detector // empty for the model's default
	Detection, FalseAlarm float64  // p_d, p_f
	QuietTime             float64  // t_q
	ObserveTime           float64  // t_e
	SNR                   float64  // γ in dB, per sample
	Kappa, Groups         int      // κ, n_g
	RadioChannels         int      // αM
	Report                Report
	ReportError           float64
	Overlap               Overlap
	Draw                  Draw
	MaxDelay              float64 // t_d,max, or Auto

	Looks, LookWidth int
	// If set, these are by channel, and Capacity, Detection and FalseAlarm follow from them.
	Capacities, Detections, FalseAlarms []float64

	SNRs               []float64 // if set, dealt to the nodes in turn, in place of SNR
	Fading             Fading
	NakagamiM, RicianK float64
	Shadowing          float64 // in dB
	Signal             Signal
	Fusion             Fusion
	ReportWidth        int // bits
	Target             Target

	Seed                    uint64
	Confidence, Precision   float64
	MaxSlots, Slots, Warmup int64     // or Auto
	Batches, Replicas       int       // or Auto
	Estimator               Estimator // empty for auto
	Engine                  Engine    // empty for auto
	Horizon                 *float64  // in slots; nil for none
	Distribution            Distribution
	Metrics                 []string // to be measured beside the usual ones, in order of name
	PrecisionOf             string   // the metric that Precision applies to; empty for the usual ones

	// Only Set reaches these.
	Internal      program.Params
	activityGiven bool
	declared      []declaredValue
	classes       []class
	caseName      string

	shapeGiven struct{ packet, busy, idle, arrival bool }

	meanBusyIsTime, maxPauseIsTime, horizonIsTime, handoffIsTime, holdingIsTime bool // until the slot is known
}

// Defaults returns the parameters of an empty scenario: the paper's small network.
func Defaults() Params {
	var p Params
	for _, k := range keys {
		k.reset(&p)
	}
	return p
}

// ActivityOf returns q_p of a channel.
func (p *Params) ActivityOf(channel int) float64 { return p.Activity[channel%len(p.Activity)] }

// LawsOf returns the laws of a channel's periods.
func (p *Params) LawsOf(channel int) (busy, idle traffic.Spec) {
	busy = p.BusyLaw
	if len(p.BusyLaws) > 0 {
		busy = p.BusyLaws[channel%len(p.BusyLaws)]
	}
	idle = p.IdleLaw
	if len(p.IdleLaws) > 0 {
		idle = p.IdleLaws[channel%len(p.IdleLaws)]
	}
	return busy, idle
}

func (p *Params) model() *models.Model { return models.Named(string(p.Model)) }

func (p *Params) hasPolicy() bool { return p.policy().Chooses }

// Queued reports whether nodes have queues, and are not saturated.
func (p *Params) Queued() bool { return p.ArrivalRate != Auto && p.hasPackets() }

func (p *Params) hasMAC() bool      { return p.model().HasMAC() }
func (p *Params) hasPackets() bool  { return p.model().Packets }
func (p *Params) energy() bool      { return p.Detector == EnergyDetector }
func (p *Params) fixesAlarms() bool { return p.energy() && p.Target == TargetFalseAlarm }
func (p *Params) replayed() bool    { return p.Trace != "" }

// Set gives a key the value that a scenario file would write as that text. It reaches every key, those of a
// protocol and of a class too.
func (p *Params) Set(key, text string) error {
	k, n, err := readAssignment(key+"="+text, "Set", parseValue)
	if err != nil {
		return err
	}
	v, err := newValue(k, "Set", n)
	if err == nil {
		v.set(p)
	}
	return err
}
