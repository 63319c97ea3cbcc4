package mac

import (
	"cmp"
	"slices"

	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/metrics"
)

// A Request asks for a connection.
type Request struct {
	Sender, Channel int
	Receiver        int // matters only to Answered
}

// The medium resolves what is sent on each channel, round by round. A slot may have several rounds.
type medium struct {
	round int64
	sent  []Request
	heard []int32 // by channel: the requests of this round
	clear []Request
	eager []int

	dataUntil int64 // the slot after the last that carried data
	marks     []mark
	apart     []apartMark

	outcomes []outcome // by channel
	// In this slot, these are the number of its first round, and the calls of Aloha.
	firstRound int64
	draws      int
}

// An apartMark is a channel that transmitApart has served, for a trace.
type apartMark struct {
	channel int
	connection
	extra, silent bool
}

// An Outcome is how a round of requests went on a channel.
type Outcome int

// The outcomes.
const (
	Empty Outcome = iota
	Lost          // a lone request met an error, or a channel that had to be free and was not
	Collided
	Won
)

type outcome struct {
	Round int64
	Outcome
}

// Round says how the last round of requests went on a channel: that of Heard, Answered or Compete. With CSMA/CA it is
// the best of the slot's turns.
func (n *Network) Round(channel int) Outcome {
	n.checkChannel(channel)
	if o := n.medium.outcomes[channel]; o.Round == n.medium.round-1 {
		return o.Outcome
	}
	return Empty
}

// A mark is a request, for a trace.
type mark struct {
	channel int
	heard   bool
}

func (m *medium) carriedData(slot int64) bool { return m.dataUntil > slot }

// Send puts a request on the air. Its sender must be ready, and sends one in a round at most.
func (n *Network) Send(r Request) {
	s, m := n.node(r.Sender), &n.medium
	n.checkChannel(r.Channel)
	if !s.ready() || s.lastRequest == m.round {
		n.breach("node %d sends a request, but is in a connection, has no packet, or has just sent one; ask Ready first",
			r.Sender)
	}
	s.lastRequest, m.sent = m.round, append(m.sent, r)
	m.heard[r.Channel]++
}

// Heard ends a round of requests. It returns those that were alone on their channel, and that no error hit.
// Whether the channel had to be free is for the protocol to say.
func (n *Network) Heard() []Request {
	m := &n.medium
	m.clear = m.clear[:0]
	for _, r := range m.sent {
		if n.resolve(r.Sender, r.Channel, m.heard[r.Channel] == 1) {
			m.clear = append(m.clear, r)
		}
	}
	for _, r := range m.sent {
		m.heard[r.Channel] = 0
	}
	m.sent, m.round = m.sent[:0], m.round+1
	return m.clear
}

// resolve counts a request, and reports whether it is heard.
func (n *Network) resolve(sender, channel int, alone bool) bool {
	heard := alone && (n.setup.Error == 0 || n.escapesErrors())
	n.count(sender, channel, !alone, heard)
	return heard
}

func (n *Network) count(sender, channel int, collided, heard bool) {
	counts := &n.groups[n.nodes[sender].Group].counts
	counts.Of[metrics.Requests]++
	if collided {
		counts.Of[metrics.Collided]++
	}
	if n.watched {
		n.noteOutcome(sender, channel, collided, heard)
	}
	if n.see != nil {
		n.medium.marks = append(n.medium.marks, mark{channel, heard})
	}
}

func (n *Network) noteOutcome(sender, channel int, collided, heard bool) {
	now, last := outcome{n.medium.round, Lost}, &n.medium.outcomes[channel]
	if heard {
		now.Outcome = Won
		n.watchRequest(sender, channel)
	} else if collided {
		now.Outcome = Collided
	}
	if last.Round != now.Round || last.Outcome < now.Outcome {
		*last = now
	}
}

// escapesErrors exposes a handshake twice where an error ends a connection, as the paper does.
func (n *Network) escapesErrors() bool { return !n.errored() && (!n.setup.Terminate || !n.errored()) }

// Answered is Heard for requests that name their receiver and their data channel. It keeps those whose channel is
// vacant, and whose receiver is idle and has sent no request itself.
func (n *Network) Answered() []Request {
	round := n.medium.round
	return slices.DeleteFunc(n.Heard(), func(r Request) bool {
		return !n.Vacant(r.Channel) || !n.Idle(r.Receiver) || n.nodes[r.Receiver].lastRequest == round
	})
}

// An accessScheme is a value of mac.access at work.
type accessScheme interface {
	compete(n *Network, channel int) (winners []int)
	// blocked passes a slot in which no handshake can succeed.
	blocked(n *Network, channel int)
	// quiet is how many slots, up to 64, will have no request. A bit of blocked marks each in which none can succeed.
	quiet(n *Network, blocked uint64) int64
	// pass goes through that many such slots, of which some were open to handshakes.
	pass(n *Network, slots, open int64)
}

type accessDefinition struct {
	name  string
	keys  []*Key
	aloha bool
	start func(*Network) accessScheme
	cost  func(*boundary.Setup) float64 // nanoseconds a slot
}

var accessSchemes = []accessDefinition{
	slottedAloha,
	carrierSense,
}

// Compete has the ready nodes contend on a channel by mac.access, and returns the winners in order.
func (n *Network) Compete(channel int) (winners []int) {
	n.checkCompete(channel)
	winners = n.access.compete(n, channel)
	n.medium.round++
	return winners
}

// CompeteIfFree is Compete on a channel that must be declared free. If it is not, ALOHA's requests are sent in vain,
// and CSMA's clock stands still.
func (n *Network) CompeteIfFree(channel int) (winners []int) {
	n.checkCompete(channel)
	if n.Free(channel) {
		winners = n.access.compete(n, channel)
	} else {
		n.access.blocked(n, channel)
	}
	n.medium.round++
	return winners
}

func (n *Network) checkCompete(channel int) {
	n.checkChannel(channel)
	if !n.rules.Competes {
		n.breach("it calls Compete; set Competes in its definition")
	} else if len(n.medium.sent) > 0 {
		n.breach("it calls Compete while its own requests are on the air; call Heard first")
	}
}

func accessOf(s *boundary.Setup) accessDefinition {
	return accessSchemes[slices.IndexFunc(accessSchemes, func(a accessDefinition) bool {
		return a.name == cmp.Or(s.Access, slottedAloha.name)
	})]
}
