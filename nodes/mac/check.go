package mac

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"

	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/breach"
	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/internal/snapshot"
)

// Check tries a protocol against the contract, with the defaults of its keys, on small networks of every kind that
// it does not refuse. The error says which rule it breaks, and where.
//
// Beside the rules of [Network], two runs from one seed must be equal, even if they take turns. If the protocol
// lists its state, a run that is saved and restored must equal an unbroken one.
func Check(d Definition) error {
	if d.New == nil {
		return fmt.Errorf("the protocol %s has no New; give it one", d.Name)
	}
	d.registered = true
	var first error
	var passed, failed []boundary.Setup
	for trial := range 48 {
		s := trialSetup(d, trial)
		var broken error
		refused := false
		err := breach.Guard(func() {
			refused = d.declaration().Refuse(s) != nil
			if !refused {
				broken = cmp.Or(checkOn(&d, s), checkLulls(&d, s))
			}
		})
		if err = cmp.Or(err, broken); err != nil {
			first, failed = cmp.Or(first, err), append(failed, s)
		} else if !refused {
			passed = append(passed, s)
		}
	}
	if first == nil {
		return nil
	}
	advice := ""
	if sizeDecides(passed, failed) {
		advice = "; it passes on other sizes, so if it cannot run on this one, have its Refuse say so"
	}
	return fmt.Errorf("%w (in a trial on %d channels and %d nodes%s)", first, failed[0].Channels, failed[0].Nodes(), advice)
}

// sizeDecides reports whether the channels, the nodes or their ratio part the trials that passed from those that failed.
// A plain bug fails on networks of every size.
func sizeDecides(passed, failed []boundary.Setup) bool {
	const enough = 3 // Fewer could be parted by chance.
	parts := func(size func(boundary.Setup) float64) bool {
		bySize := func(a, b boundary.Setup) int { return cmp.Compare(size(a), size(b)) }
		return size(slices.MaxFunc(failed, bySize)) < size(slices.MinFunc(passed, bySize)) ||
			size(slices.MaxFunc(passed, bySize)) < size(slices.MinFunc(failed, bySize))
	}
	return len(passed) >= enough && (parts(func(s boundary.Setup) float64 { return float64(s.Channels) }) ||
		parts(func(s boundary.Setup) float64 { return float64(s.Nodes()) }) ||
		parts(func(s boundary.Setup) float64 { return float64(s.Nodes()) / float64(s.Channels) }))
}

func trialSetup(d Definition, trial int) boundary.Setup {
	stream := random.New(strconv.Itoa(trial), "trial")
	toss := func() bool { return stream.Below(2) == 0 }
	s := boundary.Setup{
		Channels: 2 + stream.Below(11), Access: "aloha", DataTime: 900, Buffer: toss(), Switch: toss() && d.Switches,
		Error: 0.05 * float64(stream.Below(2)), Terminate: toss(), Retransmit: toss(), Interval: 1,
		HandoffTime: 1.5 * float64(trial%3/2), Restart: trial%5 == 4, Own: d.ownMetrics(),
	}
	keys := d.Keys
	if scheme := accessSchemes[stream.Below(len(accessSchemes))]; d.Competes {
		s.Access, keys = scheme.name, slices.Concat(keys, scheme.keys)
	}
	values := map[string]float64{}
	for _, k := range keys {
		values[k.Name] = k.Default
	}
	for _, name := range [...][]string{{""}, {"a", "b"}}[stream.Below(2)] {
		s.Classes = append(s.Classes, boundary.Class{
			Name: name, Nodes: 2 + stream.Below(12), Chance: 0.1, TimeOut: 1 + 1<<stream.Below(8), Values: values,
			Lengths: boundary.Law{Draw: func(r *random.Stream) int64 { return int64(1 + r.Below(9)) }, Mean: 5}, MeanLength: 5,
			ArrivalRate: 0.02, Queue: 3 * stream.Below(2),
		})
	}
	return s
}

