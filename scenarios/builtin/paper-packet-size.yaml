name: paper-packet-size
description: Throughput against packet size
run: {precision: 0.005, max_slots: 5000000}
cases:
  - {network.channels: 3, network.nodes: 12}
  - {network.channels: 12, network.nodes: 40}
sweep:
  mac.control: [dcc, hcc]   # hcc cannot switch, so its S1 points are skipped
  mac.scheme: [B0S0, B0S1, B1S0, B1S1]
  su.packet_size: [0.2kB, 0.5kB, 1kB, 2kB, 5kB, 10kB, 20kB, 50kB, 100kB]
plot: {x: su.packet_size, series: [mac.control, mac.scheme], log_x: true}
