package scenarios

import (
	"slices"
	"strings"

	"github.com/osasim/osasim/internal/units"
	"github.com/osasim/osasim/traffic"
)

// lawKeys are the parameters of each law as keys of their own, such as pu.idle_law.cv, so that
// they can be swept and varied. They change the law's key, and have no part in a point besides.
var lawKeys = func() (list []*Key) {
	for _, law := range []struct {
		name, label string
		at          lawsAt
	}{
		{"su.packet_law", "Packet", packetLaws},
		{"su.arrival_law", "Arrival", arrivalLaws},
		{"pu.busy_law", "Busy", busyLaws},
		{"pu.idle_law", "Idle", idleLaws},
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
			f := number(func(p *Params) *float64 { return parameter.at(law.at(p).one) }, units.None, least, 1e9)
			parse := f.parse
			f.parse = func(n *node) (setter, error) {
				set, err := parse(n)
				return func(p *Params) {
					set(p)
					fields := law.at(p)
					specs, shapeGiven := slices.Clone(fields.all()), *fields.shapeGiven || parameter.name == "shape"
					for i := range specs {
						*parameter.at(&specs[i]) = *parameter.at(fields.one)
						if parameter.name == "cv" && !shapeGiven {
							specs[i].Shape = 0
						}
					}
					fields.set(specs, shapeGiven)
				}, err
			}
			list = append(list, &Key{
				Name: law.name + "." + parameter.name, Label: law.label + " law's " + parameter.label, part: true,
				field: f,
			})
		}
		list = append(list, &Key{
			Name: law.name + ".min", Label: law.label + " law's min", Unit: string(units.Slots), part: true, field: minOf(law.at),
		})
	}
	return list
}()

func minOf(at lawsAt) field {
	return field{
		unit: units.Slots,
		parse: scalar(func(text string) (setter, error) {
			var given traffic.Spec
			err := parseMin(&given, text)
			return func(p *Params) {
				specs := slices.Clone(at(p).all())
				for i := range specs {
					specs[i].Min, specs[i].MinTime = given.Min, given.MinTime
				}
				at(p).set(specs, *at(p).shapeGiven)
			}, err
		}),
		print: func(p *Params) Setting { return numeric(at(p).one.Min) },
	}
}

// lawConflict checks the laws again, since their own keys may have changed them.
func (p *Point) lawConflict() *Conflict {
	for i, at := range [...]lawsAt{packetLaws, busyLaws, idleLaws, arrivalLaws} {
		name := [...]string{"su.packet_law", "pu.busy_law", "pu.idle_law", "su.arrival_law"}[i]
		for _, spec := range at(&p.Params).all() {
			plain := spec.CV == 0 && spec.Shape == 0 && spec.Weight == 0 && spec.Ratio == 0 && spec.Min == 0
			if plain && (spec.Family == traffic.Geometric || spec.Family == "") {
				continue // The usual case, and Check is slow.
			} else if spec.Family == "" {
				return conflict(name, "Poisson arrivals have no parameters; set %s to a law that has", name)
			}
			if err := spec.Check(); err != nil {
				return conflict(strings.ReplaceAll("@.cv @.shape @.weight @.ratio @.min @", "@", name), "%s: %v", name, err)
			}
		}
	}
	return nil
}
