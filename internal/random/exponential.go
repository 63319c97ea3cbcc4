package random

import "math"

// The ziggurat of Marsaglia and Tsang, with 256 layers of equal area. The
// library's own works on 32 bits, too coarse for the gaps between rare events.
const (
	zigguratEdge = 7.69711747013104972 // where the tail begins
	zigguratArea = 3.9496598225815571993e-3
)

// widths[i] is the width of layer i, counted from the base.
var widths = func() (x [257]float64) {
	x[0], x[1] = zigguratArea/math.Exp(-zigguratEdge), zigguratEdge
	for i := 2; i < 256; i++ {
		x[i] = -math.Log(zigguratArea/x[i-1] + math.Exp(-x[i-1]))
	}
	return x
}()

// ExpFloat64 is exponential with mean 1, and never 0.
func (s *Stream) ExpFloat64() float64 {
	for {
		word := s.pcg.Uint64()
		layer := word & 255
		x := (float64(int64(word>>12)) + 0.5) / (1 << 52) * widths[layer]
		if x < widths[layer+1] {
			return x
		}
		if layer == 0 {
			return zigguratEdge + s.ExpFloat64()
		}
		floor, roof := math.Exp(-widths[layer]), math.Exp(-widths[layer+1])
		if floor+s.Float64()*(roof-floor) < math.Exp(-x) {
			return x
		}
	}
}
