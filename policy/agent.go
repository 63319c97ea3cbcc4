package policy

import (
	"math/rand/v2"
)

// An Agent picks the channels of one node in model: decentralized.
type Agent interface {
	// Pick returns the channel to sense in this slot, or Rest.
	Pick() int
	// Hear gets what came of that.
	Hear(Outcome)
}

// Rest is the pick of a node that neither senses nor sends.
const Rest = -1

// An Outcome is what a node learns in a slot.
type Outcome struct {
	Channel int
	// Free is its own verdict. Met says that another node picked the same channel, and needs mac.feedback: meeting.
	Free, Sent, Acknowledged, Met bool
	Unsensed                      bool // an [Actor] has sent there without a look
}

func (o Outcome) failed() bool { return o.Sent && !o.Acknowledged || o.Met }

// A Radio is what an agent is told at the start.
type Radio struct {
	Node, Nodes, Channels int
	// Activity and MeanBusy are by channel, and must not be changed. An agent that learns leaves them unread.
	Activity, MeanBusy    []float64
	Detection, FalseAlarm float64
	Meetings              bool       // mac.feedback is meeting
	KL                    bool       // mac.index is kl-ucb
	Rand                  *rand.Rand // the only source of chance that keeps the digits stable
	Thompson              bool       // mac.index is thompson
	// A slot has up to Looks looks, each at up to LookWidth channels, and a node sends on up to Width.
	Looks, LookWidth, Width int
	// These are by channel where the scenario gives lists, and else nil. Capacities are shares of the largest.
	Capacities, Detections, FalseAlarms []float64
	Meter                               Meter // for the Metrics of its definition
}

// RegisterAgent makes an agent a value of mac.channel_choice, as [Register] does a policy. start is called for each
// node of each replica.
func RegisterAgent(name string, start func(Radio) Agent) {
	DefineAgent(AgentDefinition{Name: name, New: start})
}

// LookupAgent returns what starts the agent of that name, built in or registered, or else nil.
func LookupAgent(name string) func(Radio) Agent {
	if d := declared.Get(name); d != nil {
		return d.agent
	}
	return nil
}

// uniform picks any channel.
type uniform struct {
	radio Radio
	order []int
}

func newRandom(r Radio) Agent   { return &uniform{radio: r} }
func (u *uniform) Pick() int    { return u.radio.Rand.IntN(u.radio.Channels) }
func (u *uniform) Hear(Outcome) {}
func (u *uniform) State() []any { return nil }

func (u *uniform) preferences() []int {
	u.order = allChannels(u.order, u.radio.Channels)
	u.radio.Rand.Shuffle(len(u.order), func(i, j int) { u.order[i], u.order[j] = u.order[j], u.order[i] })
	return u.order
}

func (*uniform) Learn([]Outcome) {}

// sensing gives the chances of a busy verdict on a channel, with a PU and without.
func (r *Radio) sensing(channel int) (detection, falseAlarm float64) {
	detection, falseAlarm = r.Detection, r.FalseAlarm
	if r.Detections != nil {
		detection = r.Detections[channel]
	}
	if r.FalseAlarms != nil {
		falseAlarm = r.FalseAlarms[channel]
	}
	return detection, falseAlarm
}
