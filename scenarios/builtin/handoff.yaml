name: handoff
description: Buffering against switching, when only a connection that moves pays for it
network: {channels: 12, nodes: 12, switching_time: 0us}
pu: {activity: 0.3}
su: {packet_size: 20kB}
sensing: {false_alarm: 0.01}
cases:
  - {name: buffer, mac.scheme: B1S0}
  - {name: switch in 0.1 ms, mac.scheme: B1S1, mac.handoff_time: 100us}
  - {name: switch in 1 ms, mac.scheme: B1S1, mac.handoff_time: 1ms}
  - {name: switch in 10 ms, mac.scheme: B1S1, mac.handoff_time: 10ms}
sweep:
  pu.mean_busy: [2, 5, 20, 100]
plot: {x: pu.mean_busy, log_x: true, y: [throughput]}
