package random

import "math"

// A Table draws a whole number T from 1 up, by inverting its survival function (Chen and Asau's guide table).
type Table struct {
	guide  [1024]uint8 // the least T for a word with those top bits
	beyond [256]uint64 // P(T > k), in units of 2^−64
	above  func(k int64) float64
}

// NewTable takes P(T > k). It returns nil if too much of the law lies beyond a table.
func NewTable(above func(k int64) float64) *Table {
	const last = 255
	if above(last) > 1e-3 {
		return nil
	}
	t := &Table{above: above}
	t.beyond[0] = math.MaxUint64
	for k := int64(1); k <= last; k++ {
		t.beyond[k] = t.beyond[k-1]
		if chance := above(k); chance < 1 {
			t.beyond[k] = min(t.beyond[k], uint64(chance*(1<<64)))
		}
	}
	for cell, k := len(t.guide)-1, 1; cell >= 0; cell-- {
		for k < last && uint64(cell)<<54|(1<<54-1) < t.beyond[k] {
			k++
		}
		t.guide[cell] = uint8(k)
	}
	return t
}

// Draw returns one T.
func (t *Table) Draw(s *Stream) int64 {
	u := s.pcg.Uint64()
	k := t.guide[u>>54]
	for ; u < t.beyond[k]; k++ {
		if k == math.MaxUint8 {
			return t.drawFar(s)
		}
	}
	return int64(k)
}

func (t *Table) drawFar(s *Stream) int64 {
	low, high := int64(math.MaxUint8), int64(512)
	u := t.above(low) * s.Float64()
	for high < Never && t.above(high) > u {
		low, high = high, 2*high
	}
	for high-low > 1 {
		if middle := low + (high-low)/2; t.above(middle) > u {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}
