package steer

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"sync"

	"github.com/osasim/osasim/campaign/internal/estimate"
	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/internal/breach"
	"github.com/osasim/osasim/internal/registry"
	"github.com/osasim/osasim/scenarios"
)

// A baseline is a policy that runs on the agent's PU draws.
type baseline struct {
	Policy   string   `json:"policy"`   // its label
	Settings []string `json:"settings"` // as KEY=VALUE
	Note     string   `json:"note,omitempty"`
}

// defaultBaselines give the learners the best of their indices, unless the scenario has chosen one.
func defaultBaselines(p *point.Point) []baseline {
	index := scenarios.KLUCB
	if p.Index != scenarios.UCB {
		index = p.Index
	}
	var list []baseline
	for _, name := range []string{"random", "myopic", "whittle", "rho-rand", "mctopm", "mctopm thompson", "genie"} {
		policy, own, _ := strings.Cut(name, " ")
		b := baseline{Policy: name, Settings: []string{"mac.channel_choice=" + policy}}
		if registry.Policies.Get(policy).Learns {
			b.Settings = append(b.Settings, "mac.index="+cmp.Or(own, string(index)))
		}
		list = append(list, b)
	}
	return list
}

// pointOf gives a baseline's point, and notes what a reader should know of it. The point is nil if it cannot run here.
func (s *Session) pointOf(b *baseline) (*point.Point, error) {
	for _, setting := range b.Settings {
		if section, _, _ := strings.Cut(setting, "."); section != "mac" && section != "sensing" && section != "su" {
			return nil, fmt.Errorf("the baseline %s sets %s, which could change the PUs; give only mac, sensing and su keys",
				b.Policy, setting)
		}
	}
	settings := b.Settings
	if s.point.Horizon == nil { // The learners need one.
		settings = append([]string{fmt.Sprint("run.horizon=", s.replicas[0].slots), "pu.start=random"}, settings...)
	}
	p, err := s.vary(settings)
	if conflict, ok := errors.AsType[*scenarios.Conflict](err); ok {
		b.Note = "it cannot run here: " + conflict.Reason
		return nil, nil
	} else if err != nil {
		return nil, fmt.Errorf("the baseline %s: %w", b.Policy, err)
	}
	switch {
	case p.Policy.Genie:
		b.Note = "it knows the PUs, and is the upper bound"
	case p.Nodes > 1 && !p.Policy.Learns && !p.Policy.Registered && p.ChannelChoice != "random":
		b.Note = "it is a rule for one node: several prefer the same channel, and collide there"
	}
	return p, nil
}

// run takes a baseline through the episode, in each replica.
func (s *Session) run(p *point.Point, curve bool) ([][]totals, error) {
	start, err := estimate.NewStarter(p)
	if err != nil {
		return nil, err
	}
	histories, workers := make([][]totals, len(s.replicas)), runtime.GOMAXPROCS(0)
	breaches := make([]error, workers)
	var all sync.WaitGroup
	for first := range workers {
		all.Go(func() {
			breaches[first] = breach.Guard(func() {
				for i := first; i < len(histories); i += workers {
					r := newRecorder(start(nameOf(s.episode, i), nil), s.point)
					for range s.replicas[0].slots {
						r.step()
					}
					histories[i] = r.history(curve)
				}
			})
		})
	}
	all.Wait()
	return histories, cmp.Or(breaches...)
}
