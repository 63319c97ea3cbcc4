name: delay-load
description: Delay against load for the four schemes, with and without PU memory
network: {channels: 12, nodes: 40}
su: {packet_size: 5kB, queue: 1000}
pu: {activity: 0.3}
sensing: {false_alarm: 0.01}
run: {precision: 0.01}       # for throughput and for mean delay
sweep:
  pu.mean_busy: [auto, 500]  # no memory, and half-second bursts
  mac.scheme: [B0S0, B0S1, B1S0, B1S1]
  su.arrival_rate: [0.25, 0.5, 1, 1.5, 2, 2.5]   # packets per second per node
plot: {x: su.arrival_rate, y: [delay, delay_p99, drop_probability], panels: pu.mean_busy}
