name: sensing-time
description: The sensing-throughput trade-off of Liang et al. (IEEE TWC 7(4), 2008)
model: decentralized
network: {channels: 1, nodes: 1, bandwidth: 6MHz, slot: 100ms}
pu: {activity: 0.2}
sensing: {detector: energy, detection: 0.9, snr: -20dB, fading: none, max_delay: 100ms}
sweep:
  sensing.observe_time: {from: 2ms, to: 40ms, step: 2ms}
