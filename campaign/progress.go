package campaign

import (
	"slices"
	"sync"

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
	o.Leaders, o.Indices = c.byPoint(&c.leaders), c.byPoint(&c.indices)
	return o
}

// byPoint lists the texts that the tasks under way have left, each with its point if there are several.
func (c *Campaign) byPoint(texts *sync.Map) (list []string) {
	for t, value := range texts.Range {
		text := value.(string)
		if len(c.tasks) > 1 {
			text = "at " + c.name(t.(task)) + ": " + text
		}
		list = append(list, text)
	}
	slices.Sort(list)
	return list
}
