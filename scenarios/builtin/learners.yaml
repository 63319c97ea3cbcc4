name: learners
description: Regret against time, as six radios learn which of nine channels are best
model: decentralized
network: {channels: 9, nodes: 6}
pu: {activity: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]}
sensing: {detection: 1, false_alarm: 0}
mac: {feedback: meeting}
run: {precision: 0.05}
sweep:
  mac.channel_choice: [rho-rand, mctopm]
  mac.index: [ucb, kl-ucb]
  run.horizon: {from: 10, to: 10000, points: 7, scale: log}
plot: {x: run.horizon, y: [regret], log_y: true}
