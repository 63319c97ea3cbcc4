name: paper-channel-errors
description: HCC throughput against packet size, under channel errors
mac: {control: hcc}
run: {precision: 0.005, max_slots: 5000000}
# puncture is the paper's E1, terminate its E2, and no errors its E0.
cases:
  - {network.channels: 3, network.nodes: 12, mac.error_probability: 0, mac.on_error: puncture}
  - {network.channels: 3, network.nodes: 12, mac.error_probability: 0.1, mac.on_error: puncture}
  - {network.channels: 3, network.nodes: 12, mac.error_probability: 0.1, mac.on_error: terminate}
  - {network.channels: 12, network.nodes: 40, mac.error_probability: 0, mac.on_error: puncture}
  - {network.channels: 12, network.nodes: 40, mac.error_probability: 0.01, mac.on_error: puncture}
  - {network.channels: 12, network.nodes: 40, mac.error_probability: 0.01, mac.on_error: terminate}
sweep:
  mac.scheme: [B0S0, B1S0]
  su.packet_size: [0.2kB, 0.5kB, 1kB, 2kB, 5kB, 10kB, 20kB, 50kB, 100kB]
plot: {x: su.packet_size, series: [mac.scheme, mac.error_probability, mac.on_error], log_x: true}
