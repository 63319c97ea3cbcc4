// Package steer lets another program run decentralized nodes. docs/python.md gives the frames.
package steer

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/osasim/osasim/campaign/internal/estimate"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/boundary"
)

// A greeting is the first line of the output: what a node may be told.
type greeting struct {
	Protocol   int       `json:"protocol"`
	Replicas   int       `json:"replicas"`
	Nodes      int       `json:"nodes"`
	Channels   int       `json:"channels"`
	Horizon    *float64  `json:"horizon"`
	Activity   []float64 `json:"activity"`
	MeanBusy   []float64 `json:"mean_busy"`
	Detection  float64   `json:"detection"`
	FalseAlarm float64   `json:"false_alarm"`
	Meetings   bool      `json:"meetings"`
	RevealsPUs bool      `json:"reveals_pus"`

	Looks       int       `json:"looks"`
	LookWidth   int       `json:"look_width"`
	Width       int       `json:"width"`
	LookShare   float64   `json:"look_share"`
	Capacities  []float64 `json:"capacities"`
	Detections  []float64 `json:"detections"`
	FalseAlarms []float64 `json:"false_alarms"`
	Capture     *played   `json:"capture"`
}

// played is the part of a capture that the PUs replay.
type played struct {
	Digest  string `json:"digest"`
	From    int64  `json:"from"`
	To      int64  `json:"to"`
	Samples int64  `json:"samples"`
}

// A Session is the replicas of a point, in one episode at a time.
type Session struct {
	point   *point.Point
	vary    func(settings []string) (*point.Point, error) // for a baseline
	start   estimate.Starter
	reveals bool

	replicas []replica
	episode  string
	inStep   bool    // all replicas began that episode together, and have run the same slots
	kept     []entry // the runs of agents in it
	looks    int     // in this slot

	frame, reply []byte
	channels     []int
}

type replica struct {
	recorder
	boundary.Remote
}

// New starts episode 0. If it reveals, each reply has the true PUs too. vary gives the point with other settings.
func New(p *point.Point, vary func([]string) (*point.Point, error), replicas int, reveals bool) (*Session, error) {
	start, err := estimate.NewStarter(p)
	if err != nil {
		return nil, err
	}
	s := &Session{point: p, vary: vary, start: start, reveals: reveals, replicas: make([]replica, replicas)}
	for i := range s.replicas {
		s.replicas[i].Remote = boundary.Remote{Picks: make([]int, p.Nodes), Outcomes: make([]boundary.Outcome, p.Nodes)}
	}
	s.reset("0")
	return s, nil
}

// Bytes is about what a replica of a point takes, with what an evaluation keeps of it.
func Bytes(p *point.Point) float64 {
	return 6000 + 250*float64(p.Channels) + 150*float64(p.Nodes) + 1024*float64(bitset.Words(p.Channels)) + 10*checkpoints*48
}

func nameOf(episode string, replica int) string { return fmt.Sprint(episode, "/", replica) }

func (s *Session) reset(episode string) {
	if episode != s.episode {
		s.kept = nil
	}
	s.episode, s.inStep, s.looks = episode, true, 0
	for i := range s.replicas {
		s.restart(i, nameOf(episode, i))
	}
}

func (s *Session) restart(i int, name string) {
	s.replicas[i].recorder = recorder{} // The old engine may go first.
	s.replicas[i].recorder = newRecorder(s.start(name, &s.replicas[i].Remote), s.point)
}

// A FrameError is a fault of the other program.
type FrameError struct{ error }

func badFrame(format string, values ...any) error { return FrameError{fmt.Errorf(format, values...)} }

func (s *Session) greeting() greeting {
	p, given := s.point, s.point.Setup().Agents
	byChannel := func(list []float64, one float64) []float64 {
		if list == nil {
			return slices.Repeat([]float64{one}, p.Channels)
		}
		return list
	}
	g := greeting{
		Protocol: 1, Replicas: len(s.replicas), Nodes: p.Nodes, Channels: p.Channels, Horizon: p.Horizon,
		Activity: given.Activity, MeanBusy: given.MeanBusy, Detection: given.Detection, FalseAlarm: given.FalseAlarm,
		Meetings: given.Meetings, RevealsPUs: s.reveals,
		Looks: given.Looks, LookWidth: given.LookWidth, Width: given.Width, LookShare: given.Look,
		Capacities: byChannel(p.Capacities, p.Capacity), Detections: byChannel(given.Detections, given.Detection),
		FalseAlarms: byChannel(given.FalseAlarms, given.FalseAlarm),
	}
	if p.PUs.Recorded {
		g.Capture = &played{p.PUs.Digest, p.PUs.From, p.PUs.To, p.PUs.Samples}
	}
	return g
}

// Serve answers frames until the input ends.
func (s *Session) Serve(input io.Reader, out io.Writer) error {
	in := bufio.NewReaderSize(input, 1<<16)
	err := json.NewEncoder(out).Encode(s.greeting())
	for frame := 1; err == nil; frame++ {
		var kind byte
		if kind, err = in.ReadByte(); errors.Is(err, io.EOF) {
			return nil
		} else if err == nil {
			err = s.answer(kind, in, out)
		}
		if bad, ok := errors.AsType[FrameError](err); ok {
			return badFrame("frame %d: %w", frame, bad.error)
		}
	}
	return err
}
