topology: {generator: grid, rows: 3, columns: 3}
catalog: {objects: 30}
workload: {rate: 40, duration: 3s, warmup: 500ms}
cache: {size: 3 objects, eviction: lru}
outages:
  - {link: [r0, r1], at: 1s, for: 500ms}
