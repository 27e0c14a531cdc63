# CCMCM against caching everywhere, among 20 walkers and 20 cars with one road-side producer:
#
#   decider run examples/moving/ccmcm.yaml
#
# CCMCM migrates objects to the neighbour whose link has been up for most of its period.
# Few links change within the default second, so it also runs with a period of 30 s.
seeds: 5
topology:
  motion: town.ns_movements
  range: 250
  fixed: [{node: gateway, x: 500, y: 500}]
  producers: gateway
  link: {rate: 54Mbps, delay: 1ms}
catalog: {objects: 2000, size: 1MB}
workload: {zipf: 0.8, rate: 100, duration: 600s, warmup: 200s}
cache: {size: 50MB}
strategies: [lce, ccmcm, {name: ccmcm, label: ccmcm-30s, period: 30s}]
sweep:
  - {cache.size: [10MB, 20MB, 50MB, 100MB]}
  - {topology.motion: [parked.ns_movements, town.ns_movements]}

figures:
  labels: {lce: LCE, ccmcm: CCMCM, ccmcm-30s: "CCMCM, 30 s"}
  draw:
    - {name: hits, metric: hit_ratio, x: cache.size, log: x, bounds: none}
    - {name: hops, metric: hops, x: cache.size, log: x}
    - name: parked-and-moving
      kind: bars
      metric: hit_ratio
      x: topology.motion
      ticks: {parked: Parked, town: Moving}
      bounds: none
    - name: comparison
      kind: table
      metric: [hit_ratio, hops, timeouts, data_packets, counters.migrations]
      at: {cache.size: 50MB}
