package estimate

import (
	"context"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/osasim/osasim/campaign/internal/point/pointtest"
)

var resolve = pointtest.With

func writeTrace(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "trace.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// At every chance to pause, the run moves to a fresh simulation by way of its saved state.
func TestConcurrentPausesKeepTheDigits(t *testing.T) {
	trace := writeTrace(t, strings.Repeat("0,1\n0,0\n1,0\n1,nan\n0,0\n", 13))
	for _, settings := range [][]string{
		{
			"mac.scheme=B1S1", "pu.mean_busy=7", "pu.idle_law=lognormal", "mac.error_probability=0.1",
			"run.precision=0.01",
		},
		{
			"su.arrival_rate=4", "su.queue=5", "mac.control=hcc", "mac.error_probability=0.01", "mac.on_error=E2",
			"run.slots=3000000", "run.batches=4",
		},
		{
			"model=macroscopic", "sensing.max_delay=7ms", "sensing.detector=energy", "sensing.report_error=0.01",
			"run.slots=100001",
		},
		{"model=sensing", "sensing.draw=energy", "sensing.observe_time=200us", "sensing.kappa=2", "run.slots=20000"},
		{"su.arrival_rate=1", "pu.mean_busy=20", "mac.control=dcc-shared", "run.slots=300000"},
		{
			"mac.channel_choice=predictive", "mac.history=9", "pu.mean_busy=9", "mac.scheme=B1S1",
			"network.channels=70", "run.slots=50000",
		},
		{
			"mac.channel_choice=least-busy", "mac.max_pause=3", "mac.on_miss=retransmit", "pu.width=2",
			"network.channels=7", "run.slots=50000",
		},
		{"mac.channel_choice=longest-idle", "pu.trace=" + trace, "su.arrival_rate=1", "run.slots=50000"},
		{"pu.trace=" + trace, "pu.sample_time=2.5ms", "run.slots=100000"},
	} {
		p := resolve(t, settings...)
		fresh := func() *Simulation {
			s, err := New(p)
			if err != nil {
				t.Fatal(err)
			}
			s.chunk = max(4096, p.Slots/40)
			return s
		}
		whole := fresh()
		if err := whole.Run(t.Context(), NewPool(1), nil); err != nil {
			t.Fatal(err)
		}
		s, pauses := fresh(), 0
		for ; ; pauses++ {
			ctx, cancel := context.WithCancel(t.Context())
			var state []byte
			err := s.Run(ctx, NewPool(3), &Checkpoint{Save: func(b []byte) error { state = b; cancel(); return nil }})
			cancel()
			if err == nil {
				break
			}
			s = fresh()
			if s.Restore(state) != nil {
				t.Fatalf("%v: the state does not restore", settings)
			}
		}
		if got, want := s.Result(), whole.Result(); !reflect.DeepEqual(got, want) || pauses == 0 {
			t.Errorf("%v, after %d pauses:\n%+v\nwant\n%+v", settings, pauses, got, want)
		}
	}
}
