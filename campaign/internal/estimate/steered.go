package estimate

import (
	"fmt"

	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/internal/detail"
	"github.com/osasim/osasim/sim"
)

// Starter returns a function that starts a replica of a decentralized point. Its nodes follow the remote if that is
// set, and else the policy. The PUs depend on the name and the seed alone.
func Starter(resolved *point.Point) (func(name, policy string, remote *detail.Remote) *sim.Engine, error) {
	p, err := newProfile(resolved)
	return func(name, policy string, remote *detail.Remote) *sim.Engine {
		c := p.withMAC(p.config, loading{}, ownLengths)
		c.Internal.General.Policy, c.Internal.General.Radios.Remote = policy, remote
		return sim.New(c, fmt.Sprint("step/", p.Seed, "/", name))
	}, err
}
