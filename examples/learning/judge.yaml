# Other seeds than in training, so other graphs and other requests.
engine: ndnsim
seeds: 5
topology: {nodes: 20}
workload: {duration: 200s, warmup: 50s}
cache: {size: 20 objects}
strategies:
  - {name: learner, label: untrained}
  - {name: learner, label: trained, model: results/train/files/learner-go-seed100/model.json}
  - lcd
  - k-lru
