package nodes

import "encoding/binary"

// timers count the slots sent on each channel, in one byte per channel, so that
// one addition serves eight connections. A byte counts up, and rings when it
// reaches timerSpan. A longer packet winds its timer several times.
// A second set of them counts preemptions.
type timers [maxChannels]uint8

const (
	timerSpan = 128
	ringing   = 0x8080808080808080
)

// ticks[b] has a 1 in byte i for each bit i of b.
var ticks = func() (table [256]uint64) {
	for b := range table {
		for i := range 8 {
			table[b] |= uint64(b>>i&1) << (8 * i)
		}
	}
	return table
}()

// eight returns the timers of channels 8·group onward.
func (t *timers) eight(group int) uint64 {
	return binary.LittleEndian.Uint64(t[group&(maxChannels/8-1)*8:])
}

// tick counts a slot on the 16 channels from 16·group onward, where the low bits of
// active say so. The result has a ringing byte if one of them rings.
func (t *timers) tick(group int, active uint64) uint64 {
	bytes := t[group&(maxChannels/16-1)*16:][:16]
	low := binary.LittleEndian.Uint64(bytes) + ticks[uint8(active)]
	high := binary.LittleEndian.Uint64(bytes[8:]) + ticks[uint8(active>>8)]
	binary.LittleEndian.PutUint64(bytes, low)
	binary.LittleEndian.PutUint64(bytes[8:], high)
	return low | high
}
