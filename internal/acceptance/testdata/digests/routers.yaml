seeds: 1
topology: {generator: locality, nodes: 14, degree: 3, producers: {count: 2}, link: {rate: 7.3Mbps, queue: 6, loss: 0.005}}
catalog: {size: {min: 2kB, max: 18kB}}
workload:
  rate: 200
  duration: 3s
  warmup: 500ms
  mix: [{type: static, share: 0.8, objects: 150}, {type: video, share: 0.2, objects: 20, chunks: 4, correlation: 0.8}]
  streams: {rate: 400kbps, subscribers: 3, start: 600ms}
cache: {size: 100kB}
interest: {lifetime: 200ms, retries: 2}
churn: {nodes: {count: 3, among: any}, up: 800ms, down: 200ms, notice: 20ms}
sweep:
  forwarding: [shortest-path, flood]
# The last two name the reading that was release 0.1's only one. ccmcm is absent, because it has been corrected.
strategies:
  [bernoulli, betw, ccn, cdbpc, cl4m, cpbsc, edge, lcd, lce, mcd, merts, nearest-replica, none, probcache, random-choice, voccn,
   {name: lce, eviction: fifo}, {name: lce, eviction: lfu}, {name: lce, eviction: lru-m}, {name: lce, eviction: random},
   {name: lce, eviction: s3-fifo}, {name: lce, eviction: sieve},
   {name: catt, label: catt, farther: true}, {name: dcds, label: dcds, user_link: false}]
