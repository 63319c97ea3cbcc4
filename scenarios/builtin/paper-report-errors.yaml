name: paper-report-errors
description: False alarms against quiet time, when 1% of report bits flip
model: sensing
sensing: {report_error: 0.01}
run: {precision: 0.03, max_slots: 200000}
# Designs whose detection takes longer than the slot are skipped.
cases:
  - network: {channels: 3, nodes: 12}
    sweep:
      sensing.kappa: [1, 2]
      sensing.observe_time: [1us, 10us, 20us, 30us, 45us, 60us, 80us, 100us, 130us, 160us, 200us, 250us, 300us]
  - network: {channels: 12, nodes: 40}
    sweep:
      sensing.kappa: [1, 8]
      sensing.observe_time: [1us, 3us, 6us, 10us, 15us, 20us, 25us, 30us, 35us, 40us, 50us, 60us, 70us, 80us]
sweep:
  sensing.report: [ssma, ttdma, tdma]
plot: {x: quiet_time, y: false_alarm, series: [sensing.kappa, sensing.report], log_y: true}
