package mac

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/osasim/osasim/nodes/internal/calls"

	"github.com/osasim/osasim/nodes/internal/decentralized"
	"github.com/osasim/osasim/nodes/internal/tuned"

	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/metrics"
	"github.com/osasim/osasim/internal/registry"
)

func init() {
	for _, s := range accessSchemes {
		registry.AccessSchemes.Add(s.name, registry.AccessScheme{Keys: plainKeys(s.keys), Aloha: s.aloha})
	}
	for _, d := range []Definition{
		dedicated,
		shared,
		hopping,
		splitPhase,
		rendezvous,
	} {
		registry.Protocols.Add(d.Name, d.declaration())
	}
	registry.Engines.Add("tuned", tuned.Engine)
	registry.Engines.Add("general", general)
	registry.Engines.Add("decentralized", decentralized.Engine)
	registry.Engines.Add("calls", calls.Engine)
}

// Register makes a protocol a value of mac.control, and its keys scenario keys. Call it before a scenario is loaded.
// It panics if the name is taken, or is not made of small letters, digits and hyphens, or if a key or a metric is not sound.
// The protocol must pass [Check] before it is first run.
func Register(d Definition) {
	d.registered = true
	p := d.declaration()
	p.Doubts = d.doubts
	p.Check = sync.OnceValue(func() error { return Check(d) })
	if err := cmp.Or(d.checkKeys(), metrics.Declare(p.Metrics)); err != nil {
		panic("mac: " + err.Error())
	} else if !registry.Protocols.Add(d.Name, p) {
		panic("mac: cannot register the name " + d.Name)
	}
}

func (d Definition) declaration() registry.Protocol {
	return registry.Protocol{
		Keys: plainKeys(d.Keys), ControlChannel: d.ControlChannel, Switches: d.Switches, Chooses: d.Chooses,
		Competes: d.Competes, AutoAccess: d.AutoAccess, OptIns: d.optIns, Metrics: d.ownMetrics(),
		HasLulls: d.Lull != nil,
		Start:    func(s boundary.Setup, seed string) boundary.Machine { return newMachine(&d, s, seed) },
		Cycle: func(s boundary.Setup) int64 {
			if d.Cycle == nil {
				return 1
			}
			return max(1, d.Cycle(settingsOf(&s)))
		},
		Refuse: func(s boundary.Setup) error {
			if d.Refuse == nil {
				return nil
			}
			return d.Refuse(settingsOf(&s))
		},
	}
}

func plainKeys(keys []*Key) (list []registry.Key) {
	for _, k := range keys {
		list = append(list, registry.Key(*k))
	}
	return list
}

// reservedKeys were built in when protocols could first bring their own. A key that was built in later gives way to a
// protocol's key of that name, so that the protocol keeps working.
var reservedKeys = strings.Fields(`mac.control mac.scheme mac.access mac.access_probability mac.channel_choice mac.history
	mac.index mac.feedback mac.max_pause mac.on_miss mac.error_probability mac.on_error`)

var keyName = regexp.MustCompile(`^mac\.[a-z][a-z0-9_]*$`)

func (d Definition) checkKeys() error {
	others := registry.DeclaredKeys()
	for _, k := range plainKeys(d.Keys) {
		twin := slices.IndexFunc(others, func(other registry.Key) bool { return other.Name == k.Name })
		switch {
		case !keyName.MatchString(k.Name):
			return fmt.Errorf("%s: %q is no name for a key; write one such as mac.frame_slots", d.Name, k.Name)
		case twin >= 0 && others[twin] != k, slices.Contains(reservedKeys, k.Name):
			return fmt.Errorf("%s: the key %s exists already; rename it", d.Name, k.Name)
		case !(k.Min <= k.Default && k.Default <= k.Max) || k.Whole && k.Default != math.Floor(k.Default):
			return fmt.Errorf("%s: %s cannot take its own Default; set Min and Max around it", d.Name, k.Name)
		case k.Unit != "" && k.Unit != "slots" && k.Unit != "us":
			return fmt.Errorf(`%s: %s has the unit %q; give "", "slots" or "us"`, d.Name, k.Name, k.Unit)
		}
		others = append(others, k)
	}
	return nil
}

func (d Definition) ownMetrics() (list []metrics.Own) {
	for _, m := range d.Metrics {
		list = append(list, metrics.Own(*m))
	}
	return list
}
