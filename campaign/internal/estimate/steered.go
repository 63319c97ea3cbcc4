package estimate

import (
	"fmt"

	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/sim"
)

// A Stepper is a replica of a decentralized point that runs one slot at a time.
type Stepper struct {
	boundary.Stepper
	Nodes boundary.Machine
}

// A Starter starts such a replica. Its nodes follow the remote if that is set, and else the point's policy. The PUs
// depend on the name and the seed alone.
type Starter func(name string, remote *boundary.Remote) Stepper

// NewStarter returns that of a point.
func NewStarter(resolved *point.Point) (Starter, error) {
	p, err := newProfile(resolved)
	if err != nil {
		return nil, err
	}
	config := p.withMAC(p.config, loading{}, ownLengths)
	return func(name string, remote *boundary.Remote) Stepper {
		c, nodes := config, *config.Internal.Nodes
		nodes.Agents.Remote, c.Internal.Nodes = remote, &nodes
		engine := sim.New(c, fmt.Sprint("step/", p.Seed, "/", name))
		return Stepper{engine.Stepper(), engine.Machine()}
	}, nil
}
