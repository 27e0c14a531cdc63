# What the CCMCM paper prints, and how each claim is tested. claim.go explains the keys.
version: 1
quick: [workload.duration=50s]
readings:
  - {name: LRU order, set: [ccmcm.order=lru]}
  - {name: ego betw, set: [betw.ego=true]}
settings:
  load spread: [catalog.objects=10000, workload.rate=100, workload.duration=100s]
figures:
  - {name: cache, metric: hit_ratio, along: cache.size, label: Cache at each node (MB)}
claims:
  - id: ccmcm-1
    setting: every sweep
    metric: hit_ratio
    subject: ccmcm > betw and ccmcm > lce
    tests:
      - {order: ccmcm > betw, across: [cache.size, catalog.objects, workload.zipf]}
      - {order: ccmcm > lce, across: [cache.size, catalog.objects, workload.zipf]}
  - id: ccmcm-2
    setting: load spread
    metric: admissions
    subject: lce > betw and lce > ccmcm
    tests:
      - {order: lce > betw, at: [load spread]}
      - {order: lce > ccmcm, at: [load spread]}
  - id: ccmcm-3
    setting: load spread
    metric: unevenness of admissions over nodes
    subject: betw > lce and betw > ccmcm
    tests:
      - {metric: unevenness, order: betw > lce, at: [load spread]}
      - {metric: unevenness, order: betw > ccmcm, at: [load spread]}
  - id: ccmcm-4
    setting: every sweep
    metric: hit_ratio
    subject: rises with cache size and zipf, falls with objects
    tests:
      - {of: [ccmcm, betw, lce], rises: cache.size}
      - {of: [ccmcm, betw, lce], rises: workload.zipf}
      - {of: [ccmcm, betw, lce], falls: catalog.objects}
