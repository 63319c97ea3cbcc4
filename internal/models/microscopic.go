package models

// microscopic senses in every slot.
var microscopic = &Model{
	Name:    "microscopic",
	Keys:    keys(spectrumKeys, cooperationKeys, macKeys, packetKeys, protocolKeys, "network.switching_time"),
	Engines: []string{"tuned", "general"},
	Metrics: connectionMetrics, Main: []string{"throughput"},
	Packets: true, Protocols: true,
}

var connectionMetrics = keys(`throughput active_channels connections drop_probability loss_probability pu_interference
	collision_probability queue_length overflow_probability delay fairness`)
