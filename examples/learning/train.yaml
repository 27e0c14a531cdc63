seeds: [100]
topology: {nodes: 20}
workload: {duration: 2000s}
cache: {size: 20 objects}
strategies: [{name: learner, train: true}]
