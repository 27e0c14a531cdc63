seeds: 1
topology: {generator: mobile-cdn, stations: 3, devices: 3}
catalog: {objects: 200}
workload: {rate: 200, duration: 5s}
cache: {size: 10 objects}
strategies: [bloom, clru, clru-m, ucc]
