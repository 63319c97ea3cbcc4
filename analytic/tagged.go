package analytic

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// seizing is the chance that an unheld channel gets a connection in a slot, by its verdict.
type seizing struct{ free, busy float64 }

// A tagging is what single channels show, summed over all.
type tagging struct {
	Steady
	held                float64 // before sensing
	completed           float64
	unheldFree, vacated float64 // after completion: channels that are unheld and declared free, and all unheld ones
}

// tag follows one channel of each kind. Whether it is held is a two-state chain, which steps by one matrix while its PU
// is there and by another while it is not.
func (n Network) tag(kinds []kind, seized seizing) (t tagging) {
	type state struct{ busy, ends float64 } // the chances of a busy verdict, and that a slot sent ends the connection
	ends, _ := n.endingAt(n.Finish)
	withPU, without := state{n.Detection, ends}, state{n.FalseAlarm, ends}
	if n.Retransmit {
		withPU.ends, _ = n.endingAt(0)
	}
	drops := 1.0
	if n.Buffer {
		drops = 0
	}
	driftOf := func(s state) drift {
		gain, reused := (1-s.busy)*seized.free+s.busy*seized.busy, seized.free
		if n.Control == HCC { // Its handshake comes before the completions.
			reused = 0
		}
		return drift{gain, gain + s.busy*drops*(1-seized.busy) + (1-s.busy)*s.ends*(1-reused)}
	}
	for _, k := range kinds {
		inBusy, inIdle := k.follow(driftOf(withPU), driftOf(without))
		count := float64(k.count)
		add := func(s state, share, held float64) (active float64) {
			active = count * held * (1 - s.busy)
			t.held, t.Active, t.completed = t.held+count*held, t.Active+active, t.completed+active*s.ends
			t.Dropped += count * held * s.busy * drops
			t.unheldFree, t.vacated = t.unheldFree+count*share*(1-s.busy)-active, t.vacated+count*share
			return active
		}
		t.Interfering += add(withPU, k.activity, inBusy)
		add(without, 1-k.activity, inIdle)
	}
	t.Connections = t.held - t.Dropped
	if n.Control == HCC {
		t.vacated -= t.held
	} else {
		t.unheldFree, t.vacated = t.unheldFree+t.completed, t.vacated-t.Connections+t.completed
	}
	return t
}

// seize solves the chain of the connections, if each ends at the mean rate and each unheld channel is declared free
// with the mean chance.
func (n Network) seize(t tagging, usable float64) (s seizing) {
	held := max(t.held, 1e-300)
	ends, free := min(max((t.Dropped+t.completed)/held, 1e-15), 1), min(max(t.unheldFree/t.vacated, 1e-12), 1-1e-12)
	most, data := n.most(), n.dataChannels()
	toFree, toBusy, unheld := make([]float64, most+1), make([]float64, most+1), make([]float64, most+1)
	pi := climb(most, func(z int, row []float64) {
		success, ended := usable*n.handshake(float64(z)*t.Connections/held), binomial(z, ends, 1-ends, 1e-12)
		if n.Control == HCC {
			success *= free * float64(data-z) / float64(data)
			toFree[z], unheld[z] = success, float64(data-z)
		}
		scatter(row, 1, z, ended, success)
		for j, p := range ended.all() {
			if n.Control == HCC {
				break
			}
			left, noneFree := float64(data-z+j), 1-free
			unheld[z] += p * left
			if z-j == most {
				continue
			} else if !n.AnyChannel {
				noneFree = math.Pow(noneFree, left)
			}
			toFree[z], toBusy[z] = toFree[z]+p*success*(1-noneFree), toBusy[z]+p*success*noneFree
		}
	})
	room := max(floats.Dot(pi, unheld), 1e-300)
	return seizing{min(floats.Dot(pi, toFree)/(room*free), 1), min(floats.Dot(pi, toBusy)/(room*(1-free)), 1)}
}

// solveTagged finds the rates at which channels and connections agree. The means are those of all the kinds' channels.
func (n Network) solveTagged(kinds []kind, usable float64) (Steady, seizing) {
	seized := seizing{free: usable * n.handshake(0) / float64(n.dataChannels())}
	step, last := 0.5, 0.0
	for range 300 {
		next := n.seize(n.tag(kinds, seized), usable)
		change := next.free - seized.free
		if math.Abs(change) <= 1e-6*next.free && math.Abs(next.busy-seized.busy) <= 1e-4*next.busy+1e-12 {
			break
		} else if change*last < 0 {
			step = max(0.7*step, 0.05) // It has overshot.
		}
		seized, last = seizing{seized.free + step*change, seized.busy + step*(next.busy-seized.busy)}, change
	}
	return n.tag(kinds, seized).Steady, seized
}
