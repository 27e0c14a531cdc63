# A paper's evaluation from one file:
#
#   decider run examples/evaluation.yaml
#
# The figures land in results/evaluation/figures/ as PDF and SVG, with the table in
# LaTeX. Change anything under `figures` and repeat the command: no run is repeated.
seeds: 5
topology:
  nodes: 50
  producers: {count: 2, among: edge}
catalog: {objects: 2000, size: 1MB}
workload: {zipf: 0.8, rate: 100, duration: 400s, warmup: 200s}
cache: {size: 10MB}
strategies: [lce, lcd, betw, probcache]

# One setting at a time, around the experiment above, which {} stands for.
sweep:
  - {}
  - {cache.size: [2MB, 5MB, 10MB, 20MB]}
  - {workload.zipf: [0.6, 0.8, 1.0, 1.2]}
  - {topology.generator: [locality, waxman, barabasi-albert]}

figures:
  labels: {lce: LCE, lcd: LCD, betw: Betw, probcache: ProbCache}
  draw:
    - {name: hits-by-cache, metric: hit_ratio, x: cache.size, log: x, x_label: Cache size at each router}
    - {name: hits-by-zipf, metric: hit_ratio, x: workload.zipf}
    - name: hits-by-topology
      kind: bars
      metric: hit_ratio
      x: topology.generator
      ticks: {locality: GT-ITM, waxman: Waxman, barabasi-albert: Barabási–Albert}
    - {name: delay-cdf, kind: cdf, metric: delay_ms}
    - {name: server-load, metric: server_load, x: cache.size, log: x}
    - name: comparison
      kind: table
      metric: [hit_ratio, server_load, stretch, delay_ms, delay_p95_ms]
      at: {cache.size: 10MB}
