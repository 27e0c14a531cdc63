# What two kinds of cache pollution cost the honest users:
#
#   decider run examples/pollution.yaml
#
# The figures land in results/pollution/figures/. The honest requests are the same
# at every rate of attack, since each attack has a rate of its own.
seeds: 3
topology: {generator: tree, depth: 3}
catalog: {objects: 500, size: 10kB}
cache: {size: 10 objects}
workload:
  duration: 2000s
  warmup: 1500s   # CacheShield needs 20 passings of an object at each store
  mix:
    - {name: honest, rate: 50, zipf: 0.9}
    # Half of the leaves ask for the whole catalogue evenly,
    - {name: scatter, rate: 0, consumers: [r7, r9, r11, r13], objects: honest, zipf: 0}
    # or for a store's worth of objects that nobody else wants.
    - {name: focus, rate: 0, consumers: [r7, r9, r11, r13], objects: 10, zipf: 0}
strategies: [lce, lcd, k-lru, cacheshield]

sweep:
  - {workload.mix.1.rate: [0, 50, 100, 200]}
  - {workload.mix.2.rate: [0, 50, 100, 200]}

figures:
  labels: {lce: LCE, lcd: LCD, k-lru: 2-LRU, cacheshield: CacheShield}
  draw:
    - {name: scattered-attack, metric: groups.honest.hit_ratio, x: workload.mix.1.rate, x_label: Scattered requests a second}
    - {name: focused-attack, metric: groups.honest.hit_ratio, x: workload.mix.2.rate, x_label: Focused requests a second}
