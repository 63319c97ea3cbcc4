name: vote-or-sum
description: Voting against summed energies, at equal quiet time
model: sensing
network: {channels: 3, nodes: 12}
sensing: {snr: -8dB, detection: 0.99}
run: {precision: 0.02}
cases:                       # a sum spends 288 us on reports, and a vote at most 36
  - sensing.fusion: vote
    sensing.kappa: 2         # the best here
    sweep: {sensing.observe_time: {from: 20us, to: 300us, step: 20us}}
  - sensing.fusion: sum
    sweep: {sensing.observe_time: {from: 10us, to: 210us, step: 20us}}
plot: {x: quiet_time, y: [false_alarm], series: [sensing.fusion], log_y: true}
