# r4 caches a, and is cut off at 1 s. At 5 s r3 asks for a, whose producer is 3 links away.
topology: {generator: path, nodes: 5}
workload: {trace: repair-steer.csv}
cache: {nodes: [r4]}
outages: [{link: [r3, r4], at: 1s}]
routing: {repair: 0s}
strategies: [lce, nearest-replica, catt]
