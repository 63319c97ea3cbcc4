package analytic

import "fmt"

// A Frame is the timing of the network.
type Frame struct {
	Slot       float64 // t_t
	Switching  float64 // t_p, or 0 for a scheme that does not switch
	MaxDelay   float64 // t_d,max
	Capacity   float64 // C
	PacketBits float64 // d
	// Macroscopic puts one quiet time in each MaxDelay, and none in the slots.
	Macroscopic bool
}

// A Layout is what a quiet time leaves of a frame.
type Layout struct {
	Share       float64 // ξ, the share of time that carries data
	PacketSlots float64 // 1/q
}

// Layout fits a quiet time into the frame. The error says why it does not fit.
func (f Frame) Layout(quietTime float64) (Layout, error) {
	l := f.layout(quietTime)
	switch {
	case l.Share <= 0 && f.Macroscopic:
		return l, fmt.Errorf("a quiet time of %.6g us fills the sensing interval of %g us", quietTime, f.MaxDelay)
	case l.Share <= 0:
		return l, fmt.Errorf("quiet and switching time take %.6g us of a slot of %g us", quietTime+f.Switching, f.Slot)
	case l.PacketSlots < 1-1e-12:
		return l, fmt.Errorf("a packet of %g bits is shorter than the %.6g bits that a slot carries", f.PacketBits,
			f.PacketBits/l.PacketSlots)
	}
	l.PacketSlots = max(1, l.PacketSlots)
	return l, nil
}

func (f Frame) layout(quietTime float64) Layout {
	if f.Macroscopic {
		return Layout{(f.MaxDelay - quietTime) / f.MaxDelay, f.PacketBits / (f.Capacity * f.Slot)}
	}
	data := f.Slot - quietTime - f.Switching
	return Layout{data / f.Slot, f.PacketBits / (f.Capacity * data)}
}

// Delivered is the share of sent slots that count toward throughput, which is
// ξ·C·Delivered·Useful.
func (n Network) Delivered() float64 {
	if n.Terminate {
		return 1
	}
	return 1 - n.Error
}
