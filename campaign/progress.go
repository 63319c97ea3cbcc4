package campaign

import "slices"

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

// An Outlook is what is known of a campaign that has not finished.
type Outlook struct {
	// Timed says that the pace of Progress so far is a fair guide to the time left.
	Timed bool
	// Leaders describes the best design so far of each search that is under way, or was interrupted.
	Leaders []string
}

// Outlook may be called while Run runs, and after it.
func (c *Campaign) Outlook() (o Outlook) {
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
