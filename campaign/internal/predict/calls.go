package predict

import (
	"math"

	"github.com/osasim/osasim/analytic"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/internal/memo"
	"github.com/osasim/osasim/internal/moment"
	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/remark"
	"github.com/osasim/osasim/internal/units"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
	"github.com/osasim/osasim/traffic"
)

var callsSolver = solver{
	keys: point.KeysOf(point.SensingKeys, point.RunKeys, `pu.activity pu.mean_busy pu.busy_law pu.width pu.arrival_rate
		mac.scheme mac.guard mac.waiting_room su.arrival_rate su.holding_time su.packet_size su.packet_law su.width`),
	isExact: func(p *point.Point) bool {
		_, hasChain := callsChain(p)
		_, hasQueue := interruptedQueue(p)
		return hasChain || hasQueue
	},
	solve: (*Result).solveCalls,
}

// callsChain reports false unless the times are geometric, and a call that is hit takes any channel that is left.
func callsChain(p *point.Point) (c analytic.Calls, ok bool) {
	q, busy := p.PUs.Means(0)
	c = analytic.Calls{
		Channels: p.Channels, Width: p.SUWidth, Guard: p.Guard, Room: p.WaitingRoom, Arrivals: p.ArrivalsPerSlot(),
		Finish: 1 / p.Layout.PacketSlots, Detection: p.Quality.Detection, FalseAlarm: p.Quality.FalseAlarm,
		PUs: analytic.PUGroups{Groups: p.Channels / p.Width, Leave: 1 / busy},
	}
	ok = p.PUs.Geometric && p.PUs.Alike() && q < 1
	switch {
	case q == 0 && p.PUs.KnownActivity && (p.PUs.Alike() || p.PUArrivalRate != nil):
		c.PUs.Groups, ok = 1, true
	case p.PUArrivalRate != nil:
		c.PUs, ok = point.Pool(p.Point), p.BusyLaw.Memoryless()
	default:
		c.PUs.Come = min(1, q/(1-q)/busy)
	}
	neverHit := q == 0 && p.Quality.FalseAlarm == 0
	return c, ok && (p.Scheme == scenarios.B0S1 || neverHit) && p.PacketLaw.Memoryless() && p.Channels%p.Width == 0 &&
		!p.Quality.Uneven && c.Arrivals > 0
}

// interruptedQueue reports false unless there is one channel that calls wait for, with room enough to block none.
func interruptedQueue(p *point.Point) (q analytic.InterruptedQueue, ok bool) {
	activity, mean := p.PUs.Means(0)
	if p.Channels != 1 || p.Scheme != scenarios.B1S0 || !p.PerfectSensing() || !p.PUs.ByLaws ||
		activity == 1 || p.ArrivalRate == 0 {
		return q, false
	}
	law := func(spec traffic.Spec, mean float64) moment.Law {
		calibrated, _ := point.Calibrated(spec, mean) // A law that fails has no moments either.
		known, _ := calibrated.(moment.Law)
		return known
	}
	busy, length := law(p.BusyLaw, mean), law(p.PacketLaw, p.Layout.PacketSlots)
	if busy == nil || length == nil {
		return q, false
	}
	q = analytic.InterruptedQueue{
		Arrivals: p.ArrivalsPerSlot(), PUComes: min(1, activity/(1-activity)/mean), Busy: busy.Moments().First,
		BusySquare: busy.Moments().Second, Length: length.Moments().First, LengthSquare: length.Moments().Second,
	}
	// Periods that fill half the room must have no part in the squares that delay follows.
	limit := random.Whole(float64(p.WaitingRoom) / q.Arrivals / 2 / (1 + q.PUComes*q.Busy))
	fits := func(l moment.Law) bool { return l.Buildup(limit) > (1-1e-4)*(l.Moments().Second+l.Moments().First)/2 }
	return q, q.Load() < 1 && (activity == 0 || fits(busy)) && fits(length) &&
		float64(p.WaitingRoom) > 30*(1+q.Arrivals*q.Delay())
}

var callChains memo.Cache[analytic.Calls, analytic.CallMeans]

