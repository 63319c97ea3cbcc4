package chart

import (
	"fmt"
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

// linearTicks steps by 1, 2 or 5 times a power of ten.
func linearTicks(lo, hi float64) (ticks []plot.Tick) {
	step := math.Pow10(int(math.Floor(math.Log10((hi - lo) / 7))))
	for _, factor := range [...]float64{2, 2.5, 2} {
		if (hi-lo)/step > 7 {
			step *= factor
		}
	}
	decimals := max(0, -int(math.Floor(math.Log10(step)+1e-9)))
	for i := math.Ceil(lo / step); i*step <= hi && len(ticks) < 10; i++ {
		label := strconv.FormatFloat(i*step, 'f', decimals, 64)
		if i == 0 {
			label = "0"
		} else if len(label) > 7 {
			label = strconv.FormatFloat(i*step, 'g', 2+int(math.Log10(math.Abs(i))), 64)
		}
		ticks = append(ticks, plot.Tick{Value: i * step, Label: label})
	}
	return ticks
}

func logTicks(lo, hi float64) (ticks []plot.Tick) {
	decades := math.Log10(hi) - math.Log10(lo)
	if decades < 0.7 {
		return linearTicks(lo, hi)
	}
	every := int(decades/8) + 1
	for power := int(math.Floor(math.Log10(lo))); float64(power) <= math.Log10(hi); power++ {
		for digit := 1; digit <= 9 && (digit == 1 || every == 1); digit++ {
			tick := plot.Tick{Value: float64(digit) * math.Pow10(power)}
			if digit == 1 && power%every == 0 || decades < 2.2 && (digit == 2 || digit == 5) {
				tick.Label = strconv.FormatFloat(tick.Value, 'g', 6, 64)
				if power != 0 && (lo < 1e-4 || hi > 1e6) {
					tick.Label = fmt.Sprintf("%de%d", digit, power)
				}
			}
			if tick.Value >= lo && tick.Value <= hi {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}
