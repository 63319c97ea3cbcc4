package command

import (
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/osasim/osasim/campaign"
	"github.com/osasim/osasim/internal/program"
)

// A progress is a bar on standard error, if that is a terminal.
type progress struct {
	console *console
	done    chan struct{}
	painter sync.WaitGroup
}

func (a *app) showProgress(c *campaign.Campaign, name string) *progress {
	p := &progress{console: a.stderr, done: make(chan struct{})}
	_, asLines := parent()
	if a.quiet || !asLines && !isTerminal(a.stderr.Writer) {
		return p
	}
	// The bar's own estimate follows the last few seconds, and jumps with every slow point.
	const steps, barWidth = 1000, 10
	bar := progressbar.NewOptions(steps, progressbar.OptionSetWriter(a.stderr.Writer), progressbar.OptionSetWidth(barWidth),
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
			share := min(done/float64(max(total, 1)), 0.999)
			text := progressText(name, total, share, time.Since(start), c.Internal.Outlook())
			if asLines {
				p.console.printf("progress: %.0f%% %s", 100*share, text)
				continue
			}
			// A bar that cannot be drawn is no reason to stop.
			p.console.Lock()
			_ = bar.Set(int(share * steps))
			bar.Describe(fmt.Sprintf("%.*s", max(10, widthOf(a.stderr.Writer)-barWidth-10), text))
			p.console.clearBar = func() { _ = bar.Clear() }
			p.console.Unlock()
		}
	})
	return p
}

// progressText gives the time left only where it is known.
func progressText(name string, points int, share float64, spent time.Duration, o program.Outlook) string {
	elapsed := spent.Round(time.Second).String()
	switch {
	case o.Timed && share > 0:
		left := time.Duration(min(float64(spent)*(1-share)/share, 9e18)).Round(time.Second)
		return fmt.Sprintf("%.24s (points: %d), %s left", name, points, roughly(left))
	case len(o.Leaders) > 0:
		return elapsed + ", best: " + o.Leaders[0]
	}
	return fmt.Sprintf("%.24s (points: %d), %s so far", name, points, elapsed)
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

// showSteps is a bar for work that says itself how far it has come.
func (a *app) showSteps() (show func(share float64, text string), done func()) {
	_, asLines := parent()
	if a.quiet || !asLines && !isTerminal(a.stderr.Writer) {
		return func(float64, string) {}, func() {}
	} else if asLines {
		return func(share float64, text string) { a.stderr.printf("progress: %.0f%% %s", 100*share, text) }, func() {}
	}
	bar := progressbar.NewOptions(100, progressbar.OptionSetWriter(a.stderr.Writer), progressbar.OptionSetWidth(10),
		progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false))
	// A bar that cannot be drawn is no reason to stop.
	return func(share float64, text string) {
		_ = bar.Set(int(100 * share))
		bar.Describe(text)
	}, func() { _ = bar.Clear() }
}
