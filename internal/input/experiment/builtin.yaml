# What runs without a file. The rest is the defaults: a locality graph of 50
# routers, and 50 requests a second for 2,000 objects, for 200 s.
seeds: 5
topology:
  producers: {count: 2, among: edge}
strategies: [none, lce, lcd, betw, probcache, cpbsc, ccmcm]
