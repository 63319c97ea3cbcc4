package analytic

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
)

// maxMyopicChannels keeps the chain to 1,024 states.
const maxMyopicChannels = 10

// Myopic is the share of slots in which one node finds its channel idle, if it senses perfectly and always picks the
// likeliest of equal, geometric PUs. The channels then stay in a queue whose order depends only on what was last seen
// (Zhao, Krishnamachari and Liu, arXiv 0712.0035), so their states in that order form a chain.
func Myopic(channels int, activity, meanBusy float64) (float64, error) {
	leave := 1 / meanBusy
	arrive := min(1, leave*activity/(1-activity))
	switch {
	case activity <= 0 || activity >= 1 || math.Abs(leave+arrive-1) < 1e-12:
		return 1 - activity, nil
	case channels > maxMyopicChannels:
		return 0, fmt.Errorf("%w: that of myopic reaches %d channels", ErrTooLarge, maxMyopicChannels)
	case leave == 1 && arrive == 1:
		return 0, errors.New("PUs that flip in every slot have no single steady state")
	}
	step := [2][2]float64{{1 - arrive, arrive}, {leave, 1 - leave}}
	// Bit 0 is the channel that is sensed, and a bit is set for a PU.
	chain := matrixOf(1<<channels, func(state int, row []float64) {
		reversed := int(bits.Reverse64(uint64(state)) >> (64 - channels))
		switch busy := state&1 != 0; {
		case leave+arrive < 1 && busy: // It goes to the back.
			state = state>>1 | 1<<(channels-1)
		case leave+arrive > 1 && busy: // It stays in front, and the others turn round.
			state = (reversed<<1 | 1) & (1<<channels - 1)
		case leave+arrive > 1:
			state = reversed
		}
		for next := range 1 << channels {
			row[next] = 1
			for c := range channels {
				row[next] *= step[state>>c&1][next>>c&1]
			}
		}
	})
	idle := 0.0
	for state, p := range stationary(chain) {
		idle += p * float64(1-state&1)
	}
	return idle, nil
}
