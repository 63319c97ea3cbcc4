name: paper-optimum-macro
description: The best macroscopic design of each MAC and protocol, for osasim optimize
model: macroscopic
analysis: paper              # the paper's formula, which the simulation shows to be approximate
sensing: {detector: energy, max_delay: 2s}
run: {precision: 0.005, max_slots: 100000000}
cases:
  - {network.channels: 3, network.nodes: 12, su.packet_size: 5kB}
  - {network.channels: 12, network.nodes: 40, su.packet_size: 20kB}
sweep:
  mac.control: [dcc, hcc]
  sensing.report: [tdma, ttdma]
plot: {x: mac.control, y: [throughput, observe_time], series: sensing.report}
