# What the CPBSC paper prints, and how each claim is tested. paper.go and claim.go explain the keys.
version: 1
quick: [workload.duration=20s]
fit: {key: topology.degree, values: [2, 2.4, 2.8], set: [workload.duration=40s]}
readings:
  - {name: total rate, set: [workload.rate_each=null, workload.rate=50]}
  - {name: total rate on every face, alias: former, set: [workload.rate_each=null, workload.rate=50, forwarding=flood, topology.degree=2]}
trials:
  - {name: every face, set: [forwarding=flood]}
  - {name: strict, set: [cpbsc.strict=true], of: [cpbsc]}
  - {name: 1 s windows, set: [cpbsc.demand_window=1s], of: [cpbsc]}
  - {name: other baseline forms, set: [probcache.journal=true, betw.ego=true], of: [probcache, betw]}
  - {name: two seconds, set: [workload.duration=2s]}
  - {name: LFU, set: [cache.eviction=lfu], of: [lce]}
settings:
  objects=100: [catalog.objects=100]
  objects=5000: [catalog.objects=5000]
  zipf=0.6: [workload.zipf=0.6]
  zipf=1.2: [workload.zipf=1.2]
columns: [hit_ratio, server_load, hops, evictions, data]
figure: {metric: hit_ratio, along: catalog.objects, x: Objects, y: Hit ratio, log: true, bound: on-path}
claims:
  - {id: cpbsc-1, setting: defaults, metric: hit_ratio, subject: cpbsc, value: 0.505}
  - {id: cpbsc-2, setting: defaults, metric: hit_ratio, subject: probcache, value: 0.466, derived: true}
  - {id: cpbsc-3, setting: defaults, metric: hit_ratio, subject: betw, value: 0.349, derived: true}
  - {id: cpbsc-4, setting: defaults, metric: hit_ratio, subject: lce, value: 0.311, derived: true}
  - {id: cpbsc-5, setting: defaults, metric: hops, subject: cpbsc, value: 6.31}
  - {id: cpbsc-6, setting: defaults, metric: hops, subject: probcache, value: 6.95}
  - {id: cpbsc-7, setting: defaults, metric: hops, subject: betw, value: 7.84}
  - {id: cpbsc-8, setting: defaults, metric: hops, subject: lce, value: 9.69}
  - {id: cpbsc-9, setting: objects=100, metric: hit_ratio, subject: cpbsc, value: 0.763}
  - {id: cpbsc-10, setting: objects=100, metric: hit_ratio, subject: lce, value: 0.574}
  - {id: cpbsc-11, setting: objects=5000, metric: hit_ratio, subject: cpbsc, value: 0.381}
  - {id: cpbsc-12, setting: objects=5000, metric: hit_ratio, subject: probcache, value: 0.333}
  - {id: cpbsc-13, setting: objects=5000, metric: hit_ratio, subject: betw, value: 0.215}
  - {id: cpbsc-14, setting: objects=5000, metric: hit_ratio, subject: lce, value: 0.162}
  - {id: cpbsc-15, setting: objects=5000, metric: hops, subject: cpbsc, value: 7.55}
  - {id: cpbsc-16, setting: objects=5000, metric: hops, subject: probcache, value: 8.2, derived: true}
  - {id: cpbsc-17, setting: objects=5000, metric: hops, subject: betw, value: 9.28, derived: true}
  - {id: cpbsc-18, setting: objects=5000, metric: hops, subject: lce, value: 11.46, derived: true}
  - {id: cpbsc-19, setting: zipf=0.6, metric: hit_ratio, subject: cpbsc/lce, value: 2.052}
  - {id: cpbsc-20, setting: zipf=0.6, metric: hit_ratio, subject: cpbsc/betw, value: 1.752}
  - {id: cpbsc-21, setting: zipf=0.6, metric: hit_ratio, subject: cpbsc/probcache, value: 1.141}
  - {id: cpbsc-22, setting: zipf=1.2, metric: hit_ratio, subject: cpbsc/lce, value: 1.635}
  - {id: cpbsc-23, setting: zipf=1.2, metric: hit_ratio, subject: cpbsc/betw, value: 1.195}
  - {id: cpbsc-24, setting: zipf=1.2, metric: hit_ratio, subject: cpbsc/probcache, value: 1.041}
  - id: cpbsc-25
    setting: every sweep
    metric: hit_ratio
    subject: cpbsc > probcache > betw > lce
    tests:
      - {order: cpbsc > probcache > betw > lce, across: [cache.size, catalog.objects, workload.zipf]}
  - id: cpbsc-26
    setting: every sweep
    metric: hops
    subject: cpbsc < probcache < betw < lce
    tests:
      - {order: cpbsc < probcache < betw < lce, across: [cache.size, catalog.objects, workload.zipf]}
  - id: cpbsc-27
    setting: every sweep
    metric: hit_ratio
    subject: rises with cache size and zipf, falls with objects
    tests:
      - {of: [cpbsc, probcache, betw, lce], rises: cache.size}
      - {of: [cpbsc, probcache, betw, lce], rises: workload.zipf}
      - {of: [cpbsc, probcache, betw, lce], falls: catalog.objects}
diagnoses:
  - of: [cpbsc-1, cpbsc-2, cpbsc-3, cpbsc-4, cpbsc-11, cpbsc-12, cpbsc-13]
    why: "Every strategy hits more than printed, and probcache is level with betw at 5,000 objects. No density brings the baselines near; unexplained"
  - of: [cpbsc-5, cpbsc-6, cpbsc-7, cpbsc-8, cpbsc-15, cpbsc-16, cpbsc-17, cpbsc-18]
    why: "The printed paths are longer than the sparsest graph gives: with nothing cached (strict) ours have about 9.2 hops. probcache is no nearer than betw"
  - of: [cpbsc-20, cpbsc-23]
    why: "Our betw hits far more than the paper's; unexplained"
