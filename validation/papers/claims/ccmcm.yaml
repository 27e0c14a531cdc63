# What the CCMCM paper prints, and how each claim is tested. paper.go and claim.go explain the keys.
version: 1
quick: [workload.duration=15s]
readings:
  - name: total rate
    set: [workload.rate_each=null, workload.rate=10]
    settings: &total {load spread: [workload.rate_each=null, workload.rate=100]}
  - name: total rate on every face
    alias: former
    set: [workload.rate_each=null, workload.rate=10, forwarding=flood, ccmcm.take_back=capacity, topology.degree=3.2]
    settings: *total
trials:
  - {name: every face, set: [forwarding=flood]}
  - {name: take back to capacity, set: [ccmcm.take_back=capacity], of: [ccmcm]}
  - {name: LRU order, set: [ccmcm.order=lru], of: [ccmcm]}
  - {name: ego betw, set: [betw.ego=true], of: [betw]}
settings:
  load spread: [catalog.objects=10000, workload.rate_each=100, workload.duration=100s]
columns: [hit_ratio, server_load, hops, data, unasked, used]
figure: {metric: hit_ratio, along: cache.size, x: Cache at each node (MB), y: Hit ratio, bound: any placement}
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
diagnoses:
  - of: [ccmcm-1]
    why: "At Zipf 1.2 CCMCM is level with betw, its mean a little lower. The paper states no range for that sweep, and the claim holds at our other nine points"
