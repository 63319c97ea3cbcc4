package nodes

import "github.com/osasim/osasim/internal/pad"

// timers count the slots sent on each channel, in one byte per channel, so that
// one addition serves eight connections. A byte counts up, and rings when it
// reaches timerSpan. A longer packet winds its timer several times.
type timers []uint64

const (
	timerSpan = 128
	ringing   = 0x8080808080808080
)

func newTimers(channels int) timers { return pad.Make[uint64]((channels + 7) / 8) }

// ticks[b] has a 1 in byte i for each bit i of b.
var ticks = func() (table [256]uint64) {
	for b := range table {
		for i := range 8 {
			table[b] |= uint64(b>>i&1) << (8 * i)
		}
	}
	return table
}()

// left is the number of slots until the timer rings.
func (t timers) left(channel int) int64 {
	return timerSpan - int64(uint8(t[channel>>3]>>(channel&7*8)))
}

// wind makes the timer ring after 1 to timerSpan more slots.
func (t timers) wind(channel int, slots int64) {
	shift := channel & 7 * 8
	t[channel>>3] = t[channel>>3]&^(0xff<<shift) | uint64(timerSpan-slots)<<shift
}

// stop silences the timer of a channel that is no longer held.
func (t timers) stop(channel int) { t[channel>>3] &^= 0xff << (channel & 7 * 8) }
