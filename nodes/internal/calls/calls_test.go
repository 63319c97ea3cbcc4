package calls

import (
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/metrics"
	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/snapshot"
)

func randomSetup(r *random.Stream) boundary.Setup {
	toss := func() bool { return r.Below(2) == 0 }
	s := boundary.Setup{
		Channels: 4 + r.Below(8), Buffer: toss(), Switch: toss(), Restart: toss(), Preempts: toss(),
		HandoffTime: []float64{0, 1, 1.5, 3}[r.Below(4)], Tallied: boundary.SendingLevel,
	}
	for i := range 1 + r.Below(3) {
		s.Classes = append(s.Classes, boundary.Class{
			Name: fmt.Sprint("c", i), Width: 1 + r.Below(3), Guard: r.Below(2), Room: r.Below(4), ArrivalRate: 0.15,
			Lengths: boundary.Law{Draw: func(r *random.Stream) int64 { return int64(1 + r.Below(12)) }},
		})
	}
	return s
}

func randomSet(r *random.Stream, channels int) bitset.Set {
	first := r.Uint64()
	return bitset.Set{first & r.Uint64() & bitset.Low(channels)}
}

func checkState(m *machine) error {
	held, free := 0, m.setup.Channels-bitset.Count(m.Busy)
	for i := range m.classes {
		class, counted := &m.classes[i], classState{}
		for number, c := range m.Calls {
			if c.Class != i || c.Doing == withoutChannels {
				continue
			}
			busy := 0
			for _, channel := range c.Channels {
				if m.Busy.Has(int(channel)) {
					busy++
				}
				if int(m.Holders[channel]) != number || !m.Held.Has(int(channel)) || slices.Contains(m.Vacant, channel) {
					return fmt.Errorf("call %d does not own channel %d", number, channel)
				}
			}
			if len(c.Channels) != class.Width || (busy > 0) != (c.Doing == paused) ||
				busy > 0 && (m.setup.Switch || !m.setup.Buffer) {
				return fmt.Errorf("%+v has %d busy channels", c, busy)
			}
			counted.InProgress++
			counted.HeldFree += class.Width - busy
			if c.Doing == sending {
				counted.Sending += int64(class.Width)
			}
		}
		held, free = held+int(class.InProgress)*class.Width, free-class.HeldFree
		if counted.InProgress != class.InProgress || counted.HeldFree != class.HeldFree || counted.Sending != class.Sending ||
			len(class.Waiting) > class.Room || class.Present != class.InProgress+int64(len(class.Waiting)+len(class.Ousted)) ||
			!slices.IsSortedFunc(class.Ousted, m.byRank) {
			return fmt.Errorf("class %d is %+v, but has %+v", i, class.classState, counted)
		}
	}
	if held != bitset.Count(m.Held) || free != len(m.Vacant) {
		return fmt.Errorf("%d channels are held and %d vacant, want %d and %d", bitset.Count(m.Held), len(m.Vacant), held, free)
	}
	return nil
}

// A machine that jumps, and is saved and restored on the way, must count just what one does that steps.
func TestInvariantsHoldAndJumpsChangeNothing(t *testing.T) {
	for trial := range 300 {
		r := random.New("calls", fmt.Sprint(trial))
		s := randomSetup(r)
		stepping, jumping, present := newMachine(s, "seed"), newMachine(s, "seed"), int64(0)
		for range 60 {
			pus, busy, slots := randomSet(r, s.Channels), randomSet(r, s.Channels), int64(1+r.Below(20))
			for range slots {
				stepping.Hold(pus, busy, 1)
				if err := checkState(stepping); err != nil {
					t.Fatalf("trial %d, slot %d: %v", trial, stepping.Now, err)
				}
			}
			jumping.Hold(pus, busy, slots)
			want := stepping.Collect()
			if got := jumping.Collect(); !reflect.DeepEqual(got, want) {
				t.Fatalf("trial %d: jumping counts %+v, and stepping %+v", trial, got, want)
			}
			present += want[0].Of[metrics.Arrived] - want[0].Of[metrics.Overflowed] - want[0].Of[metrics.Departed]
		}
		state, _ := snapshot.Save(jumping.Snapshot)
		restored, busy := newMachine(s, "other"), randomSet(r, s.Channels)
		if err := snapshot.Restore(state, restored.Snapshot); err != nil {
			t.Fatal(err)
		}
		for _, c := range stepping.classes {
			present -= c.Present
		}
		restored.Hold(busy, busy, 200)
		stepping.Hold(busy, busy, 200)
		if present != 0 || !reflect.DeepEqual(restored.Collect(), stepping.Collect()) {
			t.Fatalf("trial %d: %d calls are unaccounted for, or the restored machine differs", trial, present)
		}
	}
}
