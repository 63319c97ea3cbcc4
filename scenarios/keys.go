package scenarios

import (
	"slices"

	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/models"
	"github.com/osasim/osasim/internal/registry"
	"github.com/osasim/osasim/internal/units"
	"github.com/osasim/osasim/traffic/capture"
)

// A Key is one parameter of a scenario.
type Key struct {
	Name  string
	Label string // for an axis
	Unit  string // of its numbers in any output

	field
	// resolve replaces an automatic value by what it stands for.
	resolve func(*Params)
	// ignored says why the key has no effect at a point, if so.
	ignored  func(*Params) string
	reset    setter
	preset   string // its default, as it is printed
	part     bool   // it is a parameter of a law
	perClass bool   // a class may set it, as it may any su key
	class    string // that it belongs to
	declared bool   // a protocol or an access scheme has brought it
	// unknownTo reports whether a program that is older than the key has left it unset.
	unknownTo func(*Params) bool
}

// key declares a key. Its default, preset, must never change: see Point.Hash.
func key(name, label, preset string, f field, options ...func(*Key)) *Key {
	k := &Key{Name: name, Label: label, Unit: string(f.unit), field: f, ignored: func(*Params) string { return "" }}
	var err error
	if k.reset, err = f.parse(&node{text: preset}); err != nil {
		panic(name + ": the default " + err.Error())
	}
	var p Params
	k.reset(&p)
	k.preset = k.print(&p).Text
	for _, option := range options {
		option(k)
	}
	return k
}

// whyIgnored says why the key has no effect at a point, if so.
func (k *Key) whyIgnored(p *Params) string {
	name := k.Name
	if k.declared {
		name = "mac.control"
	}
	if p.model().Takes(name) {
		return k.ignored(p)
	}
	if takers := slices.DeleteFunc(slices.Clone(models.All), func(m *models.Model) bool {
		return !m.Takes(name)
	}); len(takers) == 1 && takers[0] != models.All[0] {
		return "unless the model is " + takers[0].Name
	}
	return "by model: " + string(p.Model)
}

func resolvedBy(resolve func(*Params)) func(*Key) { return func(k *Key) { k.resolve = resolve } }

func perClass(k *Key) { k.perClass = true }

// addedLater marks a key that the first release lacked, and whose zero value is not its default.
func addedLater(k *Key) {
	zero := k.print(new(Params))
	k.unknownTo = func(p *Params) bool { return k.print(p) == zero }
}

func addedWithFading(k *Key) { k.unknownTo = func(p *Params) bool { return p.Fading == "" } }

func ignoredWhen(reason string, test func(*Params) bool) func(*Key) {
	return func(k *Key) {
		earlier := k.ignored
		k.ignored = func(p *Params) string {
			if test(p) {
				return reason
			}
			return earlier(p)
		}
	}
}

var (
	fixedOnly   = ignoredWhen("by the energy detector", (*Params).energy)
	energyOnly  = ignoredWhen("by the fixed detector", func(p *Params) bool { return !p.energy() })
	notReplayed = ignoredWhen("when pu.trace is replayed", (*Params).replayed)
	noRegimes   = ignoredWhen("with pu.regimes", (*Params).hasRegimes)
	notByGenie  = ignoredWhen("by genie", func(p *Params) bool { return p.policy().Genie })
	notPooled   = ignoredWhen("with pu.arrival_rate", (*Params).pooled)
	noProcess   = ignoredWhen("with pu.process", func(p *Params) bool { return p.Process != "" })
	steppedOnly = ignoredWhen("without pu.trace or pu.regimes", func(p *Params) bool { return !p.replayed() && !p.hasRegimes() })
	traceOnly   = ignoredWhen("without pu.trace", func(p *Params) bool { return !p.replayed() })
	queueOnly   = ignoredWhen("by saturated nodes", func(p *Params) bool { return !p.Queued() })
	delayOnly   = ignoredWhen("by the fixed detector", func(p *Params) bool {
		return !p.energy() && !p.model().LongRounds
	})
	voteOnly  = ignoredWhen("by sensing.fusion: sum", func(p *Params) bool { return p.Fusion == Sum })
	openEnded = ignoredWhen("when run.slots is set", func(p *Params) bool { return p.Slots != Auto })
)

