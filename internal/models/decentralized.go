package models

// decentralized has saturated links that each sense for themselves, and no control channel.
var decentralized = &Model{
	Name: "decentralized",
	Keys: keys(spectrumKeys, macKeys, "mac.access_probability mac.channel_choice mac.history mac.index mac.feedback",
		"sensing.looks sensing.look_width su.width"),
	Engines: []string{"decentralized"},
	Metrics: keys("throughput pu_interference collision_probability regret fairness"), Main: []string{"throughput"},
	Agents: true, SensesAlone: true,
}
