package estimate

import (
	"fmt"

	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/internal/bitset"
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/sim"
)

// A Stepper is a replica of a decentralized point that runs one slot at a time.
type Stepper struct {
	Step      func() (pus bitset.Set)
	Delivered func() []int64 // slots, by node
}

// Starter returns a function that starts such a replica. Its nodes follow the remote if that is
// set, and else the policy. The PUs depend on the name and the seed alone.
func Starter(resolved *point.Point) (func(name, policy string, remote *boundary.Remote) Stepper, error) {
	p, err := newProfile(resolved)
	return func(name, policy string, remote *boundary.Remote) Stepper {
		c := p.withMAC(p.config, loading{}, ownLengths)
		c.Internal.Nodes.Policy, c.Internal.Nodes.Agents.Remote = policy, remote
		engine := sim.New(c, fmt.Sprint("step/", p.Seed, "/", name))
		return Stepper{Step: engine.Stepper().Step, Delivered: engine.SentByNode}
	}, err
}
