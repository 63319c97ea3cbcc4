name: paper-pu-laws
description: DCC throughput under six pairs of laws for the busy and idle periods
# The paper applies its laws to the declared state. So sensing is perfect here, and
# the activities are the p_c that activities of 0.1, 0.3, 0.5 and 0.7 give.
sensing: {detection: 1, false_alarm: 0}
run: {precision: 0.003, max_slots: 5000000}
cases:
  - {network.channels: 3, network.nodes: 12, su.packet_size: 5kB, pu.busy_law: geometric, pu.idle_law: geometric}
  - {network.channels: 3, network.nodes: 12, su.packet_size: 5kB, pu.busy_law: lognormal, pu.idle_law: geometric}
  - {network.channels: 3, network.nodes: 12, su.packet_size: 5kB, pu.busy_law: geometric, pu.idle_law: lognormal}
  - {network.channels: 3, network.nodes: 12, su.packet_size: 5kB, pu.busy_law: lognormal, pu.idle_law: lognormal}
  - {network.channels: 3, network.nodes: 12, su.packet_size: 5kB, pu.busy_law: geometric, pu.idle_law: uniform}
  - {network.channels: 3, network.nodes: 12, su.packet_size: 5kB, pu.busy_law: uniform, pu.idle_law: uniform}
  - {network.channels: 12, network.nodes: 40, su.packet_size: 20kB, pu.busy_law: geometric, pu.idle_law: geometric}
  - {network.channels: 12, network.nodes: 40, su.packet_size: 20kB, pu.busy_law: lognormal, pu.idle_law: geometric}
  - {network.channels: 12, network.nodes: 40, su.packet_size: 20kB, pu.busy_law: geometric, pu.idle_law: lognormal}
  - {network.channels: 12, network.nodes: 40, su.packet_size: 20kB, pu.busy_law: lognormal, pu.idle_law: lognormal}
  - {network.channels: 12, network.nodes: 40, su.packet_size: 20kB, pu.busy_law: geometric, pu.idle_law: uniform}
  - {network.channels: 12, network.nodes: 40, su.packet_size: 20kB, pu.busy_law: uniform, pu.idle_law: uniform}
sweep:
  mac.scheme: [B0S0, B0S1, B1S0, B1S1]
  pu.activity: [0.189, 0.367, 0.545, 0.723]
plot: {x: pu.activity, series: [pu.busy_law, pu.idle_law], panels: [network.channels, network.nodes, mac.scheme]}
