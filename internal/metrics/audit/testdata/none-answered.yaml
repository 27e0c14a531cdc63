# Nothing arrives.
topology: {generator: path, nodes: 2}
workload: {requests: 3}
outages: [{node: r0, at: 0s}]
