# The producer is gone before the stream starts, so no live packet arrives.
topology: {generator: path, nodes: 3}
catalog: {objects: 5, size: 1kB}
workload: {rate: 20, duration: 10s, streams: {rate: 80kbps, start: 5s}}
outages: [{node: r0, at: 4s}]
strategies: [lce, dcds]
