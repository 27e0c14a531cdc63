# What the DCDS paper prints, and how each claim is tested. paper.go and claim.go explain the keys.
version: 1
quick: [workload.duration=30s]
fit: {key: workload.streams.subscribers, values: [1, 5, "null"], set: [workload.duration=100s]}
lenient: [workload.streams.subscribers=1]
readings:
  - name: first 5 s
    alias: former
    set: [dcds.user_link=false, workload.pause=0s, topology.degree=3.2]
    metrics: {stored_hit_ratio: hit_ratio}
    settings:
      table 1, 800kbps: &first [workload.duration=5s, workload.streams.start=0s]
      table 1, 1600kbps: *first
      table 2, 800kbps: *first
      table 2, 1600kbps: *first
trials:
  - {name: no pause, set: [workload.pause=0s], of: [dcds]}
  - {name: routers' links, set: [dcds.user_link=false], of: [dcds]}
  - {name: access prefetch, set: [dcds.prefetcher=access], of: [dcds]}
settings:
  1600kbps: [workload.streams.rate=1600kbps, workload.mix.0.correlation=0.95]
  10s of real time: [workload.rate=0, workload.duration=10s, workload.streams.start=0s]
  table 1, 800kbps: [workload.mix.0.correlation=0.95]
  table 1, 1600kbps: [workload.mix.0.correlation=0.95, workload.streams.rate=1600kbps]
  table 2, 800kbps: [workload.mix.0.correlation=0.95, workload.mix.0.zipf=1.4, workload.mix.1.zipf=1.0]
  table 2, 1600kbps: [workload.mix.0.correlation=0.95, workload.mix.0.zipf=1.4, workload.mix.1.zipf=1.0, workload.streams.rate=1600kbps]
columns: [stored_hit_ratio, video_delay, static_delay, live_delay, data, unasked, used]
figure:
  metric: transfer_cost
  of: [dcds/ccn, merts/ccn]
  at: {800: "table 1, 800kbps", 1600: "table 1, 1600kbps"}
  x: Rate of a stream (kbit/s)
  y: Transfer cost, as a share of ccn's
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
    metric: stored_hit_ratio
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
diagnoses:
  - of: [dcds-3, dcds-6, dcds-9, dcds-12]
    why: "The paper gives no size for MERTS's header. We charge it 8 bits against DCDS's 16, which sets the quotient near 2"
