package policy

import "github.com/osasim/osasim/internal/detail"

// A declaration is a value of mac.channel_choice. One that starts nothing is a uniform draw by the protocol.
type declaration struct {
	detail.Policy
	start func(Network) Policy
	agent func(Radio) Agent
}

var declared detail.Registry[declaration]

func declare(name string, d declaration) {
	d.Hears, d.Agent = d.start != nil, d.agent != nil
	if d.Own && !d.Hears && !d.Agent || !declared.Add(name, d) {
		panic("policy: cannot register the name " + name)
	}
	detail.Policies.Add(name, d.Policy)
}

func init() {
	declare("sensed-free", declaration{})
	declare("any", declaration{})
	declare("longest-idle", declaration{start: newLongestIdle})
	declare("shortest-idle", declaration{start: newShortestIdle})
	declare("least-busy", declaration{start: newLeastBusy, Policy: detail.Policy{WarmUp: 1, Memory: 0.5, StoresVerdicts: true}})
	declare("predictive", declaration{
		start: newPredictive, Policy: detail.Policy{WarmUp: 24, Memory: 1, LeastHistory: 128, LearnsPeriods: true},
	})
	declare("random", declaration{agent: newRandom})
	declare("myopic", declaration{agent: newMyopic})
	declare("rho-rand", declaration{agent: newRhoRand, Policy: detail.Policy{Learns: true}})
	declare("mctopm", declaration{agent: newMCTopM, Policy: detail.Policy{Learns: true}})
}
