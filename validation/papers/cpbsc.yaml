# Luo, An (2017): selective caching by cache pressure. The graph model, the servers
# and the duration are not stated, and are those of the authors' CDBPC paper.
version: 1
seeds: 10
topology:
  generator: locality
  nodes: 50
  degree: 2 # not stated; fitted on the values printed for probcache, betw and lce
  producers: {count: 2, among: edge}
catalog: {objects: 2000, size: 1MB}
workload: {zipf: 0.8, rate_each: 50, duration: 200s}
cache: {size: 100MB}
measure: {cold: true} # counts from empty caches, on purpose
strategies: [cpbsc, probcache, betw, lce]
sweep:
  - {cache.size: [5MB, 25MB, 100MB, 1000MB]}
  - {catalog.objects: [100, 500, 2000, 5000]}
  - {workload.zipf: [0.6, 0.8, 1.0, 1.2]}
