# What the UCC paper prints, and how each claim is tested. paper.go and claim.go explain the keys.
version: 1
quick: [workload.duration=200s]
readings:
  - {name: counted demand, set: [ucc.demand=counted]}
trials:
  - {name: twice as long, set: [workload.duration=800s]}
  - {name: core of 170, set: [cache.tiers.core=170 objects]}
settings:
  one ranking per station: [workload.ranking=group]
  devices doubled: [cache.tiers.device=20 objects]
  stations doubled: [cache.tiers.station=40 objects]
columns: [hit_ratio, link_cost, data, signalling]
figure: {metric: hit_ratio, along: workload.zipf, x: Zipf exponent, y: Hit ratio, bound: any placement}
claims:
  - {id: ucc-1, setting: defaults, metric: link_cost, subject: ucc, value: 0.44}
  - {id: ucc-2, setting: defaults, metric: link_cost, subject: clru-m, value: 0.54}
  - {id: ucc-3, setting: defaults, metric: link_cost, subject: clru, value: 0.56}
  - {id: ucc-4, setting: defaults, metric: link_cost, subject: bloom, value: 0.57}
  - {id: ucc-5, setting: defaults, metric: hit_ratio, subject: ucc, value: 0.55}
  - {id: ucc-6, setting: defaults, metric: hit_ratio, subject: clru-m, value: 0.35}
  - {id: ucc-7, setting: defaults, metric: hit_ratio, subject: clru, value: 0.28}
  - {id: ucc-8, setting: defaults, metric: hit_ratio, subject: bloom, value: 0.28}
  - id: ucc-9
    setting: every variation
    metric: hit_ratio
    subject: ucc above all three
    tests:
      - {order: ucc > clru-m, across: [workload.zipf, workload.ranking, cache.tiers.device, cache.tiers.station, topology.costs]}
      - {order: ucc > clru, across: [workload.zipf, workload.ranking, cache.tiers.device, cache.tiers.station, topology.costs]}
      - {order: ucc > bloom, across: [workload.zipf, workload.ranking, cache.tiers.device, cache.tiers.station, topology.costs]}
  - id: ucc-10
    setting: every variation
    metric: link_cost
    subject: ucc below all three
    tests:
      - {order: ucc < clru-m, across: [workload.zipf, workload.ranking, cache.tiers.device, cache.tiers.station, topology.costs]}
      - {order: ucc < clru, across: [workload.zipf, workload.ranking, cache.tiers.device, cache.tiers.station, topology.costs]}
      - {order: ucc < bloom, across: [workload.zipf, workload.ranking, cache.tiers.device, cache.tiers.station, topology.costs]}
  - id: ucc-11
    setting: one ranking per station
    metric: hit_ratio
    subject: higher than with one ranking per user, for all four
    tests:
      - {of: [ucc, clru-m, clru, bloom], higher: [one ranking per station], than: [defaults]}
  - id: ucc-12
    setting: cache sizes
    metric: link_cost
    subject: falls with either tier, more with devices
    tests:
      - {of: [ucc, clru], falls: cache.tiers.device}
      - {of: [ucc, clru], falls: cache.tiers.station}
      - {of: [ucc, clru], higher: [stations doubled], than: [devices doubled]}
  - {id: ucc-13, setting: "trace, light load", metric: link_cost, subject: ucc, value: 0.35, untestable: the log is not public}
  - {id: ucc-14, setting: "trace, light load", metric: link_cost, subject: clru, value: 0.39, untestable: the log is not public}
  - {id: ucc-15, setting: "trace, light load", metric: link_cost, subject: bloom, value: 0.37, untestable: the log is not public}
  - {id: ucc-16, setting: "trace, light load", metric: link_cost, subject: clru-m, value: 0.37, untestable: the log is not public}
  - {id: ucc-17, setting: "trace, light load", metric: link_cost, subject: bound, value: 0.32, untestable: the log is not public}
  - {id: ucc-18, setting: "trace, heavy load", metric: link_cost, subject: ucc, value: 0.39, untestable: the log is not public}
  - {id: ucc-19, setting: "trace, heavy load", metric: link_cost, subject: clru, value: 0.46, untestable: the log is not public}
  - {id: ucc-20, setting: "trace, heavy load", metric: link_cost, subject: bloom, value: 0.41, untestable: the log is not public}
  - {id: ucc-21, setting: "trace, heavy load", metric: link_cost, subject: clru-m, value: 0.43, untestable: the log is not public}
  - {id: ucc-22, setting: "trace, heavy load", metric: link_cost, subject: bound, value: 0.35, untestable: the log is not public}
  - {id: ucc-23, setting: "trace, light load", metric: hit_ratio, subject: ucc, value: 0.537, untestable: the log is not public}
  - {id: ucc-24, setting: "trace, light load", metric: hit_ratio, subject: clru, value: 0.509, untestable: the log is not public}
  - {id: ucc-25, setting: "trace, light load", metric: hit_ratio, subject: bloom, value: 0.495, untestable: the log is not public}
  - {id: ucc-26, setting: "trace, light load", metric: hit_ratio, subject: clru-m, value: 0.522, untestable: the log is not public}
  - {id: ucc-27, setting: "trace, light load", metric: hit_ratio, subject: bound, value: 0.56, untestable: the log is not public}
  - {id: ucc-28, setting: "trace, heavy load", metric: hit_ratio, subject: ucc, value: 0.499, untestable: the log is not public}
  - {id: ucc-29, setting: "trace, heavy load", metric: hit_ratio, subject: clru, value: 0.446, untestable: the log is not public}
  - {id: ucc-30, setting: "trace, heavy load", metric: hit_ratio, subject: bloom, value: 0.463, untestable: the log is not public}
  - {id: ucc-31, setting: "trace, heavy load", metric: hit_ratio, subject: clru-m, value: 0.462, untestable: the log is not public}
  - {id: ucc-32, setting: "trace, heavy load", metric: hit_ratio, subject: bound, value: 0.534, untestable: the log is not public}
diagnoses:
  - of: [ucc-6, ucc-7, ucc-8]
    why: "A core of 170 objects in place of the stated 100 gives all four printed hit ratios"
