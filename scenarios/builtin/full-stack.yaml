name: full-stack
description: The energy detector driving the MAC, against observation time
network: {channels: 12, nodes: 40}
su: {packet_size: 20kB}
sensing:
  detector: energy           # false alarms and quiet time now follow from the design
  kappa: 2
  groups: 4                  # ten nodes and three channels in each
  report: ttdma
  overlap: none              # or let data flow during "reporting", "sensing" or "both"
sweep:
  mac.scheme: [B0S0, B0S1, B1S0, B1S1]
  sensing.observe_time: {from: 20us, to: 120us, step: 20us}
