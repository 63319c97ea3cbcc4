name: paper-pu-activity
description: Throughput against PU activity
run: {precision: 0.005, max_slots: 5000000}
cases:
  - {network.channels: 3, network.nodes: 12, su.packet_size: 5kB}
  - {network.channels: 12, network.nodes: 40, su.packet_size: 20kB}
sweep:
  mac.control: [dcc, hcc]   # hcc cannot switch, so its S1 points are skipped
  mac.scheme: [B0S0, B0S1, B1S0, B1S1]
  pu.activity: {from: 0, to: 0.9, step: 0.1}
plot: {x: pu.activity, series: [mac.control, mac.scheme]}
