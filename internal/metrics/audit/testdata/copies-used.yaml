# Copies that were pushed during the warm-up are hit after it.
workload: {warmup: 30ms, duration: 30s}
strategies: [greedy-placement]
