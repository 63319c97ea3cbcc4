package scenarios

import (
	"cmp"

	"github.com/osasim/osasim/internal/textio"
)

var holdingTime duration = func(p *Params) (*float64, *bool) { return &p.HoldingTime, &p.holdingIsTime }

// orNone lets the holding time be none, which is 0.
func orNone(f field) field {
	parse, show := f.parse, f.print
	f.parse = func(n *node) (setter, error) {
		if isWord(n, "none") {
			return func(p *Params) { p.HoldingTime, p.holdingIsTime = 0, false }, nil
		}
		return parse(n)
	}
	f.print = func(p *Params) Setting {
		if p.HoldingTime == 0 {
			return Setting{Text: "none"}
		}
		return show(p)
	}
	return f
}

// callsConflict is that of the network, or of one of its classes.
func (p *Point) callsConflict() *Conflict {
	for _, c := range p.Classes {
		if found := c.callConflict(); found != nil {
			found.Reason, found.Keys = textio.BlameClass(c.Name, found.Reason, found.Keys)
			return found
		}
	}
	if p.Classes != nil {
		return nil
	}
	return cmp.Or(p.callConflict(), p.queueConflict())
}

func (p *Params) callConflict() *Conflict {
	switch {
	case p.ArrivalRate == Auto:
		return conflict("su.arrival_rate model", "calls cannot be saturated; give su.arrival_rate, in calls a second")
	case p.SUWidth+p.Guard > p.Channels:
		return conflict("mac.guard su.width network.channels", "a call needs %d channels and its guard %d more, of %d, so "+
			"none could start; lower them", p.SUWidth, p.Guard, p.Channels)
	case p.HoldingTime > 0 && p.HoldingTime < max(1, p.PacketLaw.Min+1)-1e-9:
		return conflict("su.holding_time network.slot su.packet_law", "a call would last under one slot beyond any min; "+
			"shorten network.slot")
	}
	return nil
}

// unusedSizes lists the sizes that were given to classes of calls.
func (p *Point) unusedSizes() (list []UnusedKey) {
	for _, c := range p.classes {
		if p.model().Controller && c.size > 0 {
			list = append(list, UnusedKey{"classes." + c.name + ".nodes", " by model: " + string(p.Model)})
		}
	}
	return list
}
