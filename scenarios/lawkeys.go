package scenarios

import (
	"strings"

	"github.com/osasim/osasim/internal/units"
	"github.com/osasim/osasim/traffic"
)

// lawKeys are the parameters of each law as keys of their own, such as pu.idle_law.cv, so that
// they can be swept and varied. They change the law's key, and have no part in a point besides.
var lawKeys = func() (list []*Key) {
	for _, law := range []struct {
		name, label string
		at          func(*Params) *traffic.Spec
	}{
		{"su.packet_law", "Packet", func(p *Params) *traffic.Spec { return &p.PacketLaw }},
		{"pu.busy_law", "Busy", func(p *Params) *traffic.Spec { return &p.BusyLaw }},
		{"pu.idle_law", "Idle", func(p *Params) *traffic.Spec { return &p.IdleLaw }},
	} {
		for _, parameter := range []struct {
			name, label string
			at          func(*traffic.Spec) *float64
		}{
			{"cv", "CV", func(s *traffic.Spec) *float64 { return &s.CV }},
			{"shape", "shape", func(s *traffic.Spec) *float64 { return &s.Shape }},
			{"weight", "weight", func(s *traffic.Spec) *float64 { return &s.Weight }},
			{"ratio", "ratio", func(s *traffic.Spec) *float64 { return &s.Ratio }},
		} {
			least := 1e-9 // The laws take 0 for a parameter that is not given.
			if parameter.name == "shape" {
				least = -1
			}
			list = append(list, &Key{
				Name: law.name + "." + parameter.name, Label: law.label + " law's " + parameter.label, part: true,
				field: number(func(p *Params) *float64 { return parameter.at(law.at(p)) }, units.None, least, 1e9),
			})
		}
	}
	return list
}()

// lawConflict checks the laws again, since their own keys may have changed them.
func (p *Point) lawConflict() *Conflict {
	for i, spec := range [...]*traffic.Spec{&p.PacketLaw, &p.BusyLaw, &p.IdleLaw} {
		if spec.Family == traffic.Geometric && spec.CV == 0 && spec.Shape == 0 && spec.Weight == 0 && spec.Ratio == 0 {
			continue // The usual case, and Check is slow.
		}
		if err := spec.Check(); err != nil {
			name := [...]string{"su.packet_law", "pu.busy_law", "pu.idle_law"}[i]
			return conflict(strings.ReplaceAll("@.cv @.shape @.weight @.ratio @", "@", name), "%s: %v", name, err)
		}
	}
	return nil
}
