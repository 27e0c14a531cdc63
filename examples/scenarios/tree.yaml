# A study of tree.cpp by its twin. In this folder:
#
#   decider compile tree.cpp
#   decider run tree.yaml
engine: go
seeds: 3
scenario:
  command: [./tree, --seconds=240, "--store={store}"]
  vars: {store: 50}
workload: {warmup: 120s}
strategies: [lce, lcd, cpbsc, ccmcm]
sweep: {cache.size: [10 objects, 25 objects, 50 objects, 100 objects]}
figures:
  - {name: hits, metric: hit_ratio, x: cache.size}
