# Ge, Guo, Liu, Lan (2016): delivery by traffic type. The density is not stated, and
# is that of cdbpc.yaml. Nor are the mix and the subscribers: the two stored types
# have equal shares, and every consumer takes both streams, which fits merts/ccn best.
version: 1
seeds: 10
topology:
  generator: locality
  nodes: 50
  degree: 3.2
  producers: {count: 2, among: edge}
catalog: {size: 10kB}
workload:
  rate: 100
  duration: 500s
  sample: 5s
  pause: 100ms # not stated; half of the time for which a prefetched chunk is held
  mix:
    - {type: video, objects: 2000, chunks: 10, correlation: 0.9, zipf: 1.2}
    - {type: static, objects: 10000, zipf: 0.8}
  streams: {rate: 800kbps}
cache: {size: 20MB}
measure: {cold: true} # counts from empty caches, on purpose
strategies: [dcds, merts, voccn, ccn]
sweep:
  - {cache.size: [5MB, 20MB, 50MB]}
  - {workload.mix.0.correlation: [0.9, 0.95]}
  - {workload.mix.0.zipf: 0.2, workload.mix.1.zipf: 0.2}
  - {workload.mix.0.zipf: 0.8, workload.mix.1.zipf: 0.8}
  - {workload.mix.0.zipf: 1.2, workload.mix.1.zipf: 1.2}
  - {workload.mix.0.correlation: 0.95, workload.streams.rate: 1600kbps}
