package mac

import (
	"math/bits"

	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/registry"
	"github.com/osasim/osasim/internal/remark"
)

// These are what a protocol can be seen to do.
const (
	manyRounds boundary.Conduct = 1 << iota
	unheardSetUp
	heardOnData
	outlastedPU
	setUp
	transmittedOnce
	hadPacket
	readKey // and a further bit for each further key
)

// mostKeys is how many of a protocol's keys have a bit.
const mostKeys = 64 - 7

func (m *machine) Conduct() boundary.Conduct { return *m.net.conduct }

// watchSlot comes at the end of each slot of a protocol that a program has brought.
func (n *Network) watchSlot() {
	m := &n.medium
	if m.round-m.firstRound > 1 || m.draws > 1 {
		*n.conduct |= manyRounds
	}
	m.firstRound, m.draws = m.round, 0
	for i := range n.groups {
		if g := &n.groups[i]; g.Queue == 0 || g.state.Waiting > 0 {
			*n.conduct |= hadPacket
		}
	}
	if m.carriedData(n.now) {
		*n.conduct |= transmittedOnce
		return
	}
	for w, held := range n.held {
		for word := held & n.busy[w]; word != 0; word &= word - 1 {
			if n.links[n.connections[w<<6+bits.TrailingZeros64(word)].Sender].Since <= n.now {
				*n.conduct |= outlastedPU
			}
		}
	}
}

// watchRequest notes that a request was heard, and whether its channel had a connection.
func (n *Network) watchRequest(sender, channel int) {
	l := &n.links[sender]
	l.Heard, l.HeardOnData = true, n.held.Has(channel) && !n.rules.SlotsWithoutData
}

func (n *Network) watchSetUp(sender int) {
	l := &n.links[sender]
	*n.conduct |= setUp
	if !l.Heard && l.Suspended == 0 {
		*n.conduct |= unheardSetUp
	} else if l.HeardOnData {
		*n.conduct |= heardOnData
	}
	l.Heard, l.HeardOnData = false, false
}

func (d *Definition) doubts(c boundary.Conduct, changed func(registry.Key) bool) (warnings []remark.Remark) {
	doubt := func(holds bool, text string) {
		if holds {
			warnings = append(warnings, remark.New(remark.Slip, "the protocol %s %s", d.Name, text))
		}
	}
	doubt(c&manyRounds != 0 && !d.ManyRounds, "has more than one round of requests in a slot, so its nodes collide less "+
		"or win more often; call Compete, Aloha or Heard once, or set ManyRounds in its definition")
	doubt(c&unheardSetUp != 0 && !d.Scheduled, "connects nodes whose request was never heard, so they meet no collisions; "+
		"connect only those that Compete or Heard returns, or set Scheduled in its definition")
	doubt(c&heardOnData != 0 && !d.Scheduled, "hears requests on a channel that a connection holds; set ControlChannel "+
		"in its definition, or Scheduled if that is meant")
	doubt(c&outlastedPU != 0 && c&transmittedOnce != 0 && !d.SlotsWithoutData, "leaves out Preempt while a held channel is "+
		"declared busy, so that connection is neither dropped nor moved; call it in every slot, or set SlotsWithoutData "+
		"in its definition")
	doubt(c&hadPacket != 0 && c&transmittedOnce == 0 && (!d.SlotsWithoutData || d.Metrics == nil),
		"never called Preempt and Transmit, so nothing was sent")
	doubt(c&hadPacket != 0 && c&transmittedOnce != 0 && c&setUp == 0, "never set up a connection, so nothing was sent; "+
		"check its use of Pair or Connect, and mac.access_probability")
	for i, k := range d.Keys[:min(len(d.Keys), mostKeys)] {
		if c&(readKey<<i) == 0 && changed(registry.Key(*k)) {
			warnings = append(warnings,
				remark.New(remark.Ignored, "%s is ignored, since the protocol %s never read it", k.Name, d.Name))
		}
	}
	return warnings
}
