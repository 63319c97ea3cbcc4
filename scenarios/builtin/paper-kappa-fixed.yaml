name: paper-kappa-fixed
description: False alarms and quiet time against the fusion threshold, at 20 µs of observation
model: sensing
sensing: {observe_time: 20us}
run: {precision: 0.03, max_slots: 200000}
cases:
  - {network.channels: 3, network.nodes: 12, sweep: {sensing.kappa: {from: 1, to: 12, step: 1}}}
  - {network.channels: 12, network.nodes: 40, sweep: {sensing.kappa: [1, 2, 4, 6, 8, 10, 12, 14, 16, 20, 24, 28, 32, 36, 40]}}
sweep:
  sensing.report: [ssma, ttdma, tdma]
plot: {x: sensing.kappa, y: [false_alarm, quiet_time], series: sensing.report, log_y: true}
