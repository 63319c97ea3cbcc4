name: joint
description: For osasim optimize, the best sensing design of eight scheme and protocol pairs
network: {channels: 12, nodes: 40}
su: {packet_size: 20kB}
sensing:
  detector: energy
  detection: 0.99            # the two constraints
  max_delay: 1ms
sweep:
  mac.scheme: [B0S0, B0S1, B1S0, B1S1]
  sensing.report: [tdma, ttdma]
