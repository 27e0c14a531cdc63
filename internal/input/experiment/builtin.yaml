# What runs without a file. The rest is the defaults: a locality graph of 50 routers,
# and 50 requests a second for 2,000 objects. All stores together hold under half of
# those. builtin.go says when each choice gives way, and adds the warm-up.
seeds: 5
topology:
  producers: {count: 2, among: edge}
workload: {duration: 600s}
cache: {size: 20 objects}
strategies: [none, lce, lcd, betw, probcache, cdbpc, cpbsc, ccmcm]
