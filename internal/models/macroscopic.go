package models

// macroscopic senses seldom, and its connections neither pause nor switch.
var macroscopic = &Model{
	Name:    "macroscopic",
	Keys:    keys(spectrumKeys, cooperationKeys, macKeys, packetKeys, protocolKeys),
	Engines: []string{"tuned", "general"},
	Metrics: connectionMetrics, Main: []string{"throughput"},
	Packets: true, Protocols: true, LongRounds: true, Scheme: "B0S0",
}
