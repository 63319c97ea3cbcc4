name: bursty
description: Geometric PUs with memory, against the exact chain
network: {channels: 12, nodes: 40}
su: {packet_size: 20kB}
pu: {activity: 0.3}          # the mean idle period follows from this and the mean busy one
sweep:
  mac.scheme: [B0S0, B0S1, B1S0, B1S1]
  pu.mean_busy: [2, 5, 20, 50, 200, 500]   # slots; a time such as 20ms works too
plot: {log_x: true}
