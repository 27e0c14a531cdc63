# Many requests join a pending Interest.
topology: {generator: tree, link: {delay: 10ms}}
catalog: {objects: 100}
workload: {rate: 1000, duration: 10s}
strategies: [none]
