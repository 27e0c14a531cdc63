# UCC's trace method, for any log with users and sizes:
#
#   decider validate papers --log access.log
#
# That gives each user a device. To change more, run this file itself, with a third
# of the log's users at each station:
#
#   decider run ucc-trace.yaml --set workload.trace=access.log --set topology.devices=200
version: 1
topology: {generator: mobile-cdn, stations: 3}
workload: {trace: access.log}
cache:
  tiers: {device: 10kB, station: 100kB, core: 10MB}
measure: {cold: true} # counts from empty caches, on purpose
strategies:
  - {name: ucc, refresh: 1h} # no device leaves, and a log may span months
  - clru-m
  - clru
  - bloom
sweep:
  - {}
  # With room for everything, every repeated request hits: here ucc is the bound.
  - {cache.tiers.device: 1PB, cache.tiers.station: 1PB, cache.tiers.core: 1PB}
