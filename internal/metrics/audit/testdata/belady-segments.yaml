# One cache of 2 segments, and the requests a0 a1 a2 a0 a1 a2. Belady's rule hits a0 and a2.
topology: {generator: path, nodes: 2}
catalog: {size: 3kB, segment: 1kB}
interest: {window: 1}
workload: {trace: belady-segments.csv, columns: {object: object}}
cache: {size: 2 segments}
sweep: {cache.eviction: [belady, random]}
