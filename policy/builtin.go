package policy

import "github.com/osasim/osasim/internal/registry"

// A declaration is a value of mac.channel_choice. One that starts nothing is a uniform draw by the protocol.
type declaration struct {
	registry.Policy
	start func(Network) Policy
	agent func(Radio) Agent
	actor func(Radio) Actor
}

var declared registry.Registry[declaration]

func declare(name string, d declaration) {
	d.Chooses, d.Agent = d.start != nil, d.agent != nil || d.actor != nil || d.Genie
	if d.Registered && !d.Chooses && !d.Agent || !declared.Add(name, d) {
		panic("policy: cannot register the name " + name)
	}
	registry.Policies.Add(name, d.Policy)
}

func init() {
	declare("sensed-free", declaration{})
	declare("any", declaration{})
	declare("longest-idle", declaration{start: newLongestIdle})
	declare("shortest-idle", declaration{start: newShortestIdle})
	declare("least-busy", declaration{start: newLeastBusy, Policy: registry.Policy{WarmUp: 1, Memory: 0.5, StoresVerdicts: true}})
	declare("predictive", declaration{
		start: newPredictive, Policy: registry.Policy{WarmUp: 24, Memory: 1, LeastHistory: 128, LearnsPeriods: true},
	})
	declare("random", declaration{agent: newRandom})
	declare("myopic", declaration{agent: newMyopic})
	declare("whittle", declaration{agent: newWhittle})
	declare("genie", declaration{Policy: registry.Policy{Genie: true}})
	declare("rho-rand", declaration{agent: newRhoRand, Policy: registry.Policy{Learns: true}})
	declare("mctopm", declaration{agent: newMCTopM, Policy: registry.Policy{Learns: true}})
}
