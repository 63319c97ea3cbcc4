package policy

import "math"

// newWhittle ranks channels by their Whittle index. Where that is flat, it goes by the beliefs, as myopic does.
func newWhittle(r Radio) Agent {
	m := newMyopic(r).(*myopic)
	m.score = func(c int) float64 { return m.worth(c) * whittleIndex(m.belief(c), m.idle[c], m.memory[c]) }
	return m
}

// whittleIndex is that of Liu and Zhao (IEEE TIT 56(11), 2010) for the average reward, at the belief ω that a channel is
// idle. The channel is idle for that share of the time, and its memory is p11 − p01.
func whittleIndex(belief, idle, memory float64) float64 {
	after := func(belief, slots float64) float64 { return idle + (belief-idle)*math.Pow(memory, slots) }
	p01, p11 := idle*(1-memory), idle+(1-idle)*memory
	next := idle + (belief-idle)*memory
	switch {
	case belief <= min(p01, p11) || belief >= max(p01, p11):
		return belief
	case memory > 0 && belief >= idle:
		return belief / (1 - p11 + belief)
	case memory > 0:
		// A channel that was seen busy is left alone for this many slots, until its belief is above ω.
		slots := math.Floor(math.Log((idle-belief)/(idle-p01))/math.Log(memory)) + 1
		reached := after(p01, slots)
		return ((belief-next)*(slots+1) + reached) / (1 - p11 + (belief-next)*slots + reached)
	case belief < idle:
		return (belief + p01 - next) / (1 + p01 - after(p11, 1) + next - belief)
	}
	return p01 / (1 + p01 - max(belief, after(p11, 1)))
}
