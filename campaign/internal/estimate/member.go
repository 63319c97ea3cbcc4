package estimate

import (
	"fmt"
	"math"
	"strconv"

	"github.com/osasim/osasim/batchmeans"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/sim"
)

// A member is one of the points that a simulation runs in step, or one of a point's classes.
type member struct {
	*profile
	of                *Simulation
	offset, histogram int // where its columns start in a cell, and which histogram is its own
	measures          []measure
	shares            []measure // of run.distribution, once the run has ended

	class   int       // from 1, or 0 for the whole network
	classes []*member // of the whole network, which also has the fields below
	// episodes, replicas and seeds say how it runs.
	episodes episodes
	replicas []replica
	seeds    boundary.Seeds
	salt     string
}

type replica struct {
	engine   *sim.Engine
	config   sim.Config
	history  sentHistory
	measured int64 // slots, the warm-up among them
	draws    draws // since the last call of the engine
}

func (s *Simulation) addMember(resolved *point.Point, care loadCare) error {
	p, err := newProfile(resolved)
	if err != nil {
		return err
	}
	p.tryLoads(care)
	m := s.place(p, 0)
	for i, class := range p.classes {
		m.classes = append(m.classes, s.place(class, i+1))
		m.classes[i].measures = m.classes[i].listMeasures()
	}
	m.episodes, m.measures, s.members = p.planEpisodes(), m.listMeasures(), append(s.members, m)
	return nil
}

func (s *Simulation) place(p *profile, class int) *member {
	m := &member{profile: p, of: s, class: class, offset: s.fixedColumns, histogram: s.histograms}
	s.fixedColumns, s.histograms = s.fixedColumns+p.columns(), s.histograms+p.histograms()
	return m
}

// withClasses lists the member, and then its classes.
func (m *member) withClasses() []*member { return append([]*member{m}, m.classes...) }

// start makes the engines. Members with the same shared seed for a purpose get the same draws for it.
func (m *member) start(replicas int, salt string, shared boundary.Seeds) {
	m.replicas, m.salt, m.seeds = make([]replica, replicas), salt, shared
	for i := range m.replicas {
		r := &m.replicas[i]
		r.config = m.replicaConfig(&r.draws)
		m.startEngine(r, "/"+strconv.Itoa(i))
	}
}

func (m *member) startEngine(r *replica, number string) {
	if m.seeds.PUs != "" {
		r.config.Internal.PUs = m.seeds.PUs + number
	}
	if m.seeds.Arrivals != "" {
		r.config.Internal.Nodes.ArrivalSeed = m.seeds.Arrivals + number
	}
	r.engine = sim.New(r.config, m.ID.String()+m.salt+number)
}

// run advances a replica, and adds what happened to a cell, which may be nil.
func (m *member) run(replica int, slots int64, cell batchmeans.Cell) batchmeans.Cell {
	r := &m.replicas[replica]
	for left := slots; left > 0; {
		part := min(left, m.resume(replica))
		counts := r.engine.Run(part)
		cell = m.addCounts(cell, &counts, &r.draws)
		for _, class := range m.classes {
			cell = class.addCounts(cell, &counts, &r.draws)
		}
		r.draws, r.measured, left = draws{}, r.measured+part, left-part
	}
	if !m.Transient() {
		r.history.advance(slots, r.engine)
	}
	return cell
}

// resume starts a replica afresh, or its PUs, if that is due. It returns the slots until it is due again.
func (m *member) resume(replica int) int64 {
	r, e := &m.replicas[replica], m.episodes
	switch {
	case m.Transient():
		horizon := int64(*m.Horizon)
		if r.measured%horizon == 0 && r.measured > 0 {
			m.startEngine(r, fmt.Sprint("/", replica, "/", r.measured/horizon))
		}
		return horizon - r.measured%horizon
	case e.measured == 0:
		return math.MaxInt64
	case r.measured%e.measured == 0:
		m.startEpisode(replica, r.measured/e.measured)
	}
	return e.measured - r.measured%e.measured
}

// view makes the member's columns the first of a cell.
func (m *member) view(c batchmeans.Cell) batchmeans.Cell { return c[min(len(c), m.offset):] }

// total is nil until something has been measured.
func (m *member) total() batchmeans.Cell {
	if m.of.experiment.Experiment == nil {
		return nil
	}
	return m.view(m.of.experiment.Total())
}

// lift makes a ratio of the member's own columns into one of whole cells.
func (m *member) lift(r batchmeans.Ratio) batchmeans.Ratio {
	if m.offset == 0 {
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
