# Figure 6: the curvature of the gap of random sites, on smaller samples and down to a lower
# temperature than the paper's. The tests are gap-random.yaml's.
seed: 1
model: {sites: random, size: 30, disorder: 0}
temperature: 0.025
ensemble: {samples: 8, starts: 2}
protocol:
  - temper: {sweeps: 2e4, hottest: 0.08, rungs: 10}
  - temper: {name: thermodynamic, sweeps: 1.2e5, hottest: 0.08, rungs: 10, points: 32}
