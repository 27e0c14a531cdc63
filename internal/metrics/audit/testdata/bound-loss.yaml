# One cache of 10 objects among 1,000 that are equally popular. On lossy links lce beats that 1 %.
topology: {generator: path, nodes: 3, consumers: [r2], link: {loss: 0.05}}
catalog: {objects: 1000}
workload: {zipf: 0, rate: 0.1, requests: 20000}
cache: {size: 10 objects, nodes: [r1]}
