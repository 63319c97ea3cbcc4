// Package regime holds PUs whose chances of coming and leaving follow a hidden Markov chain: the form, what follows
// from it exactly, and its fit to a capture.
//
// In each step the regime moves on, and then each PU changes its state with the new regime's chance.
package regime

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/osasim/osasim/internal/units"
)

// A Chain is the value of pu.regimes. It does not change once it is made.
type Chain struct {
	Next [][]float64 // from regime to regime
	// Start and Stop are by regime, and then by channel, or one for all.
	Start, Stop [][]float64
	Shared      bool // one chain for the band, and not one for each channel
}

// mostRegimes keeps the exact solutions quick.
const mostRegimes = 256

// Channels is how many the lists describe: 1 if there is none.
func (c *Chain) Channels() int {
	channels := 1
	for _, row := range slices.Concat(c.Start, c.Stop) {
		channels = max(channels, len(row))
	}
	return channels
}

// Chances gives a channel's chances by regime.
func (c *Chain) Chances(channel int) (start, stop []float64) {
	for k := range c.Next {
		start = append(start, c.Start[k][channel%len(c.Start[k])])
		stop = append(stop, c.Stop[k][channel%len(c.Stop[k])])
	}
	return start, stop
}

// Check says what is wrong with the chain, with the remedy.
func (c *Chain) Check() error {
	regimes := len(c.Next)
	if regimes < 1 || regimes > mostRegimes {
		return fmt.Errorf("next has %d rows; give one for each regime, 1 to %d", regimes, mostRegimes)
	}
	for i, row := range c.Next {
		if len(row) != regimes {
			return fmt.Errorf("row %d of next has %d values for %d regimes; give one for each", i+1, len(row), regimes)
		} else if sum := floats.Sum(row); math.Abs(sum-1) > 1e-9 {
			return fmt.Errorf("row %d of next adds up to %.12g; make that 1", i+1, sum)
		}
	}
	for i, rows := range [...][][]float64{c.Start, c.Stop} {
		name := [...]string{"start", "stop"}[i]
		if len(rows) != regimes {
			return fmt.Errorf("%s has %d entries for %d regimes; give one for each", name, len(rows), regimes)
		}
		for k, row := range rows {
			if len(row) != 1 && len(row) != c.Channels() {
				return fmt.Errorf("entry %d of %s lists %d channels, and another %d; make them equal", k+1, name, len(row),
					c.Channels())
			}
		}
	}
	if closedClass(c.Next) == nil {
		return errors.New("some regimes can never be reached from each other, so there is no single stationary law; " +
			"give next a way between them")
	}
	for channel := range c.Channels() {
		if closedClass(c.joint(channel)) == nil {
			return fmt.Errorf("the PU of channel %d never forgets how it began, so there is no single stationary law; "+
				"change its start or stop", channel)
		}
	}
	return nil
}

// String gives the chain as a scenario file would, on one line.
func (c *Chain) String() string { return "{" + strings.Join(c.Lines(", "), ", ") + "}" }

// Lines gives the four entries, with a separator between the rows of each.
func (c *Chain) Lines(separator string) []string {
	table := func(rows [][]float64, bare bool) string {
		var texts []string
		for _, row := range rows {
			var numbers []string
			for _, v := range row {
				numbers = append(numbers, units.Format(v))
			}
			if text := strings.Join(numbers, ", "); bare && len(row) == 1 {
				texts = append(texts, text)
			} else {
				texts = append(texts, "["+text+"]")
			}
		}
		if bare && c.Channels() == 1 {
			return "[" + strings.Join(texts, ", ") + "]"
		}
		return "[" + strings.Join(texts, separator) + "]"
	}
	return []string{
		"next: " + table(c.Next, false), "start: " + table(c.Start, true), "stop: " + table(c.Stop, true),
		fmt.Sprint("shared: ", c.Shared),
	}
}

func cloned(rows [][]float64) [][]float64 {
	rows = slices.Clone(rows)
	for i := range rows {
		rows[i] = slices.Clone(rows[i])
	}
	return rows
}

func (c *Chain) clone() *Chain {
	return &Chain{Next: cloned(c.Next), Start: cloned(c.Start), Stop: cloned(c.Stop), Shared: c.Shared}
}

func matrix(rows, columns int) [][]float64 {
	m := make([][]float64, rows)
	for i := range m {
		m[i] = make([]float64, columns)
	}
	return m
}
