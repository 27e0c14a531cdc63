# Leaf r6 is cut off from 5 s on, and routes are repaired at once. All consumers can still reach r0.
topology: {generator: tree, depth: 2, consumers: [r3, r4, r5]}
catalog: {objects: 200}
cache: {size: 20 objects}
workload: {duration: 60s, warmup: 10s}
outages: [{link: [r2, r6], at: 5s}]
routing: {repair: 0s}
strategies: [lce, hash-routing]
