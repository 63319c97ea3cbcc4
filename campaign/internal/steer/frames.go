package steer

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/boundary"
)

// The first byte of a frame.
const (
	stepFrame     = 'S'
	lookFrame     = 'L'
	transmitFrame = 'T'
	resetFrame    = 'R'
	testFrame     = 'H' // starts an episode that is held out: no R or M frame can reach its draws
	maskFrame     = 'M'
	evaluateFrame = 'E'
	questionFrame = 'Q'
)

// standStill, as the first pick of a replica, leaves it out of the step.
const standStill = math.MinInt32

func (s *Session) read(kind byte, in io.Reader, size int) error {
	s.frame = slices.Grow(s.frame[:0], size)[:size]
	n, err := io.ReadFull(in, s.frame)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return badFrame("the input ends after %d of the %d bytes that follow %q", n, size, kind)
	}
	return err
}

func (s *Session) answer(kind byte, in io.Reader, out io.Writer) error {
	p, nodes := s.point, len(s.replicas)*s.point.Nodes
	var size int
	var do func() error
	switch kind {
	case stepFrame:
		size, do = 4*nodes, s.step
	case lookFrame:
		size, do = 4*nodes*p.LookWidth, s.look
	case transmitFrame:
		size, do = 4*nodes*p.SUWidth, s.transmit
	case resetFrame, testFrame:
		size, do = 8, func() error {
			s.reset(fmt.Sprint(map[byte]string{testFrame: "test "}[kind], binary.LittleEndian.Uint64(s.frame)))
			return nil
		}
	case maskFrame:
		size, do = 9*len(s.replicas), s.resetSome
	case evaluateFrame:
		do = func() error { return s.evaluate(question{}) }
	case questionFrame:
		size, do = 4, func() error { return s.readQuestion(in) }
	default:
		return badFrame("it starts with %q, and not with S, L, T, R, H, M, E or Q; a step is S and then %d picks of 4 bytes each",
			kind, nodes)
	}
	s.reply = s.reply[:0]
	err := s.read(kind, in, size)
	if err == nil {
		err = do()
	}
	if err == nil && len(s.reply) > 0 {
		_, err = out.Write(s.reply)
	}
	return err
}

func (s *Session) readQuestion(in io.Reader) error {
	size := binary.LittleEndian.Uint32(s.frame)
	if size > 1<<20 {
		return badFrame("a question of %d bytes is over the limit of 1 MiB", size)
	} else if err := s.read(questionFrame, in, int(size)); err != nil {
		return err
	}
	var q question
	if err := json.Unmarshal(s.frame, &q); err != nil {
		return badFrame("the question is not sound JSON: %w", err)
	}
	return s.evaluate(q)
}

// resetSome starts some replicas again, each as the first of an episode of its own.
func (s *Session) resetSome() error {
	for i := range s.replicas {
		if entry := s.frame[9*i:]; entry[0] != 0 {
			s.inStep = false
			s.restart(i, nameOf(fmt.Sprint(binary.LittleEndian.Uint64(entry[1:])), 0))
		}
	}
	return nil
}

func (s *Session) number(index int) int {
	return int(int32(binary.LittleEndian.Uint32(s.frame[4*index:])))
}

// picks reads a node's channels, of which the frame has room for width. It leaves out each −1.
func (s *Session) picks(replica, node, width int) ([]int, error) {
	p := s.point
	if p.Horizon != nil && float64(s.replicas[replica].slots) >= *p.Horizon {
		return nil, badFrame("the episode ended with its %.0f slots of run.horizon; start another with R", *p.Horizon)
	}
	s.channels = s.channels[:0]
	for i := range width {
		switch pick := s.number((replica*p.Nodes+node)*width + i); {
		case pick < -1 || pick >= p.Channels || slices.Contains(s.channels, pick):
			return nil, badFrame("node %d of replica %d picks channel %d; give 0 to %d, each once, or -1 to rest", node, replica,
				pick, p.Channels-1)
		case pick >= 0:
			s.channels = append(s.channels, pick)
		}
	}
	return s.channels, nil
}

func bit(set bool, value byte) byte {
	if set {
		return value
	}
	return 0
}

func bitsOf(o *boundary.Outcome) byte {
	return bit(o.Free, 1) | bit(o.Sent, 2) | bit(o.Acknowledged, 4) | bit(o.Met, 8)
}

// replyOf makes room for that many bytes from each node, and after them all for the PUs.
func (s *Session) replyOf(perNode int) (ofNodes []byte) {
	size := len(s.replicas) * s.point.Nodes * perNode
	all := size + int(bit(s.reveals, 1))*len(s.replicas)*s.point.Channels
	s.reply = slices.Grow(s.reply, all)[:all]
	clear(s.reply)
	return s.reply[:size]
}

func (s *Session) reveal(replica int, pus bitset.Set) {
	for c, channels := 0, s.point.Channels; s.reveals && c < channels; c++ {
		s.reply[len(s.reply)-(len(s.replicas)-replica)*channels+c] = bit(pus.Has(c), 1)
	}
}

func (s *Session) step() error {
	if s.looks > 0 {
		return badFrame("a slot that has had a look ends with T, and not with S")
	}
	reply, nodes := s.replyOf(1), s.point.Nodes
	for i := range s.replicas {
		r := &s.replicas[i]
		if s.number(i*nodes) == standStill {
			s.inStep = false
			continue
		}
		for node := range r.Picks {
			r.Picks[node] = s.number(i*nodes + node)
			if node == 0 || uint(r.Picks[node]+1) > uint(s.point.Channels) {
				if _, err := s.picks(i, node, 1); err != nil {
					return err
				}
			}
		}
		r.Apart = false
		s.reveal(i, r.step())
		for node := range r.Outcomes {
			reply[i*nodes+node] = bitsOf(&r.Outcomes[node])
		}
	}
	return nil
}

func (s *Session) look() error {
	s.looks++
	if s.looks > s.point.Looks {
		return badFrame("this is look %d of the slot; raise sensing.looks, or end the slot with T", s.looks)
	}
	nodes, width := s.point.Nodes, s.point.LookWidth
	s.reply = s.replyOf(width)
	for i := range s.replicas {
		r := &s.replicas[i]
		for node := range nodes {
			channels, err := s.picks(i, node, width)
			if err != nil {
				return err
			}
			free := r.Look(node, r.engine.Coming(), channels)
			for at := (i*nodes + node) * width; len(free) > 0; at++ {
				if s.number(at) >= 0 {
					s.reply[at], free = bit(free[0], 1), free[1:]
				}
			}
		}
	}
	return nil
}

func (s *Session) transmit() error {
	s.looks = 0
	nodes, width := s.point.Nodes, s.point.SUWidth
	reply := s.replyOf(width)
	for i := range s.replicas {
		r := &s.replicas[i]
		for node := range nodes {
			channels, err := s.picks(i, node, width)
			if err != nil {
				return err
			}
			r.Send(node, channels)
		}
		r.Apart = true
		s.reveal(i, r.step())
		for at := i * nodes * width; at < (i+1)*nodes*width; at++ {
			reply[at] = bitsOf(new(r.Sent(at/width%nodes, s.number(at))))
		}
	}
	return nil
}
