# What the CDBPC paper prints, and how each claim is tested. paper.go and claim.go explain the keys.
version: 1
quick: [workload.duration=10s]
fit: {key: topology.degree, values: [2.4, 2.8, 3.2, 3.6, 4.4], set: [workload.duration=40s]}
readings:
  - {name: total rate, set: [workload.rate_each=null, workload.rate=50]}
  - {name: total rate on every face, alias: former, set: [workload.rate_each=null, workload.rate=50, forwarding=flood, catt.farther=true, topology.degree=3.2]}
trials:
  - {name: every face, set: [forwarding=flood]}
  - {name: farther copies, set: [catt.farther=true], of: [catt]}
  - {name: raw degree, set: [cdbpc.raw_degree=true], of: [cdbpc]}
  - {name: origins diffuse, set: [cdbpc.origins_diffuse=true], of: [cdbpc]}
  - {name: relative popularity, set: [cdbpc.relative=true], of: [cdbpc]}
  - {name: no diffusion, set: [cdbpc.threshold=1], of: [cdbpc]}
settings:
  objects=10000: [catalog.objects=10000]
  period=10ms: [cdbpc.period=10ms]
  period=30ms: [cdbpc.period=30ms]
  period=300ms: [cdbpc.period=300ms]
  threshold=0.002: [cdbpc.threshold=0.002]
  threshold=0.005: [cdbpc.threshold=0.005]
  threshold=0.08: [cdbpc.threshold=0.08]
columns: [hit_ratio, server_load, hops, evictions, data, unasked, used]
figure: {metric: hit_ratio, along: catalog.objects, x: Objects, y: Hit ratio, log: true, bound: on-path}
claims:
  - {id: cdbpc-1, setting: defaults, metric: hit_ratio, subject: cdbpc, value: 0.32}
  - {id: cdbpc-2, setting: period=10ms, metric: hit_ratio, subject: cdbpc, value: 0.291}
  - {id: cdbpc-3, setting: period=300ms, metric: hit_ratio, subject: cdbpc, value: 0.279}
  - {id: cdbpc-4, setting: defaults, metric: hops, subject: cdbpc, value: 4.02}
  - {id: cdbpc-5, setting: defaults, metric: hops, subject: catt, value: 4.22}
  - {id: cdbpc-6, setting: defaults, metric: hops, subject: betw, value: 4.55}
  - {id: cdbpc-7, setting: objects=10000, metric: hit_ratio, subject: cdbpc, value: 0.216}
  - {id: cdbpc-8, setting: objects=10000, metric: hit_ratio, subject: catt, value: 0.195}
  - {id: cdbpc-9, setting: objects=10000, metric: hit_ratio, subject: betw, value: 0.157}
  - {id: cdbpc-10, setting: objects=10000, metric: hops, subject: cdbpc, value: 4.57}
  - {id: cdbpc-11, setting: objects=10000, metric: hops, subject: catt, value: 4.81, derived: true}
  - {id: cdbpc-12, setting: objects=10000, metric: hops, subject: betw, value: 5.13, derived: true}
  - id: cdbpc-13
    setting: every sweep
    metric: hit_ratio
    subject: cdbpc > catt > betw
    tests:
      - {order: cdbpc > catt > betw, across: [cache.size, catalog.objects, workload.zipf]}
  - id: cdbpc-14
    setting: every sweep
    metric: hops
    subject: cdbpc < catt < betw
    tests:
      - {order: cdbpc < catt < betw, across: [cache.size, catalog.objects, workload.zipf]}
  - id: cdbpc-15
    setting: threshold sweep
    metric: hit_ratio, hops
    subject: best near 0.02, much worse below it
    tests:
      - {metric: hit_ratio, of: [cdbpc], higher: [defaults], than: [threshold=0.005, threshold=0.08]}
      - {metric: hit_ratio, of: [cdbpc], higher: [defaults], than: [threshold=0.002], much: true}
      - {metric: hops, of: [cdbpc], higher: [threshold=0.005, threshold=0.08], than: [defaults]}
      - {metric: hops, of: [cdbpc], higher: [threshold=0.002], than: [defaults], much: true}
  - id: cdbpc-16
    setting: period sweep
    metric: hit_ratio, hops
    subject: best near 100ms
    tests:
      - {metric: hit_ratio, of: [cdbpc], higher: [defaults], than: [period=10ms, period=30ms, period=300ms]}
      - {metric: hops, of: [cdbpc], higher: [period=10ms, period=30ms, period=300ms], than: [defaults]}
  - id: cdbpc-17
    setting: every sweep
    metric: hit_ratio
    subject: rises with cache size and zipf, falls with objects
    tests:
      - {of: [cdbpc, catt, betw], rises: cache.size}
      - {of: [cdbpc, catt, betw], rises: workload.zipf}
      - {of: [cdbpc, catt, betw], falls: catalog.objects}
diagnoses:
  - of: [cdbpc-1, cdbpc-2, cdbpc-3, cdbpc-4, cdbpc-7]
    why: "Admission goes by an object's share of all requests, so CDBPC caches very little. Relative popularity closes part of the gap; the rest is unexplained"
  - of: [cdbpc-13, cdbpc-14]
    why: "catt is ahead of betw as claimed, but CDBPC admits too little to pass catt"
  - of: [cdbpc-15, cdbpc-16]
    why: "Diffusion hardly matters: under 1 % of the pushed copies are used, and with no diffusion the hit ratio is nearly the same"
  - of: [cdbpc-8]
    why: "Our catt is a reconstruction whose advertisements are instant; whether that is why it beats the paper's is unexplained"
  - of: [cdbpc-9]
    why: "betw is 13 % above the printed value on the graph that fits best, and CDBPC is not ahead of it"
