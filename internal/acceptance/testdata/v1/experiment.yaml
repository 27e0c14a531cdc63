version: 1
seeds: 1
topology:
  generator: grid
  rows: 3
  columns: 3
  producers: [r0]
  consumers: [r6, r8]
  link: {rate: 100Mbps, delay: 2ms, queue: 50, loss: 0.01}
forwarding: shortest-path
interest: {lifetime: 500ms, retries: 2}
catalog: {objects: 40, size: {min: 0.5MB, max: 1.5MB}, payload: 1024}
workload: {zipf: 0.8, q: 0, rate: 20, duration: 6s, warmup: 1s}
cache: {size: 5MB, eviction: lru, nodes: ["r*"]}
outages: [{link: [r1, r4], at: 2s, for: 1s}]
strategies: [lcd, {name: ccmcm, threshold: 0.8}]
