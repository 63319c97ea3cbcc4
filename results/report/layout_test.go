package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/osasim/osasim/internal/store"
	"github.com/osasim/osasim/results"
)

// sweep makes a section from a made-up campaign. A size below zero makes a key of names.
func sweep(t *testing.T, o Options, sizes ...int) *section {
	t.Helper()
	s, total := &section{Plan: new(store.Plan)}, 1
	for i, size := range sizes {
		s.Columns, total = append(s.Columns, results.Column{Key: string(rune('a' + i)), Label: "Key " +
			string(rune('a'+i)), Unit: "us"}), total*max(size, -size)
	}
	ids := make([]results.PointID, total)
	for i := range ids {
		ids[i] = results.PointID(i)
	}
	err := s.fill(ids, func(id results.PointID) (*results.Record, error) {
		r := &results.Record{
			Point: id, Metrics: []results.Metric{
				{Name: results.Throughput, Estimate: new(1.0), Model: new(2.0)},
				{Name: results.QuietTime, Model: new(3.0)},
			},
		}
		for i, rest := 0, int(id); i < len(sizes); i++ {
			size := max(sizes[i], -sizes[i])
			r.Params, rest = append(r.Params,
				results.Param{Key: s.Columns[i].Key, Text: strconv.Itoa(rest % size), Numeric: sizes[i] > 0}), rest/size
		}
		return r, nil
	}, o, maxDrawnPoints)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestLayoutFollowsTheSweep(t *testing.T) {
	for _, c := range []struct {
		sizes []int
		o     Options
		want  string
	}{
		{nil, Options{}, ", 1 series, 1 panels"},
		{[]int{-2, -4, 9}, Options{}, "Key c (µs), 8 series, 1 panels"},
		{[]int{6, -4, 5}, Options{}, "Key a (µs), 4 series, 5 panels"},
		{[]int{-2, -4, 9}, Options{Panels: []string{"a"}}, "Key c (µs), 4 series, 2 panels"},
		{[]int{3, 9}, Options{X: "a"}, "Key a (µs), 9 series, 1 panels"},
		{[]int{-3, 9}, Options{X: "quiet_time"}, "Quiet time (µs), 3 series, 1 panels"},
	} {
		s := sweep(t, c.o, c.sizes...)
		f := s.Figures[0].chart
		got := fmt.Sprintf("%s, %d series, %d panels", f.X.Label, len(f.Legend), len(f.Panels))
		if got != c.want || len(s.LeftOut) > 0 {
			t.Errorf("%v %+v: got %q and left out %q, want %q", c.sizes, c.o, got, s.LeftOut, c.want)
		}
	}
}

func TestALargeCampaignSaysWhatItLeavesOut(t *testing.T) {
	s := sweep(t, Options{Map: new(false)}, 200, 25, 20)
	drawn := 0
	for _, p := range s.Figures[0].chart.Panels {
		for _, series := range p.Series {
			drawn += len(series.Points)
		}
	}
	said := strings.Join(s.LeftOut, "; ")
	if drawn > maxFigurePoints || !strings.Contains(said, fmt.Sprint(100_000-drawn, " of 100000 points")) ||
		!strings.Contains(said, "panels") {
		t.Errorf("drew %d points, and said %q", drawn, said)
	}
}

func TestAWinnerIsClearOfAllItsRivals(t *testing.T) {
	const equal, undecided = 3, 4
	for want, rivals := range map[int][]rival{
		0:         {{1, -2, -1, false}, {2, -9, -0.1, false}},
		1:         {{1, 1, 2, false}, {2, -1, 0.5, true}},
		2:         {{1, 1, 2, false}, {2, 3, 4, false}},
		equal:     {{1, -0.1, 0.1, true}, {2, -4, -2, false}},
		undecided: {{1, -0.1, 0.1, true}, {2, -1, 4, false}},
	} {
		if got := winner(append(rivals, rival{equal: true}), equal, undecided); got != want {
			t.Errorf("%v gives %d, want %d", rivals, got, want)
		}
	}
}

func TestTwoLongSweepsGiveAMapOfEveryPoint(t *testing.T) {
	s := sweep(t, Options{}, 30, 18)
	m := s.Figures[0].chart.Panels[0].Map
	if m == nil || len(m.X) != 30 || len(m.Y) != 18 || slices.ContainsFunc(slices.Concat(m.Values...), math.IsNaN) ||
		s.LeftOut != nil {
		t.Errorf("got %+v, and left out %q", m, s.LeftOut)
	}
}
