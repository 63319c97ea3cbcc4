package nodes

import (
	"encoding/binary"
	"iter"
	"math/bits"
)

// byteCounters count in one byte per channel, so that one addition serves eight
// channels. A counter is full at counterSpan, and must then be emptied.
type byteCounters [maxChannels]uint8

const counterSpan = 128

// eightCounters are those of eight channels, or several such joined by OR.
type eightCounters uint64

// full has a bit in the byte of each counter that is full.
func (e eightCounters) full() uint64  { return uint64(e) & 0x8080808080808080 }
func (e eightCounters) anyFull() bool { return e.full() != 0 }

// spread[b] has a 1 in byte i for each bit i of b.
var spread = func() (table [256]uint64) {
	for b := range table {
		for i := range 8 {
			table[b] |= uint64(b>>i&1) << (8 * i)
		}
	}
	return table
}()

// add counts one on the 16 channels from 16·group onward, where the low bits of which say so.
func (c *byteCounters) add(group int, which uint64) eightCounters {
	bytes := c[group&(maxChannels/16-1)*16:][:16]
	low := binary.LittleEndian.Uint64(bytes) + spread[uint8(which)]
	high := binary.LittleEndian.Uint64(bytes[8:]) + spread[uint8(which>>8)]
	binary.LittleEndian.PutUint64(bytes, low)
	binary.LittleEndian.PutUint64(bytes[8:], high)
	return eightCounters(low | high)
}

// addSending counts one on each held channel that is declared free, and reports whether a counter is full.
func (c *byteCounters) addSending(s *spectrum) bool {
	counters := c.add(0, s.held[0]&^s.busy[0])
	for group := 1; group*16 < s.channels; group++ {
		sending := *s.held.word(group / 4) &^ *s.busy.word(group / 4)
		counters |= c.add(group, sending>>(group&3*16))
	}
	return counters.anyFull()
}

// full yields those of the first channels whose counter is full.
func (c *byteCounters) full(channels int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for group := range (channels + 7) / 8 {
			eight := eightCounters(binary.LittleEndian.Uint64(c[group&(maxChannels/8-1)*8:]))
			for full := eight.full(); full != 0; full &= full - 1 {
				if !yield(inBounds(group*8 + bits.TrailingZeros64(full)/8)) {
					return
				}
			}
		}
	}
}

func (c *byteCounters) move(from, to int) { c[to], c[from] = c[from], 0 }
