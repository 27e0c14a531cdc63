# Ge, Xu, Chen, Li, Yao, Shen (2018): utility-based caching in a mobile CDN.
version: 1
seeds: 10
topology: {generator: mobile-cdn, stations: 5, devices: 10}
catalog: {objects: 1000, size: 1MB}
workload:
  zipf: 0.8
  ranking: user
  rate: 50
  duration: 400s # not stated; 20,000 requests, twenty for each object
cache:
  tiers: {device: 10 objects, station: 20 objects, core: 100 objects}
measure: {cold: true} # counts from empty caches, on purpose
strategies: [ucc, clru-m, clru, bloom]
sweep:
  - {workload.zipf: [0.7, 0.8, 0.9, 1.1, 1.2, 1.3]}
  - {workload.ranking: group}
  - {cache.tiers.device: [5 objects, 10 objects, 20 objects]}
  - {cache.tiers.station: [10 objects, 20 objects, 40 objects]}
  - topology.costs: # each seed draws its own
      - {device: {min: 0.1, max: 0.2}, station: {min: 0.05, max: 0.15}, core: 0.3, internet: 0.4}
