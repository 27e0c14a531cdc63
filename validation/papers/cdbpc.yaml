# Luo, An, Niu (2016): proactive caching by diffusion.
version: 1
seeds: 10
topology:
  generator: locality
  nodes: 50
  degree: 3.2 # not stated; fitted on the values printed for betw and catt
  producers: {count: 2, among: edge}
catalog: {objects: 5000, size: 1MB}
workload: {zipf: 0.7, rate_each: 50, duration: 200s}
cache: {size: 50MB}
measure: {cold: true} # counts from empty caches, on purpose
strategies: [cdbpc, catt, betw]
sweep:
  - {cache.size: [10MB, 25MB, 50MB, 100MB]}
  - {catalog.objects: [1000, 2500, 5000, 10000]}
  - {workload.zipf: [0.1, 0.4, 0.7, 1.0]}
  - {cdbpc.threshold: [0.002, 0.005, 0.02, 0.08]}
  - {cdbpc.period: [10ms, 30ms, 100ms, 300ms]}
