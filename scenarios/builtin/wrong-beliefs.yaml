name: wrong-beliefs
description: One radio's policies, when the PUs are not what they assume
model: decentralized
network: {channels: 6, nodes: 1}
pu: {activity: [0.3, 0.4, 0.5, 0.6, 0.7, 0.8]}
sensing: {detection: 1, false_alarm: 0}
run: {horizon: 5000, slots: 2000000}
cases:                       # mctopm assumes the first, and myopic either of the first two
  - {name: no memory}
  - {name: Markov, pu.mean_busy: 20}
  - {name: fixed, pu.mean_busy: 20, pu.busy_law: fixed, pu.idle_law: fixed}
  - {name: heavy-tailed, pu.mean_busy: 20, pu.busy_law: {law: lognormal, cv: 4}, pu.idle_law: {law: lognormal, cv: 4}}
sweep:
  mac.channel_choice: [random, myopic, mctopm]
plot: {x: case, series: mac.channel_choice, y: [throughput]}
