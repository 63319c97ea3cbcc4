name: large
description: The paper's large network, as one point
# Every other key keeps its default. Add "mac: {control: hcc}", say, or a sweep.
network: {channels: 12, nodes: 40}
su: {packet_size: 20kB}   # the mean; kB is 1,000 bytes
