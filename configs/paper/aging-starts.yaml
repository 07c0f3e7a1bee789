# Beyond the paper: the first 2 us of aging-long.yaml for eight starts of the same sample. They give
# error bars where one run is too noisy, and the spread between starts at short waiting times.
seed: 1
model: {sites: random, size: 50, disorder: 0}
temperature: 0.04
ensemble: {starts: 8}
protocol:
  - evolve: {time: 1e4}        # as in aging-long.yaml, so that both share a time axis
  - evolve: {name: aging, time: 2e6, points: 129, spacing: log, first: 2e4}
