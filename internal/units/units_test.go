package units

import (
	"strings"
	"testing"
)

func TestIn(t *testing.T) {
	for _, c := range []struct {
		unit  Unit
		want  float64
		texts string
	}{
		{Time, 100, "100us|100 us|100µs|100μs|0.1ms|1e-4s|100_000ns|100\u00a0µs|100US"},
		{Time, 0, "0|0ms|-0"},
		{Size, 5, "5kB|5KB|40kb|5000B|5_000 bytes|0.005MB|40000bit"},
		{Rate, 1, "1Mbps|1000kbps|1e6bps|1 Mb/s|1mbps"},
		{None, 0.1, "0.1|.1|10%|10 %|1e-1|+0.10"},
		{None, 1e6, "1e6|1_000_000|1E+06"},
		{Decibel, -5, "-5|-5dB|−5 dB|-5dBm"},
	} {
		for text := range strings.SplitSeq(c.texts, "|") {
			if got, err := In(c.unit, text); err != nil || got != c.want {
				t.Errorf("%q: got %g, %v; want %g", text, got, err, c.want)
			}
		}
	}
}

func TestInRefuses(t *testing.T) {
	for text, want := range map[string]string{
		"100": "no unit", "1,5ms": "decimal comma", "5kB": "wrong kind", "1 fortnight": "unknown unit",
		"1MBps": "unknown unit",
		".nan":  "not a number", "inf": "not a number", "1e999s": "too large", "0x10us": "unknown unit",
		"1 000us": "unknown unit",
	} {
		if got, err := In(Time, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %g, %v; want %q", text, got, err, want)
		}
	}
}

func TestBand(t *testing.T) {
	for _, text := range []string{"88MHz:108MHz", "88M:108M", "88e6:108e6", "0.088 GHz : 108000kHz"} {
		if low, high, err := Band(text); low != 88 || high != 108 || err != nil {
			t.Errorf("%q: got %g, %g, %v", text, low, high, err)
		}
	}
	if _, _, err := Band("108M:88M"); err == nil {
		t.Error("a reversed band was taken")
	}
}
