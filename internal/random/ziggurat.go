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

var heights = func() (h [len(widths)]float64) {
	for i, w := range widths {
		h[i] = math.Exp(-w)
	}
	return h
}()

// ExpFloat64 is exponential with mean 1, and never 0.
func (s *Stream) ExpFloat64() float64 {
	word := s.pcg.Uint64()
	layer := word & 255
	x := (float64(int64(word>>12)) + 0.5) / (1 << 52) * widths[layer]
	if x < widths[layer+1] {
		return x
	}
	return s.expAtEdge(layer, x)
}

// expAtEdge finishes the one draw in fifty that does not lie under the next layer.
func (s *Stream) expAtEdge(layer uint64, x float64) float64 {
	if layer == 0 {
		return zigguratEdge + s.ExpFloat64()
	}
	if floor, roof := heights[layer], heights[layer+1]; floor+s.Float64()*(roof-floor) < math.Exp(-x) {
		return x
	}
	return s.ExpFloat64()
}

// The same for the normal law. The library's takes its words through an interface, at twice the cost.
const (
	normalEdge = 3.6541528853610088
	normalArea = 4.92867323397465519e-3
)

var normalWidths = func() (x [257]float64) {
	x[0], x[1] = normalArea/math.Exp(-normalEdge*normalEdge/2), normalEdge
	for i := 2; i < 256; i++ {
		x[i] = math.Sqrt(-2 * math.Log(normalArea/x[i-1]+math.Exp(-x[i-1]*x[i-1]/2)))
	}
	return x
}()

// NormFloat64 is standard normal.
func (s *Stream) NormFloat64() float64 {
	for {
		word := s.pcg.Uint64()
		layer := word & 255
		x := (float64(int64(word)>>11) + 0.5) / (1 << 52) * normalWidths[layer]
		if math.Abs(x) < normalWidths[layer+1] {
			return x
		}
		for layer == 0 {
			if beyond := s.ExpFloat64() / normalEdge; beyond*beyond < 2*s.ExpFloat64() {
				return math.Copysign(normalEdge+beyond, x)
			}
		}
		wide, narrow := normalWidths[layer], normalWidths[layer+1]
		floor, roof := math.Exp(-wide*wide/2), math.Exp(-narrow*narrow/2)
		if floor+s.Float64()*(roof-floor) < math.Exp(-x*x/2) {
			return x
		}
	}
}
