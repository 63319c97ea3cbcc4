name: calls
description: Calls that a controller admits, with perfect sensing and a slot so short that time is as good as continuous
model: calls
network: {channels: 6, slot: 100us, switching_time: 0us}
sensing: {detection: 1, false_alarm: 0, quiet_time: 0us}
mac: {scheme: B0S1}
su: {arrival_rate: 2, holding_time: 1s}
pu: {mean_busy: 2s}
run: {precision: 0.02}
