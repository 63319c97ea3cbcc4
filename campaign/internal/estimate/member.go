package estimate

import (
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/osasim/osasim/batchmeans"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/internal/detail"
	"github.com/osasim/osasim/sim"
)

// A member is one of the points that a simulation runs in step. Its columns are a stretch of each cell.
type member struct {
	*subject
	of            *Simulation
	offset, width int // the width is 0 for a lone member, whose cells grow as its histogram does
	episodes      episodes
	measures      []measure
	replicas      []replica
}

type replica struct {
	engine   *sim.Engine
	history  sentHistory
	measured int64 // slots, the warm-up among them
	draws    draws // since the last call of the engine
}

func (s *Simulation) addMember(resolved *point.Point) error {
	p, err := newSubject(resolved)
	if err != nil {
		return err
	}
	if p.Queued() {
		p.load = p.tryLoad()
	}
	m := &member{subject: p, of: s, episodes: p.planEpisodes()}
	m.measures, s.members = m.listMeasures(), append(s.members, m)
	return nil
}

// start makes the engines. Members with the same shared seed for a purpose get the same draws for it.
func (m *member) start(replicas int, salt string, shared detail.Seeds) {
	m.replicas = make([]replica, replicas)
	for i := range m.replicas {
		r, number := &m.replicas[i], "/"+strconv.Itoa(i)
		config := m.replicaConfig(&r.draws)
		config.Internal.Episode = (m.episodes.discarded + m.episodes.measured) / m.Interval()
		if shared.PUs != "" {
			config.Internal.PUs = shared.PUs + number
		}
		if shared.Arrivals != "" {
			config.MAC.Internal.ArrivalSeed = shared.Arrivals + number
		}
		r.engine = sim.New(config, m.ID.String()+salt+number)
	}
}

// run advances a replica, and adds what happened to a cell, which may be nil.
func (m *member) run(replica int, slots int64, cell batchmeans.Cell) batchmeans.Cell {
	r := &m.replicas[replica]
	own := m.episodes.stretch(r, slots)
	switch r.history.advance(slots, r.engine); {
	case m.width == 0 && cell == nil:
		return own
	case m.width == 0:
		return cell.Add(own)
	}
	cell = append(cell, make([]float64, max(0, m.offset+m.width-len(cell)))...)
	floats.Add(cell[m.offset:][:min(len(own), m.width)], own[:min(len(own), m.width)])
	return cell
}

func (m *member) view(c batchmeans.Cell) batchmeans.Cell {
	if m.width == 0 || c == nil {
		return c
	}
	return c[m.offset:][:m.width]
}

func (m *member) total() batchmeans.Cell { return m.view(m.of.experiment.Total()) }

// lift makes a ratio of the member's own columns into one of whole cells.
func (m *member) lift(r batchmeans.Ratio) batchmeans.Ratio {
	if m.width == 0 {
		return r
	}
	lifted := batchmeans.Ratio{Num: viewed(m, r.Num), Den: viewed(m, r.Den), Event: viewed(m, r.Event), Share: r.Share}
	for _, c := range r.Controls {
		c.Sum, c.Ready, c.Variance = viewed(m, c.Sum), viewed(m, c.Ready), viewed(m, c.Variance)
		lifted.Controls = append(lifted.Controls, c)
	}
	return lifted
}

func viewed[T any](m *member, f func(batchmeans.Cell) T) func(batchmeans.Cell) T {
	if f == nil {
		return nil
	}
	return func(c batchmeans.Cell) T { return f(m.view(c)) }
}

func (m *member) estimate(r batchmeans.Ratio) (batchmeans.Interval, bool) {
	return m.of.experiment.Estimate(m.lift(r))
}