// trialSpectrum has a PU on a quarter of the channels, and the wrong verdict on an eighth.
func trialSpectrum(stream *random.Stream) (pus, busy bitset.Set) {
	var coins [5]uint64
	for i := range coins {
		coins[i] = stream.Uint64()
	}
	present := coins[0] & coins[1]
	return bitset.Set{present}, bitset.Set{present ^ coins[2]&coins[3]&coins[4]}
}

// runTrial runs machines side by side on the same random verdicts, and returns what each has counted.
func runTrial(spectrum *random.Stream, machines ...*machine) (counts [][]boundary.Counts) {
	for range 333 { // This is unlikely to be a whole number of a protocol's cycles.
		pus, busy := trialSpectrum(spectrum)
		for _, m := range machines {
			m.slot(pus, busy, true)
		}
	}
	for _, m := range machines {
		counts = append(counts, m.Collect())
	}
	return counts
}

func checkOn(d *Definition, s boundary.Setup) error {
	spectrum, first := random.New("", "spectrum"), newMachine(d, s, "check")
	if counts := runTrial(spectrum, first, newMachine(d, s, "check")); !reflect.DeepEqual(counts[0], counts[1]) {
		return fmt.Errorf("the protocol %s gives two results for one seed; draw only from the network's Rand, range over "+
			"no map, and keep what changes in the value that New returns", d.Name)
	}
	var hidden error
	state, err := snapshot.Save(func(c *snapshot.Codec) {
		first.Snapshot(c)
		hidden = c.Hidden
	})
	if misshapen, ok := errors.AsType[snapshot.StateError](err); ok {
		return fmt.Errorf("the protocol %s: %w", d.Name, misshapen)
	}
	if errors.Is(err, snapshot.ErrUnsupported) {
		return nil
	}
	restored := newMachine(d, s, "check")
	if err = cmp.Or(err, snapshot.Restore(state, restored.Snapshot)); err != nil {
		return fmt.Errorf("the state of the protocol %s cannot be saved: %w", d.Name, cmp.Or(hidden, err))
	}
	if counts := runTrial(spectrum, first, restored); !reflect.DeepEqual(counts[0], counts[1]) {
		return fmt.Errorf("the protocol %s runs differently after its state is restored: %w", d.Name,
			cmp.Or(hidden, errors.New("list all that it remembers in State, and remember nothing in Rules")))
	}
	return nil
}

// checkLulls holds a machine that jumps against one that steps, under a light load.
func checkLulls(d *Definition, s boundary.Setup) error {
	s.Classes, s.Error = slices.Clone(s.Classes), 0
	for i := range s.Classes {
		s.Classes[i].Queue, s.Classes[i].ArrivalRate = 3, 0.004
	}
	if d.Lull == nil {
		return nil
	}
	jumping, stepping, spectrum := newMachine(d, s, "lulls"), newMachine(d, s, "lulls"), random.New("", "spectrum")
	stepping.jumps = false
	r := boundary.Rounds{
		Words: 1, Interval: 1, Present: make([]uint64, s.Channels), Busy: make([]uint64, s.Channels),
		PUSets: make(bitset.Set, 64), BusySets: make(bitset.Set, 64),
	}
	for range 16 {
		for c := range r.Busy {
			pus, busy := trialSpectrum(spectrum)
			r.Present[c], r.Busy[c] = pus[0], busy[0]
		}
		bitset.Transpose(r.PUSets, r.Present)
		bitset.Transpose(r.BusySets, r.Busy)
		for _, m := range []*machine{jumping, stepping} {
			r.Round = -1
			m.Run(&r, 64)
		}
	}
	if !reflect.DeepEqual(jumping.Collect(), stepping.Collect()) {
		return fmt.Errorf("the protocol %s does more in a quiet slot than its Lull says; correct that, or leave it out", d.Name)
	}
	return nil
}
