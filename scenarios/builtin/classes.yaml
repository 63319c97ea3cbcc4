name: classes
description: Voice and data nodes share four channels, as the data load grows
network: {channels: 4}
pu: {mean_busy: 30}
classes:
  voice: {nodes: 4, su: {arrival_rate: 8, packet_size: 0.5kB}, mac: {access_probability: 0.15}}
  data: {nodes: 8, su: {packet_size: 5kB}, mac: {access_probability: 0.02}}
run: {precision: 0.02}
sweep:
  classes.data.su.arrival_rate: [0.5, 1, 2, 3]
plot: {y: [voice.delay, voice.delay_p99, data.delay]}