const (
	maxChannels = boundary.MaxChannels
	maxNetwork  = 65536
	maxTime     = 1e12 // µs
	maxSlots    = 1e15
)

// keys lists the keys in the order in which they are printed and resolved.
var keys = []*Key{
	key("model", "Model", "microscopic",
		declaredChoice(func(p *Params) *Model { return &p.Model }, models.Names)),
	key("analysis", "Analysis", "exact", choice(func(p *Params) *Analysis { return &p.Analysis }, Exact, Paper)),

	key("network.channels", "Channels M", "3", whole(func(p *Params) *int { return &p.Channels }, 1, maxChannels)),
	key("network.nodes", "Nodes N", "12", whole(func(p *Params) *int { return &p.Nodes }, 1, maxNetwork),
		resolvedBy(resolveNodes), ignoredWhen("by calls with the fixed detector", func(p *Params) bool {
			return p.model().Controller && !p.energy()
		})),
	key("network.capacity", "Capacity", "1Mbps",
		orByChannel(func(p *Params) (*float64, *[]float64) { return &p.Capacity, &p.Capacities }, units.Rate, 1e-6, 1e9)),
	key("network.bandwidth", "Bandwidth", "1MHz",
		number(func(p *Params) *float64 { return &p.Bandwidth }, units.Frequency, 1e-6, 1e9), energyOnly),
	key("network.slot", "Slot", "1ms", number(func(p *Params) *float64 { return &p.Slot }, units.Time, 1e-3, maxTime)),
	key("network.switching_time", "Switching time", "100us",
		number(func(p *Params) *float64 { return &p.SwitchingTime }, units.Time, 0, maxTime)),

	key("mac.control", "Control", "dcc",
		declaredChoice(func(p *Params) *Control { return &p.Control }, registry.Protocols.Names)),
	key("mac.scheme", "Scheme", "auto",
		choice(func(p *Params) *Scheme { return &p.Scheme }, B0S0, B0S1, B1S0, B1S1, ""), resolvedBy(resolveScheme)),
	key("mac.access", "Access", "aloha",
		declaredChoice(func(p *Params) *AccessScheme { return &p.AccessScheme }, registry.AccessSchemes.Names),
		addedLater),
	key("mac.access_probability", "Access probability", "auto",
		orAuto("auto", probability(func(p *Params) *float64 { return &p.Access })), perClass, resolvedBy(resolveAccess),
		notByGenie,
		ignoredWhen("by this access scheme", func(p *Params) bool { return p.hasPackets() && !p.access().Aloha })),
	key("mac.channel_choice", "Channel choice", "sensed-free",
		declaredChoice(func(p *Params) *ChannelChoice { return &p.ChannelChoice }, registry.Policies.Names),
		resolvedBy(resolveChannelChoice),
		ignoredWhen("by model: macroscopic", func(p *Params) bool { return p.model().LongRounds && !p.hasPolicy() })),
	key("mac.history", "History", "1000", whole(func(p *Params) *int { return &p.History }, 1, 1e6), addedLater,
		ignoredWhen("by this channel choice", func(p *Params) bool { return p.policy().WarmUp == 0 })),
	key("mac.index", "Index", "ucb", choice(func(p *Params) *Index { return &p.Index }, UCB, KLUCB, Thompson), addedLater,
		ignoredWhen("by this channel choice", func(p *Params) bool { return !p.policy().Learns && !p.policy().Registered })),
	key("mac.feedback", "Feedback", "ack", choice(func(p *Params) *Feedback { return &p.Feedback }, Acknowledgement, Meeting),
		addedLater),
	key("mac.max_pause", "Longest pause", "none", maxPause.field(0), resolvedBy(maxPause.resolve), perClass,
		ignoredWhen("by a scheme that does not buffer", func(p *Params) bool { return !p.Scheme.Buffers() })),
	key("mac.handoff_time", "Handoff time", "0", handoffTime.field(0), resolvedBy(handoffTime.resolve),
		ignoredWhen("by a scheme that does not switch", func(p *Params) bool { return !p.mayMove() })),
	key("mac.on_preempt", "On preemption", "resume", choice(func(p *Params) *OnPreempt { return &p.OnPreempt }, Resume, Restart),
		addedLater, ignoredWhen("by B0S0", func(p *Params) bool { return !p.mayMove() && !p.Scheme.Buffers() })),
	key("mac.guard", "Guard channels", "0", whole(func(p *Params) *int { return &p.Guard }, 0, maxChannels), perClass),
	key("mac.waiting_room", "Waiting room", "0", whole(func(p *Params) *int { return &p.WaitingRoom }, 0, 1e7), perClass),
	key("mac.priority", "Priority", "order", choice(func(p *Params) *Priority { return &p.Priority }, InOrder, Preempt),
		addedLater,
		ignoredWhen("without two classes", func(p *Params) bool { return len(p.classes) < 2 })),
	key("mac.on_miss", "On a miss", "deliver",
		choice(func(p *Params) *OnMiss { return &p.OnMiss }, Deliver, Retransmit), addedLater),
	key("mac.error_probability", "Error probability", "0",
		probability(func(p *Params) *float64 { return &p.ErrorProbability })),
	key("mac.on_error", "On error", "puncture",
		choice(func(p *Params) *OnError { return &p.OnError }, Puncture, Terminate)),

	key("su.packet_size", "Packet size", "5kB",
		number(func(p *Params) *float64 { return &p.PacketSize }, units.Size, 1.25e-4, 1e9),
		ignoredWhen("with su.holding_time", func(p *Params) bool {
			return p.HoldingTime > 0 && p.model().Takes("su.holding_time")
		})),
	key("su.holding_time", "Holding time", "none", orNone(holdingTime.field(1)), resolvedBy(holdingTime.resolve)),
	key("su.width", "SU width", "1", whole(func(p *Params) *int { return &p.SUWidth }, 1, maxChannels), addedLater),
	key("su.packet_law", "Packet law", "geometric", law(packetLaws), resolvedBy(lawsAt(packetLaws).inSlots)),
	key("su.arrival_rate", "Arrival rate per node", "saturated",
		orAuto("saturated", number(func(p *Params) *float64 { return &p.ArrivalRate }, units.PerSecond, 0, 1e9))),
	key("su.arrival_law", "Arrival law", "poisson", arrivalLaw, queueOnly, resolvedBy(lawsAt(arrivalLaws).inSlots)),
	key("su.queue", "Queue size", "1000", whole(func(p *Params) *int { return &p.Queue }, 1, 1e7), queueOnly),

	key("pu.activity", "PU activity", "0.1", activity, notReplayed, notPooled, notGiven, resolvedBy(resolveActivity)),
	key("pu.busy_law", "Busy law", "geometric", lawPerChannel(busyLaws), notReplayed, noRegimes, noProcess,
		resolvedBy(lawsAt(busyLaws).inRounds)),
	key("pu.idle_law", "Idle law", "geometric", lawPerChannel(idleLaws), notReplayed, notPooled, noRegimes, noProcess,
		resolvedBy(lawsAt(idleLaws).inRounds)),
	key("pu.width", "PU width", "1", whole(func(p *Params) *int { return &p.Width }, 1, maxChannels), addedLater),
	key("pu.arrival_rate", "PU arrival rate", "none", puArrivalRate),
	key("pu.regimes", "Regimes", "none", regimes),
	key("pu.process", "PU process", "none", process),
	key("pu.trace", "Capture", "none", path),
	key("pu.threshold", "Threshold", "none", threshold, traceOnly),
	key("pu.band", "Band", "none", band, traceOnly),
	key("pu.sample_time", "Sample time", "none",
		orAuto("none", number(func(p *Params) *float64 { return &p.SampleTime }, units.Time, 1e-3, maxTime)),
		steppedOnly),
	key("pu.span", "Span", "all", span, traceOnly),
	key("pu.start", "Start", "random", choice(func(p *Params) *Start { return &p.Start }, RandomStart, Beginning), addedLater,
		ignoredWhen("without run.horizon", func(p *Params) bool { return p.Horizon == nil || !p.hasMAC() }), steppedOnly),
	key("pu.layout", "Layout", "auto", choice(func(p *Params) *capture.Layout { return &p.TraceLayout },
		"", capture.Table, capture.Long, capture.Transposed, capture.Frames, capture.Events), traceOnly),
	key("pu.busy", "Busy side", "above",
		choice(func(p *Params) *BusySide { return &p.TraceBusy }, BusyAbove, BusyBelow), traceOnly, addedLater),
	key("pu.columns", "Columns", "auto", names(func(p *Params) *string { return &p.TraceColumns }), traceOnly),
	key("pu.time_column", "Time column", "auto", names(func(p *Params) *string { return &p.TraceTime }), traceOnly),
	key("pu.header", "Header", "auto",
		choice(func(p *Params) *capture.Header { return &p.TraceHeader }, "", capture.HasHeader, capture.NoHeader), traceOnly),
	key("pu.min_period", "Least period", "1", whole(func(p *Params) *int { return &p.MinPeriod }, 1, 1e9), traceOnly,
		addedLater),

	key("sensing.detector", "Detector", "auto",
		choice(func(p *Params) *Detector { return &p.Detector }, FixedDetector, EnergyDetector, ""),
		resolvedBy(resolveDetector)),
	key("sensing.detection", "Detection probability", "0.99",
		orByChannel(func(p *Params) (*float64, *[]float64) { return &p.Detection, &p.Detections }, units.None, 0, 1),
		ignoredWhen("by sensing.target: false-alarm", (*Params).fixesAlarms)),
	key("sensing.false_alarm", "False-alarm probability", "0.1",
		orByChannel(func(p *Params) (*float64, *[]float64) { return &p.FalseAlarm, &p.FalseAlarms }, units.None, 0, 1),
		ignoredWhen("by the energy detector, unless it is the sensing.target", func(p *Params) bool {
			return p.energy() && !p.fixesAlarms()
		})),
	key("sensing.quiet_time", "Quiet time", "100us",
		number(func(p *Params) *float64 { return &p.QuietTime }, units.Time, 0, maxTime), fixedOnly),
	key("sensing.looks", "Looks", "1", whole(func(p *Params) *int { return &p.Looks }, 1, maxChannels), addedLater, notByGenie),
	key("sensing.look_width", "Look width", "1", whole(func(p *Params) *int { return &p.LookWidth }, 1, maxChannels), addedLater,
		notByGenie),
	key("sensing.observe_time", "Observation time", "50us",
		number(func(p *Params) *float64 { return &p.ObserveTime }, units.Time, 0, maxTime), energyOnly),
	key("sensing.snr", "SNR per sample", "-5dB", snr, energyOnly),
	key("sensing.fading", "Fading", "rayleigh",
		choice(func(p *Params) *Fading { return &p.Fading }, Rayleigh, NoFading, Nakagami, Rician), energyOnly, addedLater),
	key("sensing.nakagami_m", "Nakagami m", "2",
		number(func(p *Params) *float64 { return &p.NakagamiM }, units.None, 0.5, 1000), addedWithFading,
		ignoredWhen("unless sensing.fading is nakagami", func(p *Params) bool { return p.Fading != Nakagami }),
		energyOnly),
	key("sensing.rician_k", "Rician K", "3",
		number(func(p *Params) *float64 { return &p.RicianK }, units.None, 0, 1000), addedWithFading,
		ignoredWhen("unless sensing.fading is rician", func(p *Params) bool { return p.Fading != Rician }), energyOnly),
	key("sensing.shadowing", "Shadowing", "0dB",
		number(func(p *Params) *float64 { return &p.Shadowing }, units.Decibel, 0, 30), energyOnly),
	key("sensing.signal", "Signal", "constant",
		choice(func(p *Params) *Signal { return &p.Signal }, ConstantSignal, GaussianSignal), energyOnly, addedLater),
	key("sensing.target", "Target", "detection",
		choice(func(p *Params) *Target { return &p.Target }, TargetDetection, TargetFalseAlarm), energyOnly, addedLater),
	key("sensing.fusion", "Fusion", "vote", choice(func(p *Params) *Fusion { return &p.Fusion }, Vote, Sum),
		energyOnly, addedLater),
	key("sensing.report_width", "Report width", "8", whole(func(p *Params) *int { return &p.ReportWidth }, 1, 1024),
		ignoredWhen("by sensing.fusion: vote", func(p *Params) bool { return p.Fusion != Sum }), energyOnly,
		addedLater),
	key("sensing.kappa", "Fusion threshold κ", "1", whole(func(p *Params) *int { return &p.Kappa }, 1, 65536),
		voteOnly, energyOnly),
	key("sensing.groups", "Groups", "1", whole(func(p *Params) *int { return &p.Groups }, 1, maxChannels), energyOnly),
	key("sensing.radio_channels", "Radio channels", "1",
		whole(func(p *Params) *int { return &p.RadioChannels }, 1, maxChannels), energyOnly),
	key("sensing.report", "Reporting", "ttdma",
		choice(func(p *Params) *Report { return &p.Report }, TDMA, TTDMA, KTTDMA, SSMA), voteOnly, energyOnly),
	key("sensing.report_error", "Report error", "0", probability(func(p *Params) *float64 { return &p.ReportError }),
		energyOnly),
	key("sensing.overlap", "Overlap", "none",
		choice(func(p *Params) *Overlap { return &p.Overlap }, OverlapNone, OverlapReporting, OverlapSensing,
			OverlapBoth), energyOnly),
	key("sensing.draw", "Draw", "bits", choice(func(p *Params) *Draw { return &p.Draw }, DrawBits, DrawEnergy),
		energyOnly),
	key("sensing.max_delay", "Detection delay limit", "auto",
		orAuto("auto", number(func(p *Params) *float64 { return &p.MaxDelay }, units.Time, 1e-3, maxTime)),
		delayOnly, resolvedBy(resolveMaxDelay)),

	// This follows sensing.max_delay, which it needs to turn a time into slots.
	key("pu.mean_busy", "Mean busy period", "auto", meanBusy, notReplayed, noRegimes, resolvedBy(resolveMeanBusy)),

	key("run.seed", "Seed", "1", seed),
	key("run.confidence", "Confidence", "0.9",
		number(func(p *Params) *float64 { return &p.Confidence }, units.None, 0.5, 0.999999)),
	key("run.precision", "Precision", "0.005",
		number(func(p *Params) *float64 { return &p.Precision }, units.None, 1e-9, 1), openEnded),
	key("run.precision_of", "Metric of the precision", "auto", precisionOf, openEnded),
	key("run.max_slots", "Most slots", "auto",
		orAuto("auto", whole(func(p *Params) *int64 { return &p.MaxSlots }, 2, maxSlots)), openEnded),
	key("run.slots", "Slots", "none", orAuto("none", whole(func(p *Params) *int64 { return &p.Slots }, 1, maxSlots))),
	key("run.batches", "Batches", "auto", orAuto("auto", whole(func(p *Params) *int { return &p.Batches }, 2, 10000))),
	key("run.warmup", "Warm-up slots", "auto",
		orAuto("auto", whole(func(p *Params) *int64 { return &p.Warmup }, 0, maxSlots)),
		ignoredWhen("with a horizon", func(p *Params) bool { return p.Horizon != nil && p.hasMAC() })),
	key("run.replicas", "Replicas", "auto",
		orAuto("auto", whole(func(p *Params) *int { return &p.Replicas }, 1, 1024))),
	key("run.estimator", "Estimator", "auto",
		choice(func(p *Params) *Estimator { return &p.Estimator }, "", PlainEstimator)),
	key("run.engine", "Engine", "auto", choice(func(p *Params) *Engine { return &p.Engine }, "", GeneralEngine)),
	key("run.horizon", "Horizon", "none", horizon.field(1), resolvedBy(horizon.resolve)),
	key("run.distribution", "Distribution", "none", choice(func(p *Params) *Distribution { return &p.Distribution },
		NoDistribution, OfDelay, OfConnections, OfActiveChannels), addedLater),
	key("run.metrics", "Further metrics", "none", furtherMetrics),
}

// Keys lists every key.
func Keys() []Key {
	var list []Key
	for _, k := range allKeys() {
		list = append(list, *k)
	}
	return list
}

// address finds the key of which k is a copy, since keys are told apart by their address.
func (k *Key) address() *Key {
	original, _ := lookUp(k.Name, "") // It was found once.
	return original
}
