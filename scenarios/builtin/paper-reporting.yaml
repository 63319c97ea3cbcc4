name: paper-reporting
description: False alarms against quiet time, by reporting protocol
model: sensing
run: {precision: 0.03, max_slots: 200000}
# Designs whose detection takes longer than the slot are skipped.
cases:
  - {network.channels: 3, network.nodes: 12, sweep: {sensing.observe_time: [1us, 2us, 4us, 7us, 10us, 14us, 20us, 30us, 40us, 50us, 60us, 70us, 80us, 90us, 100us]}}
  - {network.channels: 12, network.nodes: 40, sweep: {sensing.observe_time: [1us, 2us, 3us, 4us, 5us, 6us, 8us, 10us, 12us, 15us, 20us, 25us, 30us, 35us, 40us, 50us, 60us, 70us, 80us]}}
sweep:
  sensing.detection: [0.99, 0.9]
  sensing.report: [ssma, ttdma, tdma, kttdma]
plot: {x: quiet_time, y: false_alarm, series: [sensing.report, sensing.detection], log_y: true}
