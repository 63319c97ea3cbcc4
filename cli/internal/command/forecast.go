package command

import (
	"context"
	"fmt"
	"time"

	"github.com/osasim/osasim/campaign"
	"github.com/osasim/osasim/internal/units"
)

func (a *app) forecast(ctx context.Context, c *campaign.Campaign, as format, bounded bool) error {
	planned := time.Since(a.began)
	f, err := c.Forecast(ctx)
	if err != nil {
		return err
	}
	// A short run is mostly the start of the program, and the planning that this one has done too.
	f.Time, f.Most = f.Time+planned, f.Most+planned
	seconds := func(d time.Duration, unknown string) string {
		if f.Unknown {
			return unknown
		}
		return fmt.Sprintf("%.3g", d.Seconds())
	}
	counts := []any{f.Points, f.Skipped, f.Stored, f.Points - f.Stored}
	switch as {
	case formatJSON:
		_, err = fmt.Fprintf(a.stdout,
			`{"points":%d,"skipped":%d,"stored":%d,"to_run":%d,"seconds":%s,"seconds_at_most":%s}`+"\n",
			append(counts, seconds(f.Time, "null"), seconds(f.Most, "null"))...)
	case formatCSV:
		_, err = fmt.Fprintf(a.stdout, "points,skipped,stored,to_run,seconds,seconds_at_most\n%d,%d,%d,%d,%s,%s\n",
			append(counts, seconds(f.Time, ""), seconds(f.Most, ""))...)
	default:
		_, err = fmt.Fprintf(a.stdout,
			"points          %d\nskipped         %d\nalready stored  %d\nto run          %d\nestimated time  %v\n",
			append(counts, timeSpan(f, bounded))...)
	}
	return err
}

// timeSpan gives a range however wide it is, if it is bounded: both of its ends are then well known.
func timeSpan(f campaign.Forecast, bounded bool) string {
	switch {
	case f.Unknown:
		return "unknown: a search shows how long it takes only as it goes"
	case f.Most > 10*f.Time && !bounded:
		return "unknown; about " + roughly(f.Most) + " if all points run to their cap"
	case f.Most > 2*f.Time:
		return roughly(f.Time) + " to " + roughly(f.Most)
	}
	return roughly(f.Time)
}

// roughly keeps about two digits of a guess.
func roughly(d time.Duration) string {
	for _, unit := range [...]time.Duration{10 * time.Minute, time.Minute, 10 * time.Second, time.Second} {
		if d >= 10*unit {
			return d.Round(unit).String()
		}
	}
	return (time.Duration(units.Round(d.Seconds(), 2)*1e3+0.5) * time.Millisecond).String()
}
