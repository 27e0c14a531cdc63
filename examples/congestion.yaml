# Forwarding under congestion:
#
#   decider run examples/congestion.yaml
#
# One producer stands in the middle of a grid, and all other nodes ask. As the load rises,
# the links that shortest paths share fill up first.
seeds: 5
topology:
  generator: grid
  rows: 5
  columns: 5
  producers: r12
  consumers: {among: any}
  link: {rate: 2Mbps, delay: 2ms, queue: 20}
catalog: {objects: 2000, size: 1kB}
workload: {zipf: 0.8, duration: 80s, warmup: 40s}
cache: {size: 20kB}
interest: {lifetime: 500ms}
strategies: [lce, round-robin, vip]
sweep: {workload.rate: [200, 400, 600, 800, 1000]}

figures:
  labels: {lce: Shortest path, round-robin: Round robin, vip: VIP, workload.rate: Requests a second}
  draw:
    - {name: delay, metric: delay_ms, x: workload.rate, log: y}
    - {name: busiest-link, metric: link_load_peak_bps, x: workload.rate}
    - {name: comparison, kind: table, metric: [delay_ms, hops, link_load_peak_bps, drops], at: {workload.rate: 600}}
