name: channel-choice
description: Which channel choice drops the fewest packets, under which idle law
network: {channels: 12, nodes: 8}
mac: {scheme: B0S0}
pu: {activity: 0.5, mean_busy: 50}
sensing: {false_alarm: 0}
run: {precision: 0.002}
sweep:
  pu.idle_law: [fixed, uniform, geometric, {law: lognormal, cv: 3}]
  mac.channel_choice: [sensed-free, longest-idle, shortest-idle, least-busy, predictive]
plot: {x: pu.idle_law, series: mac.channel_choice, y: [drop_probability, throughput]}
