name: paper-nodes
description: Throughput against the number of nodes, from one to ten per channel
run: {precision: 0.005, max_slots: 5000000}
cases:
  - {network.channels: 3, su.packet_size: 5kB, sweep: {network.nodes: {from: 3, to: 30, step: 3}}}
  - {network.channels: 12, su.packet_size: 20kB, sweep: {network.nodes: {from: 12, to: 120, step: 12}}}
sweep:
  mac.control: [dcc, hcc]   # hcc cannot switch, so its S1 points are skipped
  mac.scheme: [B0S0, B0S1, B1S0, B1S1]
plot: {x: network.nodes, series: [mac.control, mac.scheme]}
