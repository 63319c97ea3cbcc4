name: sensing
description: False alarms against quiet time, for the four reporting protocols
model: sensing               # the sensing layer alone, with the energy detector
network: {channels: 3, nodes: 12}
sensing:
  snr: -5dB                  # per sample
  detection: 0.99            # the threshold is set to meet this
  kappa: 2                   # this many nodes must report a PU
  draw: bits                 # "energy" draws fades and energies, and so checks the detector formula
run: {precision: 0.02}       # here it applies to false_alarm
sweep:
  sensing.report: [ssma, ttdma, tdma, kttdma]
  sensing.observe_time: {from: 10us, to: 100us, step: 10us}
plot: {x: quiet_time, y: false_alarm, log_y: true}
