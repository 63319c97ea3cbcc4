name: engine4
description: One point for each path through the engines
run: {precision: 0.05}
cases:
  - {mac.control: dcc}
  - {mac.control: hcc, mac.scheme: B0S0, mac.error_probability: 0.1}
  - {mac.control: dcc-shared, mac.scheme: B1S1, network.channels: 70, network.nodes: 200, su.packet_size: 50kB}
  - {mac.scheme: B0S1, pu.mean_busy: 8, pu.idle_law: {law: lognormal, cv: 2}, pu.activity: [0.1, 0.2, 0.3]}
  - {su.arrival_rate: 2, su.queue: 3, mac.error_probability: 0.01, mac.on_error: terminate}
  - {sensing.detector: energy, sensing.kappa: 2, sensing.report_error: 0.01}
  - {model: sensing, sensing.draw: energy, run.slots: 5000}
  - {model: macroscopic, sensing.max_delay: 20ms}
  - {pu.trace: trace.csv}
  - {su.arrival_rate: 1, pu.mean_busy: 10}
  - {su.arrival_rate: 50}
  - {model: sensing, sensing.kappa: 3, sensing.observe_time: 200us}
  - {run.estimator: plain}
  - {mac.channel_choice: predictive, mac.history: 100, network.channels: 20, pu.mean_busy: 40, mac.scheme: B0S1}
  - {mac.channel_choice: least-busy, mac.max_pause: 3, mac.on_miss: retransmit, network.channels: 7, pu.width: 2}
  - {model: sensing, sensing.target: false-alarm, sensing.fading: rician, sensing.snr: [-9, -3]}
  - {sensing.detector: energy, sensing.fusion: sum, sensing.shadowing: 4dB, sensing.draw: energy}
  - {run.engine: general, mac.scheme: B1S1, su.arrival_rate: 1}
  - {mac.control: spcc, mac.access: csma}
  - {mac.control: mrcc, run.horizon: 200}
  - {classes.a.nodes: 3, classes.a.su.arrival_rate: 1, classes.b.nodes: 4}
  - {model: decentralized, network.nodes: 2, mac.channel_choice: myopic, pu.mean_busy: 5}
  - {model: decentralized, network.nodes: 2, mac.channel_choice: mctopm, mac.index: kl-ucb, pu.activity: [0.1, 0.5, 0.9], run.horizon: 100}
  - {model: decentralized, network.nodes: 2, mac.channel_choice: rho-rand, pu.activity: [0.1, 0.5, 0.9], run.horizon: 100}
  - {run.distribution: connections}
  - {run.distribution: delay, su.arrival_rate: 1, mac.control: dcc-shared, pu.mean_busy: 40}
  - {pu.mean_busy: 10, pu.busy_law: fixed, pu.idle_law: fixed}
  - {su.arrival_rate: 1, pu.mean_busy: 300, sensing.detection: 0.9}
  - {su.arrival_rate: 1, pu.mean_busy: 300, mac.control: hcc}
