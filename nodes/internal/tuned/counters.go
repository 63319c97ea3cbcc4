package tuned

import (
	"encoding/binary"

	"github.com/osasim/osasim/internal/bitset"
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

// add counts one on the 16 channels from 16·group onward, where the low bits of which say so.
func (c *byteCounters) add(group int, which uint64) eightCounters {
	bytes := c[group&(maxChannels/16-1)*16:][:16]
	low := binary.LittleEndian.Uint64(bytes) + bitset.Spread[uint8(which)]
	high := binary.LittleEndian.Uint64(bytes[8:]) + bitset.Spread[uint8(which>>8)]
	binary.LittleEndian.PutUint64(bytes, low)
	binary.LittleEndian.PutUint64(bytes[8:], high)
	return eightCounters(low | high)
}

// narrow is the most channels that one add serves.
const narrow = 16

// addSending counts one on each held channel that is declared free, and reports whether a counter is full.
func (c *byteCounters) addSending(s *spectrum, full *channelSet) bool {
	return bitset.Tally(c[:], s.held[:s.words], s.busy[:], full[:])
}

// addSendingNarrow is the same for a narrow band, and short enough to be inlined. It leaves the set to listFull.
func (c *byteCounters) addSendingNarrow(s *spectrum) bool {
	return c.add(0, s.held[0]&^s.busy[0]).anyFull()
}

// listFull gives a narrow band the set that a wide one has from addSending.
func (c *byteCounters) listFull(s *spectrum, full *channelSet) {
	if s.channels <= narrow {
		const gather = 0x0002040810204081 // moves the top bits of eight bytes into the highest
		full[0] = eightCounters(binary.LittleEndian.Uint64(c[:])).full()*gather>>56 |
			eightCounters(binary.LittleEndian.Uint64(c[8:])).full()*gather>>56<<8
	}
}

func (c *byteCounters) move(from, to int) { c[to], c[from] = c[from], 0 }
