# What the DCDS paper prints, and how each claim is tested. claim.go explains the keys.
version: 1
quick: [workload.duration=30s]
other_forwarding: [workload.duration=10s] # flooding 500 s would take longer than all else together
readings:
  - {name: access prefetch, set: [dcds.prefetcher=access]}
settings:
  1600kbps: [workload.streams.rate=1600kbps, workload.mix.0.correlation=0.95]
  10s of real time: [workload.rate=0, workload.duration=10s, workload.streams.start=0s]
  table 1, 800kbps: [workload.duration=5s, workload.streams.start=0s, workload.streams.rate=800kbps, workload.mix.0.correlation=0.95]
  table 1, 1600kbps: [workload.duration=5s, workload.streams.start=0s, workload.streams.rate=1600kbps, workload.mix.0.correlation=0.95]
  table 2, 800kbps: [workload.duration=5s, workload.streams.start=0s, workload.streams.rate=800kbps, workload.mix.0.correlation=0.95,
    workload.mix.0.zipf=1.4, workload.mix.1.zipf=1.0]
  table 2, 1600kbps: [workload.duration=5s, workload.streams.start=0s, workload.streams.rate=1600kbps, workload.mix.0.correlation=0.95,
    workload.mix.0.zipf=1.4, workload.mix.1.zipf=1.0]
figures:
  - {name: cache, metric: delay, along: cache.size, label: Cache at each node (MB)}
claims:
  - {id: dcds-1, setting: "table 1, 800kbps", metric: transfer_cost, subject: merts/ccn, value: 0.737, derived: true}
  - {id: dcds-2, setting: "table 1, 800kbps", metric: transfer_cost, subject: dcds/ccn, value: 0.488, derived: true}
  - {id: dcds-3, setting: "table 1, 800kbps", metric: control_cost, subject: dcds/merts, value: 1.353, derived: true}
  - {id: dcds-4, setting: "table 1, 1600kbps", metric: transfer_cost, subject: merts/ccn, value: 0.589, derived: true}
  - {id: dcds-5, setting: "table 1, 1600kbps", metric: transfer_cost, subject: dcds/ccn, value: 0.377, derived: true}
  - {id: dcds-6, setting: "table 1, 1600kbps", metric: control_cost, subject: dcds/merts, value: 1.303, derived: true}
  - {id: dcds-7, setting: "table 2, 800kbps", metric: transfer_cost, subject: merts/ccn, value: 0.721, derived: true}
  - {id: dcds-8, setting: "table 2, 800kbps", metric: transfer_cost, subject: dcds/ccn, value: 0.485, derived: true}
  - {id: dcds-9, setting: "table 2, 800kbps", metric: control_cost, subject: dcds/merts, value: 1.23, derived: true}
  - {id: dcds-10, setting: "table 2, 1600kbps", metric: transfer_cost, subject: merts/ccn, value: 0.543, derived: true}
  - {id: dcds-11, setting: "table 2, 1600kbps", metric: transfer_cost, subject: dcds/ccn, value: 0.357, derived: true}
  - {id: dcds-12, setting: "table 2, 1600kbps", metric: control_cost, subject: dcds/merts, value: 1.195, derived: true}
  - id: dcds-13
    setting: defaults
    metric: delay, each type
    subject: dcds < ccn
    tests:
      - {metric: live_delay, order: dcds < ccn, at: [defaults, 1600kbps]}
      - {metric: video_delay, order: dcds < ccn, at: [defaults, 1600kbps]}
      - {metric: static_delay, order: dcds < ccn, at: [defaults, 1600kbps]}
  - id: dcds-14
    setting: defaults
    metric: hit_ratio
    subject: dcds > merts > ccn
    tests:
      - {order: dcds > merts > ccn, at: [defaults, 1600kbps]}
  - id: dcds-15
    setting: 10s of real time
    metric: interests
    subject: dcds < merts < voccn = ccn
    tests:
      - {order: dcds < merts < voccn = ccn, at: [10s of real time]}
  - id: dcds-16
    setting: sweeps
    metric: delay
    subject: falls with cache size, with zipf, and for type 2 with rho
    tests:
      - {of: [dcds, merts, ccn], falls: cache.size}
      - {of: [dcds, merts, ccn], falls: "workload.mix.0.zipf,workload.mix.1.zipf"}
      - {metric: video_delay, of: [dcds], falls: workload.mix.0.correlation}
