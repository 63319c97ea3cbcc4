package main

import "fmt"

func general(b *bench) {
	const forced = "run.engine=general"
	b.agree(b.race("ns/slot", b.plain("plain Go loop", "plain", 1_500_000), b.engine("general engine", 4e6, forced)))
	b.race("ns/slot", b.engine("dcc", 4e6, forced), b.engine("spcc", 4e6, "mac.control=spcc"),
		b.engine("mrcc", 4e6, "mac.control=mrcc"), b.engine("dcc with csma", 4e6, "mac.access=csma"))
	b.race("ns/slot", b.engine("M = 12, N = 40", 4e6, forced),
		b.engine("M = 120, N = 400", 1e6, forced, "network.channels=120", "network.nodes=400"),
		b.engine("M = 1,200, N = 4,000", 3e5, forced, "network.channels=1200", "network.nodes=4000"))
}

func learners(b *bench) {
	contenders := []contender{b.plain("plain Go loop", "plain", 1_500_000)}
	for _, index := range []string{"ucb", "kl-ucb"} {
		contenders = append(contenders, b.engine(fmt.Sprint("mctopm with ", index, ", M = 9, N = 6"), 1e6,
			"model=decentralized", "network.channels=9", "network.nodes=6", "pu.activity=[0.1,0.2,0.3,0.4,0.5,0.6,0.7,0.8,0.9]",
			"sensing.detection=1", "sensing.false_alarm=0", "mac.feedback=meeting", "mac.channel_choice=mctopm",
			"mac.index="+index, "run.horizon=10000"))
	}
	b.race("ns/slot", contenders...)
}
