# Two 1 MB objects are asked for after the warm-up: a comes from the cache, and b never arrives.
topology: {generator: path, nodes: 3}
catalog: {size: 1MB}
workload: {trace: seg-outage.csv, warmup: 5s}
outages: [{link: [r0, r1], at: 5s}]
sweep: {catalog.segment: [none, 1kB]}
