name: small
description: The paper's small network, as one point
# Every other key keeps its default. Add "mac: {control: hcc}", say, or a sweep.
network: {channels: 3, nodes: 12}
su: {packet_size: 5kB}   # the mean; kB is 1,000 bytes
