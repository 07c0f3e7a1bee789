# Aging. The random start is a state of infinite temperature, so the run begins with a quench.
model:
  sites: random
  size: 30
temperature: 0.03
field: 0
ensemble: {samples: 16}
dos: false
protocol:
  - evolve: {time: [10, 100, 1e3, 1e4, 1e5]}   # the waiting time
  - evolve: {name: aging, time: 1e5, points: 30, spacing: log, first: 1}
