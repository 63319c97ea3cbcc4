name: roc
description: Detection against false alarms for one node, in four channels
model: sensing
network: {channels: 1, nodes: 1}
pu: {activity: 0.5}
sensing:
  target: false-alarm        # the threshold meets false_alarm, and detection is the outcome
  observe_time: 100us        # 100 samples
  snr: -5dB                  # per sample
run: {precision: 0.01}
sweep:
  sensing.fading: [none, rician, nakagami, rayleigh]
  sensing.false_alarm: {from: 0.0001, to: 0.9, points: 13, scale: log}
plot: {x: sensing.false_alarm, y: [detection], log_x: true}
