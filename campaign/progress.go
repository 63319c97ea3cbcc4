package campaign

import (
	"slices"

	"github.com/osasim/osasim/internal/program"
)

// Progress returns how many points Run has computed, with fractions for those
// under way, and how many it has to compute. It may be called while Run runs.
func (c *Campaign) Progress() (done float64, total int) {
	done = float64(c.finished.Load())
	for s := range c.running.Range {
		if slots, expected := (*s.(*job)).Progress(); expected > 0 {
			done += min(0.99, float64(slots)/float64(expected))
		}
	}
	return done, int(c.todo.Load())
}

func (c *Campaign) outlook() (o program.Outlook) {
	var running, unforeseen int64
	for s := range c.running.Range {
		j := *s.(*job)
		if _, expected := j.Progress(); j.MostSlots() > expected {
			unforeseen++
		}
		running++
	}
	// The finished points speak for the rest, once they are several, and most of the rest have yet to start.
	const several = 8
	finished := c.finished.Load()
	o.Timed = running > 0 && unforeseen == 0 || finished >= several && c.todo.Load()-finished > 2*running
	for t, design := range c.leaders.Range {
		text := design.(string)
		if len(c.tasks) > 1 {
			text = "at " + c.name(t.(task)) + ": " + text
		}
		o.Leaders = append(o.Leaders, text)
	}
	slices.Sort(o.Leaders)
	return o
}
