package bitset

import "encoding/binary"

// Spread has a 1 in byte i of its b-th word for each bit i of b.
var Spread = func() (table [256]uint64) {
	for b := range table {
		for i := range 8 {
			table[b] |= uint64(b>>i&1) << (8 * i)
		}
	}
	return table
}()

// Tally adds one to counts[i] for each member i of set that is not in except, and makes full the set of
// counts that are 128 or more. None may pass 255. It reports whether any is full. The slices cover the same members.
func Tally(counts []uint8, set, except, full Set) bool {
	_, _, _ = counts[64*len(set)-1], except[len(set)-1], full[len(set)-1]
	return tally(counts, set, except, full)
}

func tallyPortably(counts []uint8, set, except, full Set) bool {
	var found uint64
	for w, word := range set {
		bytes, members, tops := (*[64]uint8)(counts[64*w:]), word&^except[w], uint64(0)
		for i := 0; i < 64; i += 8 {
			eight := binary.LittleEndian.Uint64(bytes[i:]) + Spread[uint8(members>>i)]
			binary.LittleEndian.PutUint64(bytes[i:], eight)
			tops |= eight & 0x8080808080808080 * 0x0002040810204081 >> 56 << i
		}
		full[w], found = tops, found|tops
	}
	return found != 0
}
