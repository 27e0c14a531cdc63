# Luo, An, Wang, Liu: cooperative caching with content migration. The density, the
# servers and the duration are not stated, and are those of cdbpc.yaml.
version: 1
seeds: 10
topology:
  generator: random
  nodes: 50
  degree: 3.2
  producers: {count: 2, among: edge}
catalog: {objects: 2000, size: {min: 0.1MB, max: 1.9MB}}
workload: {zipf: 0.7, rate_each: 10, duration: 200s}
cache: {size: 10MB}
measure: {cold: true} # counts from empty caches, on purpose
strategies: [ccmcm, betw, lce]
sweep: # the ranges are not stated
  - {cache.size: [5MB, 10MB, 20MB, 50MB]}
  - {catalog.objects: [1000, 2000, 5000, 10000]}
  - {workload.zipf: [0.4, 0.7, 1.0, 1.2]}
  - {catalog.objects: 10000, workload.rate_each: 100, workload.duration: 100s} # the load spread
