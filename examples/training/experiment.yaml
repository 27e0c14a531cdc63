# train.py learns on other seeds of this experiment, so on other graphs and requests.
seeds: 10
topology: {nodes: 20}
workload: {duration: 200s, warmup: 50s}
cache: {size: 20 objects}
strategies:
  - {name: learned, victims: 4, reward: popularity, model: policy.onnx}
  - lce
  - lcd
  - probcache
  # Two that count demand as well, without learning.
  - k-lru
  - {name: lce, label: lce-lfu, eviction: lfu}
