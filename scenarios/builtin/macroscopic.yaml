name: macroscopic
description: Rare sensing, with PUs that keep their state between rounds
model: macroscopic
network: {channels: 12, nodes: 40}
su: {packet_size: 20kB}
run: {precision: 0.01}
sweep:
  mac.control: [dcc, dcc-shared, hcc]
  sensing.max_delay: [10ms, 50ms, 200ms, 500ms, 2s]   # the time between rounds
plot: {log_x: true}