func (r *Result) solveCalls(p *point.Point) {
	rate := p.Layout.Share * p.Capacity
	if q, ok := interruptedQueue(p); ok {
		r.add(results.Throughput, rate*q.Arrivals*q.Length, true)
		r.add(results.ActiveChannels, q.Arrivals*q.Length, true)
		r.add(results.Delay, q.Delay()*p.Slot/1000, true)
		r.add(results.QueueLength, q.Arrivals*q.Delay(), true)
		return
	}
	chain, ok := callsChain(p)
	if !ok {
		r.Lacks = "these calls, but only geometric ones with B0S1, and one channel with B1S0 and room for all"
		return
	}
	m, err := callChains.Get(chain, chain.Solve)
	if err != nil {
		r.Lacks = "so many channels or so large a room"
		return
	}
	r.add(results.Throughput, rate*float64(p.SUWidth)*m.InProgress, true)
	r.add(results.ActiveChannels, float64(p.SUWidth)*m.InProgress, true)
	r.add(results.Connections, m.InProgress, true)
	r.add(results.QueueLength, m.Present, true)
	r.add(results.BlockingProbability, m.Blocking, true)
	if m.InProgress > 0 {
		r.add(results.DropProbability, m.Dropping, true)
	}
}

// checkSlot warns if the answer would move by more than the precision as the slot shrinks. With errors of sensing in
// every slot there is no such limit.
func (r *Result) checkSlot(p *point.Point) {
	if !p.Traits.Controller || !p.PerfectSensing() {
		return
	}
	shift, verb := roughShift(p), "may shift"
	if blocking, ok := r.Find(results.BlockingProbability); ok && shift > p.Precision/4 {
		c, _ := callsChain(p)
		c.Arrivals, c.Finish = c.Arrivals/finer, c.Finish/finer
		c.PUs.Leave, c.PUs.Come, c.PUs.Pooled = c.PUs.Leave/finer, c.PUs.Come/finer, c.PUs.Pooled/finer
		if limit, err := callChains.Get(c, c.Solve); err == nil {
			dropping, _ := r.Find(results.DropProbability)
			shift, verb = max(apart(blocking.Value, limit.Blocking), apart(dropping.Value, limit.Dropping)), "shifts"
		}
	}
	if q, ok := interruptedQueue(p); ok {
		limit := analytic.InterruptedQueue{
			Arrivals: q.Arrivals / finer, PUComes: q.PUComes / finer, Busy: q.Busy * finer,
			BusySquare: finerSquare(p.BusyLaw, q.Busy, q.BusySquare),
			Length:     q.Length * finer, LengthSquare: finerSquare(p.PacketLaw, q.Length, q.LengthSquare),
		}
		shift, verb = apart(q.Delay(), limit.Delay()/finer), "shifts"
	}
	if shift > p.Precision {
		r.Warnings = append(r.Warnings, remark.New(remark.LongSlot, "a slot of %g us %s the answer by about %.2g%% from that "+
			"in continuous time; for that, lower network.slot to %g us", p.Slot, verb, 100*min(shift, 0.99),
			units.Round(p.Slot*p.Precision/shift/3, 1)))
	}
}

// apart passes over chances that no run could measure.
func apart(value, limit float64) float64 {
	if limit < 1e-7 {
		return 0
	}
	return math.Abs(value/limit - 1)
}

// roughShift is half the events in a slot of a full band, since slots let those happen at once. Where calls can wait,
// it is half a slot in a call's length.
func roughShift(p *point.Point) (shift float64) {
	for _, c := range p.Parts() {
		if c.WaitingRoom < 30 {
			shift = max(shift, (float64(p.Channels/c.SUWidth)/c.Layout.PacketSlots+p.PUChanges())/2)
		}
		shift = max(shift, (1/c.Layout.PacketSlots+p.PUChanges()/float64(p.Channels))/2)
	}
	return shift
}

// finer is how many times shorter a slot is that stands for the limit.
const finer = 1000

// finerSquare is a law's second moment in such slots. Only the geometric law changes its shape.
func finerSquare(law traffic.Spec, mean, square float64) float64 {
	if law.Memoryless() {
		return moment.Geometric(mean * finer).Second
	}
	return square * finer * finer
}
