name: pu-activity
description: Throughput against PU activity, for six MACs on the large network
network: {channels: 12, nodes: 40}
su: {packet_size: 20kB}
cases:                       # each case is crossed with the sweep
  - {mac.control: dcc}
  - {mac.control: hcc}       # cannot switch, so its S1 points are skipped
sweep:
  mac.scheme: [B0S0, B0S1, B1S0, B1S1]   # B1 buffers, S1 switches
  pu.activity: {from: 0, to: 0.9, step: 0.1}
