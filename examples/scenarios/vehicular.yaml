# A study of vehicular.cpp. In this folder:
#
#   decider compile vehicular.cpp
#   decider run vehicular.yaml
seeds: 5
scenario:
  command: [./vehicular, "--cars={cars}", "--seconds={seconds}"]
  vars: {cars: 12, seconds: 120}
workload: {warmup: 60s}
strategies: [none, lce, cpbsc, ccmcm]
sweep: {scenario.vars.cars: [6, 12, 24]}
