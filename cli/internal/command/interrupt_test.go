package command

import (
	"context"
	"io"
	"testing"
	"testing/synctest"
	"time"
)

// The clock is synctest's, so the speed of the machine plays no part.
func TestAnInterruptionWaitsForASlowSave(t *testing.T) {
	for _, c := range []struct {
		storing     bool
		takes, want time.Duration
	}{
		{true, 20 * time.Second, 20 * time.Second},
		{true, time.Hour, patience + patienceToSave},
		{false, 20 * time.Second, patience},
	} {
		synctest.Test(t, func(t *testing.T) {
			a, finished := &app{stderr: &console{Writer: io.Discard}}, make(chan error, 1)
			a.storing.Store(c.storing)
			ctx, interrupt := context.WithCancel(t.Context())
			interrupt()
			defer time.AfterFunc(c.takes, func() { finished <- ctx.Err() }).Stop()
			start := time.Now()
			if err := a.await(ctx, finished); err == nil || time.Since(start) != c.want {
				t.Errorf("%+v: it left after %v, with %v", c, time.Since(start), err)
			}
		})
	}
}
