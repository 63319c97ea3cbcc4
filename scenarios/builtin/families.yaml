name: families
description: The four families of MAC, each with its best parameters
network: {channels: 6, nodes: 20}
pu: {mean_busy: 50}
cases:                       # docs/protocols.md gives the searches that found these
  - {su.packet_size: 0.5kB, pu.activity: 0.1, mac: {control: dcc, access_probability: 0.06}}
  - {su.packet_size: 0.5kB, pu.activity: 0.5, mac: {control: dcc, access_probability: 0.08}}
  - {su.packet_size: 2kB, pu.activity: 0.1, mac: {control: dcc, access_probability: 0.08}}
  - {su.packet_size: 2kB, pu.activity: 0.5, mac: {control: dcc, access_probability: 0.08}}
  - {su.packet_size: 8kB, pu.activity: 0.1, mac: {control: dcc, access_probability: 0.08}}
  - {su.packet_size: 8kB, pu.activity: 0.5, mac: {control: dcc, access_probability: 0.08}}
  - {su.packet_size: 32kB, pu.activity: 0.1, mac: {control: dcc, access_probability: 0.08}}
  - {su.packet_size: 32kB, pu.activity: 0.5, mac: {control: dcc, access_probability: 0.08}}
  - {su.packet_size: 0.5kB, pu.activity: 0.1, mac: {control: dcc, access: csma, window: 32}}
  - {su.packet_size: 0.5kB, pu.activity: 0.5, mac: {control: dcc, access: csma, window: 32}}
  - {su.packet_size: 2kB, pu.activity: 0.1, mac: {control: dcc, access: csma, window: 32}}
  - {su.packet_size: 2kB, pu.activity: 0.5, mac: {control: dcc, access: csma, window: 16}}
  - {su.packet_size: 8kB, pu.activity: 0.1, mac: {control: dcc, access: csma, window: 64}}
  - {su.packet_size: 8kB, pu.activity: 0.5, mac: {control: dcc, access: csma, window: 64}}
  - {su.packet_size: 32kB, pu.activity: 0.1, mac: {control: dcc, access: csma, window: 32}}
  - {su.packet_size: 32kB, pu.activity: 0.5, mac: {control: dcc, access: csma, window: 8}}
  - {su.packet_size: 0.5kB, pu.activity: 0.1, mac: {control: hcc, access_probability: 0.06}}
  - {su.packet_size: 0.5kB, pu.activity: 0.5, mac: {control: hcc, access_probability: 0.06}}
  - {su.packet_size: 2kB, pu.activity: 0.1, mac: {control: hcc, access_probability: 0.06}}
  - {su.packet_size: 2kB, pu.activity: 0.5, mac: {control: hcc, access_probability: 0.06}}
  - {su.packet_size: 8kB, pu.activity: 0.1, mac: {control: hcc, access_probability: 0.08}}
  - {su.packet_size: 8kB, pu.activity: 0.5, mac: {control: hcc, access_probability: 0.08}}
  - {su.packet_size: 32kB, pu.activity: 0.1, mac: {control: hcc, access_probability: 0.08}}
  - {su.packet_size: 32kB, pu.activity: 0.5, mac: {control: hcc, access_probability: 0.08}}
  - {su.packet_size: 0.5kB, pu.activity: 0.1, mac: {control: mrcc, access_probability: 0.2}}
  - {su.packet_size: 0.5kB, pu.activity: 0.5, mac: {control: mrcc, access_probability: 0.2}}
  - {su.packet_size: 2kB, pu.activity: 0.1, mac: {control: mrcc, access_probability: 0.3}}
  - {su.packet_size: 2kB, pu.activity: 0.5, mac: {control: mrcc, access_probability: 0.3}}
  - {su.packet_size: 8kB, pu.activity: 0.1, mac: {control: mrcc, access_probability: 0.3}}
  - {su.packet_size: 8kB, pu.activity: 0.5, mac: {control: mrcc, access_probability: 0.3}}
  - {su.packet_size: 32kB, pu.activity: 0.1, mac: {control: mrcc, access_probability: 0.45}}
  - {su.packet_size: 32kB, pu.activity: 0.5, mac: {control: mrcc, access_probability: 0.3}}
  - {su.packet_size: 0.5kB, pu.activity: 0.1, mac: {control: spcc, access_probability: 0.06, control_slots: 2, data_slots: 1}}
  - {su.packet_size: 0.5kB, pu.activity: 0.5, mac: {control: spcc, access_probability: 0.08, control_slots: 2, data_slots: 1}}
  - {su.packet_size: 2kB, pu.activity: 0.1, mac: {control: spcc, access_probability: 0.08, control_slots: 1, data_slots: 1}}
  - {su.packet_size: 2kB, pu.activity: 0.5, mac: {control: spcc, access_probability: 0.08, control_slots: 2, data_slots: 3}}
  - {su.packet_size: 8kB, pu.activity: 0.1, mac: {control: spcc, access_probability: 0.08, control_slots: 1, data_slots: 3}}
  - {su.packet_size: 8kB, pu.activity: 0.5, mac: {control: spcc, access_probability: 0.08, control_slots: 1, data_slots: 3}}
  - {su.packet_size: 32kB, pu.activity: 0.1, mac: {control: spcc, access_probability: 0.08, control_slots: 3, data_slots: 20}}
  - {su.packet_size: 32kB, pu.activity: 0.5, mac: {control: spcc, access_probability: 0.08, control_slots: 3, data_slots: 20}}
  - {su.packet_size: 0.5kB, pu.activity: 0.1, mac: {control: spcc, access: csma, window: 32, control_slots: 1, data_slots: 2}}
  - {su.packet_size: 0.5kB, pu.activity: 0.5, mac: {control: spcc, access: csma, window: 64, control_slots: 1, data_slots: 2}}
  - {su.packet_size: 2kB, pu.activity: 0.1, mac: {control: spcc, access: csma, window: 64, control_slots: 1, data_slots: 5}}
  - {su.packet_size: 2kB, pu.activity: 0.5, mac: {control: spcc, access: csma, window: 64, control_slots: 1, data_slots: 5}}
  - {su.packet_size: 8kB, pu.activity: 0.1, mac: {control: spcc, access: csma, window: 32, control_slots: 1, data_slots: 10}}
  - {su.packet_size: 8kB, pu.activity: 0.5, mac: {control: spcc, access: csma, window: 32, control_slots: 1, data_slots: 10}}
  - {su.packet_size: 32kB, pu.activity: 0.1, mac: {control: spcc, access: csma, window: 32, control_slots: 1, data_slots: 20}}
  - {su.packet_size: 32kB, pu.activity: 0.5, mac: {control: spcc, access: csma, window: 32, control_slots: 1, data_slots: 20}}
plot: {x: su.packet_size, log_x: true, series: [mac.control, mac.access], panels: pu.activity}
