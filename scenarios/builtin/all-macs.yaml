name: all-macs
description: All ten MACs under both error models, to validate the engine
network: {channels: 8, nodes: 15}
mac: {error_probability: 0.02}
sweep:
  mac.on_error: [puncture, terminate]
  mac.control: [dcc, dcc-shared, hcc]
  mac.scheme: [B0S0, B0S1, B1S0, B1S1]
plot: {x: mac.scheme, series: mac.control}
