name: detection-snr
description: Misses against SNR at 1% false alarms, as more nodes cooperate
model: sensing
network: {channels: 1}
pu: {activity: 0.5}
sensing: {target: false-alarm, false_alarm: 0.01, observe_time: 100us, shadowing: 6dB}
run: {precision: 0.02}       # it applies to misses where those are the rarer
sweep:
  network.nodes: [1, 2, 4, 8]
  sensing.snr: {from: -20dB, to: 5dB, step: 2.5dB}
plot: {x: sensing.snr, y: [miss_probability, detection], log_y: true}
