package models

// calls has a controller that hands out channels at once, and no nodes but those that sense.
var calls = &Model{
	Name: "calls",
	Keys: keys(spectrumKeys, cooperationKeys, macKeys, packetKeys,
		"network.switching_time su.holding_time su.width mac.guard mac.waiting_room mac.priority"),
	Engines: []string{"calls"},
	Metrics: keys(`throughput active_channels connections drop_probability pu_interference queue_length delay
		blocking_probability handoffs`),
	Main:    []string{"blocking_probability", "drop_probability", "delay"},
	Packets: true, Controller: true,
}
