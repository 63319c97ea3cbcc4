name: paper-kappa
description: False alarms against quiet time with TTDMA, by fusion threshold
model: sensing
run: {precision: 0.03, max_slots: 200000}
# Designs whose detection takes longer than the slot are skipped.
cases:
  - network: {channels: 3, nodes: 12}
    sweep:
      sensing.kappa: [1, 2, 4, 8, 12]
      sensing.observe_time: [1us, 5us, 10us, 20us, 30us, 40us, 50us, 60us, 70us, 80us, 100us, 120us]
  - network: {channels: 12, nodes: 40}
    sweep:
      sensing.kappa: [1, 2, 4, 8, 12, 16, 32]
      sensing.observe_time: [1us, 2us, 4us, 6us, 8us, 10us, 13us, 16us, 20us, 25us, 30us, 40us, 50us]
plot: {x: quiet_time, y: false_alarm, series: sensing.kappa, log_y: true}
