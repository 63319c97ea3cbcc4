name: pu-laws
description: The same activity and mean periods under different laws for the idle time
network: {channels: 12, nodes: 40}
su: {packet_size: 20kB}
mac: {scheme: B0S0}          # it drops packets, so it feels the law most
pu: {activity: 0.3}
sensing: {false_alarm: 0.001}
sweep:
  pu.idle_law:
    - geometric
    - fixed
    - {law: lognormal, cv: 2}
    - {law: pareto, shape: 0.3}
    - {law: hyperexponential, cv: 3}
  pu.mean_busy: [2, 5, 20, 50, 200]
plot: {x: pu.mean_busy, log_x: true}
