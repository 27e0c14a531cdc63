# The only subscriber is down for 10 s of the stream's 19.
topology: {generator: path, nodes: 4}
catalog: {objects: 10, size: 10kB}
workload: {rate: 0, duration: 20s, streams: {rate: 800kbps}}
outages: [{node: r3, at: 5s, for: 10s}]
strategies: [ccn, dcds, merts]
