name: pu-activity
description: Throughput against PU activity, for six MACs on the large network
network: {channels: 12, nodes: 40}
su: {packet_size: 20kB}
cases:                       # a case may have a sweep of its own
  - mac.control: dcc
    sweep:
      mac.scheme: [B0S0, B0S1, B1S0, B1S1]   # B1 buffers, S1 switches
      pu.activity: {from: 0, to: 0.9, step: 0.1}
  - mac.control: hcc                         # it cannot switch
    sweep:
      mac.scheme: [B0S0, B1S0]
      pu.activity: {from: 0, to: 0.9, step: 0.1}
