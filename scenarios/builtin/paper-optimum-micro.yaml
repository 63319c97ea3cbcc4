name: paper-optimum-micro
description: The best microscopic design of each scheme and protocol, for osasim optimize
sensing: {detector: energy}
run: {precision: 0.005, max_slots: 5000000}
cases:
  - {network.channels: 3, network.nodes: 12, su.packet_size: 5kB}
  - {network.channels: 12, network.nodes: 40, su.packet_size: 20kB}
sweep:
  mac.scheme: [B0S0, B0S1, B1S0, B1S1]
  sensing.report: [tdma, ttdma]
plot: {x: mac.scheme, y: [throughput, false_alarm, quiet_time], series: sensing.report}
