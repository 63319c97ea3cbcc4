name: paper-groups
description: False alarms against quiet time with TTDMA, by number of groups
model: sensing
network: {channels: 12}
run: {precision: 0.03, max_slots: 200000}
# Designs whose detection takes longer than the slot are skipped.
# With more groups a node has fewer channels to observe, and can dwell on each.
cases:
  - {sensing.groups: 1, sweep: {sensing.observe_time: [1us, 2us, 4us, 7us, 10us, 15us, 20us, 25us, 30us, 40us, 50us, 60us, 70us]}}
  - {sensing.groups: 2, sweep: {sensing.observe_time: [1us, 4us, 8us, 14us, 20us, 30us, 40us, 50us, 60us, 80us, 100us, 120us, 140us]}}
  - {sensing.groups: 3, sweep: {sensing.observe_time: [1us, 6us, 12us, 21us, 30us, 45us, 60us, 75us, 90us, 120us, 150us, 180us, 210us]}}
  - {sensing.groups: 4, sweep: {sensing.observe_time: [1us, 8us, 16us, 28us, 40us, 60us, 80us, 100us, 120us, 160us, 200us, 240us, 280us]}}
  - {sensing.groups: 6, sweep: {sensing.observe_time: [1us, 12us, 24us, 42us, 60us, 90us, 120us, 150us, 180us, 240us, 300us, 360us, 420us]}}
  - {sensing.groups: 12, sweep: {sensing.observe_time: [1us, 24us, 48us, 84us, 120us, 180us, 240us, 300us, 360us, 480us, 600us, 720us, 840us]}}
sweep:
  network.nodes: [20, 40]
plot: {x: quiet_time, y: false_alarm, series: sensing.groups, log_y: true}
