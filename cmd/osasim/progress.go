package main

import (
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/osasim/osasim/campaign"
)

// A progress is a bar on standard error, if that is a terminal.
type progress struct {
	console *console
	done    chan struct{}
	painter sync.WaitGroup
}

func (a *app) showProgress(c *campaign.Campaign, name string) *progress {
	p := &progress{console: a.stderr, done: make(chan struct{})}
	if a.quiet || !isTerminal(a.stderr.Writer) {
		return p
	}
	// The bar's own estimate follows the last few seconds, and jumps with every slow point.
	const steps = 1000
	bar := progressbar.NewOptions(steps, progressbar.OptionSetWriter(a.stderr.Writer), progressbar.OptionSetWidth(20),
		progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false))
	start, ticker := time.Now(), time.NewTicker(200*time.Millisecond)
	p.painter.Go(func() {
		defer ticker.Stop()
		for {
			select {
			case <-p.done:
				return
			case <-ticker.C:
			}
			done, total := c.Progress()
			share, left := min(done/float64(max(total, 1)), 0.999), "?"
			if share > 0 {
				left = time.Duration(min(float64(time.Since(start))*(1-share)/share, 9e18)).Round(time.Second).String()
			}
			// A bar that cannot be drawn is no reason to stop.
			p.console.Lock()
			_ = bar.Set(int(share * steps))
			bar.Describe(fmt.Sprintf("%.24s (points: %d), %s left", name, total, left))
			p.console.clearBar = func() { _ = bar.Clear() }
			p.console.Unlock()
		}
	})
	return p
}

func (p *progress) stop() {
	close(p.done)
	p.painter.Wait()
	p.console.Lock()
	defer p.console.Unlock()
	p.console.hideBar()
	p.console.clearBar = nil
}

// beside returns a writer that takes the bar away before it writes to a terminal.
func (p *progress) beside(w io.Writer) io.Writer {
	if !isTerminal(w) {
		return w
	}
	return sharedTerminal{p.console, w}
}

type sharedTerminal struct {
	console *console
	out     io.Writer
}

func (t sharedTerminal) Write(b []byte) (int, error) {
	t.console.Lock()
	defer t.console.Unlock()
	t.console.hideBar()
	return t.out.Write(b)
}
