package predict

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/osasim/osasim/analytic"
	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/random"
	"github.com/osasim/osasim/traffic"
)

// A capture counts as correlated beyond these. docs/model.md gives the error within them.
const (
	mostSerialCorrelation = 0.2 // of the logarithms of the lengths of periods that follow each other
	mostVarianceRatio     = 1.5 // of the number of PUs, over that of independent channels
)

// replayedPU takes the periods of one loop, in slots.
func replayedPU(m traffic.Replay) (*analytic.PU, error) {
	var lengths [2][]float64 // busy and idle
	process, last := m.Start(random.New("", "periods")), -1
	for left := max(1, float64(m.Samples)*m.Stretch); left > 0; {
		busy, slots := process.Next()
		state, length := 1, min(float64(slots), math.Ceil(left))
		if busy {
			state = 0
		}
		left -= length
		if state != last {
			lengths[state], last = append(lengths[state], 0), state
		}
		lengths[state][len(lengths[state])-1] += length
	}
	for state, own := range lengths {
		if n := len(own); n > len(lengths[1-state]) && n > 1 { // The loop began within a period.
			own[0], lengths[state] = own[0]+own[n-1], own[:n-1]
		}
	}
	busy, idle := lengths[0], lengths[1]
	if correlated(busy, busy, 1) || correlated(idle, idle, 1) || correlated(busy, idle, 0) || correlated(idle, busy, 1) ||
		correlated(busy, idle, 1) {
		return nil, errors.New("the lengths of the capture's periods are correlated, and the model takes them to be independent")
	}
	return &analytic.PU{
		Activity: floats.Sum(busy) / (floats.Sum(busy) + floats.Sum(idle)),
		Busy:     tailOf(busy),
		Idle:     tailOf(idle),
	}, nil
}

// correlated asks for three standard errors too, since few periods show some correlation by chance.
func correlated(first, second []float64, lag int) bool {
	var a, b []float64
	for i := range min(len(first), len(second)-lag) {
		a, b = append(a, math.Log(first[i])), append(b, math.Log(second[i+lag]))
	}
	varies := func(x []float64) bool { return len(x) > 3 && stat.Variance(x, nil) > 0.01 } // by more than rounding does
	return varies(a) && varies(b) &&
		math.Abs(stat.Correlation(a, b, nil)) > max(mostSerialCorrelation, 3/math.Sqrt(float64(len(a))))
}

func tailOf(lengths []float64) func(k int64) float64 {
	sorted := slices.Sorted(slices.Values(lengths))
	sums := floats.CumSum(make([]float64, len(sorted)+1), append([]float64{0}, sorted...))
	return func(k int64) float64 {
		i, _ := slices.BinarySearch(sorted, float64(k))
		return (sums[len(sorted)] - sums[i] - float64(k)*float64(len(sorted)-i)) / float64(len(sorted))
	}
}

func changeTogether(models []traffic.Model) bool {
	const instants = 4096
	counts, independent, stream := make([]float64, instants), 0.0, random.New("", "instants")
	at := make([]int64, instants)
	for i := range at {
		at[i] = int64(stream.Float64() * float64(models[0].(traffic.Replay).Samples))
	}
	for _, model := range models {
		m, busy := model.(traffic.Replay), 0.0
		for i, sample := range at {
			if bitset.Set(m.Busy).Has(int((sample + m.Offset) % m.Samples)) {
				counts[i], busy = counts[i]+1, busy+1.0/instants
			}
		}
		independent += busy * (1 - busy)
	}
	variance := stat.PopVariance(counts, nil)
	return variance > mostVarianceRatio*independent+1e-9 || independent > mostVarianceRatio*variance+1e-9
}
