package estimate

import (
	"math"
	"slices"

	"github.com/osasim/osasim/batchmeans"
	"github.com/osasim/osasim/internal/metrics"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

// A measure is a metric of the form offset + scale·ratio, between offset and most.
type measure struct {
	name                results.MetricName
	ratio               batchmeans.Ratio
	offset, scale, most float64
	needs               requirement
	signed              func(total batchmeans.Cell) bool // if set, whether it may be below 0
	observed            *observed                        // the values that it is the mean of, if it has percentiles
}

type event = func(total batchmeans.Cell) float64

func ratio(num, den int, e event) batchmeans.Ratio {
	return batchmeans.Ratio{Num: column(num), Den: column(den), Event: e}
}

func sized(size float64) event { return func(batchmeans.Cell) float64 { return size } }

// rarity is the weight of a kind of event that has been seen that many times. Once
// it is common, the batches show its variance, and no allowance is needed.
func rarity(seen float64) float64 {
	const common = 30 // as in batchmeans, which then no longer calls an interval sparse
	return min(1, common/seen)
}

// puEvent is the rounds that one PU period adds or takes away.
func (p *profile) puEvent(total batchmeans.Cell) float64 {
	width := float64(min(p.Width, p.Channels))
	if p.puMemory <= 1 {
		return width
	}
	present, all := total[colPUs], total[colRounds]*float64(p.Channels)
	return width * max(1, p.puMemory*rarity(min(present, all-present)/p.puMemory/width))
}

// connectionEvent is what one connection, or one PU period, adds to a column of slots.
func (p *profile) connectionEvent(column int) event {
	controlled := math.Inf(1) // rounds after which a control takes up most of an unseen PU period
	if !p.plain() && p.pus != nil {
		controlled = roundsToMeet(p.seenPUs(), firstOrder)
	}
	allowance := p.allowances.LostSlots
	if column == colConnections {
		allowance = p.allowances.HeldSlots
	} else if p.Queued() && p.load.state == light && p.lossless() { // The queues make up for lost slots.
		allowance = nil
	}
	return p.atLeast(allowance, func(total batchmeans.Cell) float64 {
		size := total[column] / (total[colEnded] + 1) * rarity(total[colEnded])
		if !p.HasPackets() {
			size = p.dodgingEvent(total)
		} else if rarity(total[colEnded]) == 1 && (p.Pauses() || total[colDropped] == 0) {
			size = max(size, p.Layout.PacketSlots)
		}
		if total[colRounds] >= controlled {
			return max(size, 1)
		}
		return max(size, p.puEvent(total)*max(1, float64(p.Interval())*rarity(total[colRounds])))
	})
}

// dodgingEvent is the slots that agents lose at once. Those that find a channel nearly always lose them only while
// PUs hold most of the band, which may last as long as a PU stays.
func (p *profile) dodgingEvent(total batchmeans.Cell) float64 {
	longest := 1.0
	for _, c := range p.seenPUs() {
		if c.remembers && !math.IsInf(c.remaining(), 1) {
			longest = max(longest, c.remaining())
		}
	}
	if unsent := float64(p.MostConnections())*total[colSlots] - total[colSent]; rarity(unsent/longest) == 1 {
		return longest
	}
	return 1
}

// listMeasures lists the metrics that are ratios of sums. Those that measure an input have no controls.
func (m *member) listMeasures() []measure {
	needs, controls := m.requirements(), m.controls()
	list := make([]measure, 0, 14)
	add := func(needs requirement, controls []batchmeans.Control, measures ...measure) {
		for _, added := range measures {
			added.needs, added.ratio.Controls, added.ratio.Event = needs, controls, m.eventOf(added)
			list = append(list, added)
		}
	}
	if m.class == 0 {
		add(needs.sensing, nil, measure{
			name: results.PUActivity, ratio: ratio(colPUs, colRounds, m.puEvent), scale: 1 / float64(m.Channels), most: 1,
		})
		add(requirement{}, nil, m.verdictMeasures()...)
	}
	if m.class == 0 && m.Cooperates() {
		add(needs.sensing, controls.reports, m.reportMeasures()...)
	}
	if m.HasMAC() {
		add(needs.traffic, controls.traffic, m.trafficMeasures()...)
	}
	if m.Queued() {
		add(needs.delay, controls.delay, m.queueMeasures()...)
	}
	add(needs.own(), nil, m.ownMeasures()...)
	for _, metric := range metrics.All() {
		if metric.OnRequest && m.Measures(metric) {
			add(needs.traffic, nil, m.plainMeasure(metric))
		}
	}
	return list
}

// eventOf is a measure's own event, or the largest that one of the classes has for it. None outlasts a horizon.
func (m *member) eventOf(own measure) event {
	e := own.ratio.Event
	for _, class := range m.classes {
		if twin, ok := find(class.measures, own.name); ok {
			others := e
			e = func(total batchmeans.Cell) float64 { return max(others(total), twin.ratio.Event(class.total())) }
		}
	}
	if !m.Transient() {
		return e
	}
	most := *m.Horizon * float64(m.Width)
	if own.name == results.Delay || own.name == results.QueueLength { // Every packet of a run may wait.
		most *= max(1, *m.Horizon*m.offered()/2)
	}
	return func(total batchmeans.Cell) float64 { return min(e(total), most) }
}

func share(name results.MetricName, r batchmeans.Ratio) measure {
	r.Share = true
	return measure{name: name, ratio: r, scale: 1, most: 1}
}

// declared is a metric as package metrics has it, with the size of its rarest event. The list is empty if the point
// does not measure it.
func (p *profile) declared(name results.MetricName, e event, scale, most float64) []measure {
	d := metrics.Named(string(name))
	if !p.Measures(d) {
		return nil
	}
	r := batchmeans.Ratio{Num: counted(d.Num), Den: counted(d.Den), Event: e, Share: d.Share}
	if !d.Share {
		// A mean over a handful, such as of the few packets that survive, may be far from that of the next one.
		r.Event = func(total batchmeans.Cell) float64 {
			if count := r.Den(total); count > 0 && rarity(count) == 1 {
				return max(e(total), r.Num(total)/count)
			}
			return e(total)
		}
	}
	return []measure{{name: name, ratio: r, scale: scale, most: most}}
}

// plainMeasure serves a metric of which nothing is known but its declaration. One PU may befall every connection.
func (p *profile) plainMeasure(d metrics.Metric) measure {
	most := math.Inf(1)
	if d.Share {
		most = 1
	}
	scale := 1.0
	if d.PerNode {
		scale /= float64(p.Size)
	}
	return p.declared(results.MetricName(d.Name), sized(float64(min(p.Width, p.MostConnections()))), scale, most)[0]
}

func (p *profile) trafficMeasures() []measure {
	most, rate, sent := float64(p.MostSending()), p.Layout.Share*p.Capacity, p.connectionEvent(colSent)
	fastest := rate
	if p.Traits.Agents { // A node may send without a look.
		fastest = p.Capacity
	}
	interference := p.atLeast(p.allowances.Misses, func(total batchmeans.Cell) float64 {
		return max(float64(p.Interval()), p.Quality.Miss*sent(total))
	})
	drop := p.atLeast(p.allowances.Drops, sized(1))
	if p.Traits.Controller {
		drop = p.droppingEvent
	}
	return slices.Concat(
		p.declared(results.Throughput, sent, rate, fastest*most),
		p.declared(results.ActiveChannels, sent, 1, most),
		p.declared(results.Connections, p.connectionEvent(colConnections), 1, float64(p.MostConnections())),
		p.declared(results.DropProbability, drop, 1, 1),
		p.declared(results.LossProbability, drop, 1, 1),
		p.declared(results.PUInterference, interference, 1, 1),
		p.declared(results.CollisionProbability, sized(2), 1, 1), // A collision takes two.
		p.regret(sent),
	)
}

func (p *profile) regret(e event) []measure {
	if !p.Measures(metrics.Named(string(results.Regret))) || !p.Transient() || !p.PUs.KnownActivity {
		return nil
	}
	best, r := p.BestDelivered(), ratio(colDelivered, colSlots, e)
	r.Num = func(c batchmeans.Cell) float64 { return best*c[colSlots] - c[colDelivered] }
	return []measure{{name: results.Regret, ratio: r, scale: *p.Horizon, most: best * *p.Horizon,
		signed: func(batchmeans.Cell) bool { return true }}}
}

// lossless reports whether every packet that enters a queue is completed. A program's own protocol may end any.
func (p *profile) lossless() bool {
	return p.Protocol.Check == nil && p.inEveryQueue(func(part *profile) bool { return !part.Drops() }) &&
		(p.OnError != scenarios.Terminate || p.ErrorProbability == 0)
}

// overflowEvent is the packets lost on one visit to a full queue, which lasts longer the slower queues drain.
func (p *profile) overflowEvent(total batchmeans.Cell) float64 {
	if p.load.state == overloaded {
		return 1
	}
	size := 2 * (1 + total[colQueued]/total[colSlots]/float64(p.Size))
	return max(1, size*rarity(total[colOverflowed]/size))
}

// hasMeanDelay reports whether packets pass through the queues, or else Little's law can stand in for them.
func (p *profile) hasMeanDelay() bool {
	const longQueue = 1000 // Lost packets then stay as long as others, to a tenth of a percent.
	return p.queuesTurnOver() || p.lossless() || p.classes == nil && p.Queue >= longQueue
}

func (p *profile) queueMeasures() []measure {
	stay := p.atLeast(p.allowances.Waiting, func(total batchmeans.Cell) float64 {
		return max(p.Layout.PacketSlots, total[colQueued]/(total[colDeparted]+1)) * rarity(total[colDeparted])
	})
	longest, all := 0, 0
	for _, part := range p.parts() {
		longest = max(longest, part.Queue)
		all += part.Queue
	}
	if p.Traits.Controller { // Its classes are added up, and not averaged.
		longest = all
	}
	list := slices.Concat(
		p.declared(results.QueueLength, stay, 1/float64(p.Size), float64(longest)),
		p.declared(results.OverflowProbability, p.atLeast(p.allowances.Overflows, p.overflowEvent), 1, 1),
		p.declared(results.BlockingProbability, p.blockingEvent, 1, 1),
	)
	// By Little's law, the mean stay of all packets is the slots spent in queues over the packets
	// that leave. That counts a wait while it lasts, in step with the draws that cause it, and needs no
	// arrival times.
	delay := p.declared(results.Delay, stay, p.Slot/1000, math.Inf(1))[0]
	switch {
	case p.queuesTurnOver() && (p.plain() || !p.lossless() || p.Transient()):
	case !p.hasMeanDelay():
		return list
	default:
		delay.ratio = ratio(colQueued, colDeparted, stay)
	}
	delay.observed = &observed{count: colTimed, scale: p.Slot / 1000, least: p.Slot / 1000}
	return append(list, delay)
}
