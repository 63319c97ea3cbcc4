// Package steer lets another program choose the channels of decentralized nodes. docs/python.md gives the frames.
package steer

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/osasim/osasim/campaign/internal/estimate"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/breach"
)

// The first byte of a frame.
const (
	stepFrame     = 'S'
	resetFrame    = 'R'
	evaluateFrame = 'E'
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
}

// A Session is the replicas of a point, in one episode at a time.
type Session struct {
	point    *point.Point
	start    func(name, policy string, remote *boundary.Remote) estimate.Stepper
	reveals  bool
	replicas []replica
	episode  uint64
	slots    int64
	frame    []byte
	reply    []byte
}

type replica struct {
	engine estimate.Stepper
	boundary.Remote
}

// New starts episode 0. If it reveals, each reply has the true PUs too.
func New(p *point.Point, replicas int, reveals bool) (*Session, error) {
	start, err := estimate.Starter(p)
	if err != nil {
		return nil, err
	}
	replyBytes := p.Nodes // of one replica
	if reveals {
		replyBytes += p.Channels
	}
	s := &Session{
		point:    p,
		start:    start,
		reveals:  reveals,
		replicas: make([]replica, replicas),
		frame:    make([]byte, 4*replicas*p.Nodes),
		reply:    make([]byte, replicas*replyBytes),
	}
	for i := range s.replicas {
		s.replicas[i].Remote = boundary.Remote{Picks: make([]int, p.Nodes), Outcomes: make([]boundary.Outcome, p.Nodes)}
	}
	s.reset(0)
	return s, nil
}

func (s *Session) name(replica int) string { return fmt.Sprint(s.episode, "/", replica) }

func (s *Session) reset(episode uint64) {
	s.episode, s.slots = episode, 0
	for i := range s.replicas {
		s.replicas[i].engine = s.start(s.name(i), "", &s.replicas[i].Remote)
	}
}

// A FrameError is a fault of the other program.
type FrameError struct{ error }

// Serve answers frames until the input ends.
func (s *Session) Serve(input io.Reader, out io.Writer) error {
	p, in := s.point, bufio.NewReaderSize(input, 1<<16)
	told := p.Setup().Agents
	err := json.NewEncoder(out).Encode(greeting{
		Protocol: 1, Replicas: len(s.replicas), Nodes: p.Nodes, Channels: p.Channels, Horizon: p.Horizon,
		Activity: told.Activity, MeanBusy: told.MeanBusy, Detection: told.Detection, FalseAlarm: told.FalseAlarm,
		Meetings: told.Meetings, RevealsPUs: s.reveals,
	})
	for frame := 1; err == nil; frame++ {
		var kind byte
		if kind, err = in.ReadByte(); errors.Is(err, io.EOF) {
			return nil
		} else if err == nil {
			err = s.answer(kind, in, out)
		}
		if bad, ok := errors.AsType[FrameError](err); ok {
			return FrameError{fmt.Errorf("frame %d: %w", frame, bad.error)}
		}
	}
	return err
}

func (s *Session) answer(kind byte, in io.Reader, out io.Writer) error {
	read := func(body []byte) error {
		n, err := io.ReadFull(in, body)
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return FrameError{fmt.Errorf("the input ends after %d of the %d bytes that follow %q", n, len(body), kind)}
		}
		return err
	}
	switch kind {
	case stepFrame:
		err := read(s.frame)
		if err == nil {
			err = s.step()
		}
		if err == nil {
			_, err = out.Write(s.reply)
		}
		return err
	case resetFrame:
		var episode [8]byte
		err := read(episode[:])
		if err == nil {
			s.reset(binary.LittleEndian.Uint64(episode[:]))
		}
		return err
	case evaluateFrame:
		if s.slots == 0 {
			return FrameError{errors.New("the episode has no slot to evaluate yet")}
		}
		var e evaluation
		if err := breach.Guard(func() { e = s.evaluate() }); err != nil {
			return err
		}
		return json.NewEncoder(out).Encode(e)
	}
	return FrameError{fmt.Errorf("it starts with %q, and not with S, R or E; a step is S and then %d picks of 4 bytes each",
		kind, len(s.frame)/4)}
}

func bit(set bool, value byte) byte {
	if set {
		return value
	}
	return 0
}

func (s *Session) step() error {
	p := s.point
	if float64(s.slots) >= *cmp.Or(p.Horizon, new(1e18)) {
		return FrameError{fmt.Errorf("the episode ended with its %d slots of run.horizon; start another with R", s.slots)}
	}
	outcomes := len(s.replicas) * p.Nodes
	for i := range s.replicas {
		r := &s.replicas[i]
		for node := range r.Picks {
			pick := int(int32(binary.LittleEndian.Uint32(s.frame[4*(i*p.Nodes+node):])))
			r.Picks[node] = pick
			if pick < -1 || pick >= p.Channels {
				return FrameError{fmt.Errorf("node %d of replica %d picks channel %d; give 0 to %d, or -1 to rest",
					node, i, pick, p.Channels-1)}
			}
		}
		pus := r.engine.Step()
		for node, o := range r.Outcomes {
			s.reply[i*p.Nodes+node] = bit(o.Free, 1) | bit(o.Sent, 2) | bit(o.Acknowledged, 4) | bit(o.Met, 8)
		}
		for c := 0; s.reveals && c < p.Channels; c++ {
			s.reply[outcomes+i*p.Channels+c] = bit(pus.Has(c), 1)
		}
	}
	s.slots++
	return nil
}
