# A study of tree.cpp by its twin. In this folder:
#
#   decider compile tree.cpp
#   decider run tree.yaml
engine: go
seeds: 3
scenario:
  command: [./tree, "--store={store}"]
  vars: {store: 50}
strategies: [lce, lcd, probcache, cpbsc, ccmcm]
sweep: {cache.size: [25 objects, 50 objects, 100 objects, 200 objects]}
figures:
  - {name: hits, metric: hit_ratio, x: cache.size}
