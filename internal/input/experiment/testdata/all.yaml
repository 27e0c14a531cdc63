version: 1
engine: ns3
seeds: 2
topology:
  generator: mobile-cdn
  stations: 3
  costs: {device: {min: 0.1, max: 0.2}}
  link: {rate: 100Mbps, delay: 2.5ms}
  consumers: {share: 0.5, among: device}
forwarding: flood
catalog:
  objects: 1000000
  size: {min: 0.1MB, max: 1.9MB}
workload:
  rate: 12.5
  duration: 200s
  ranking: group
  mix:
    - {type: video, objects: 100, correlation: 0.95}
    - {share: 2}
  streams: {rate: 800kbps, size: 10kB, subscribers: 3}
cache:
  size: 1%
  tiers: {device: 10 objects}
  groups:
    - {nodes: ["station*"], size: 20MB}
outages:
  - {link: [core, station0], at: 10s, for: 5s}
churn: {up: 60s, down: 10s}
strategies: [lce, {name: cdbpc, period: 100ms, eviction: fifo}]
sweep:
  workload.zipf: [0.8, 1.0]
  cdbpc.period: [10ms, 100ms]
