# Four times as much is asked of a 1 Mbit/s link as it can carry.
topology: {generator: path, nodes: 2, link: {rate: 1Mbps}}
catalog: {objects: 100000}
workload: {zipf: 0, rate: 500, duration: 60s}
strategies: [none]
