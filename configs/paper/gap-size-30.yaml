# Figure 6: gap-size-50.yaml on a smaller sample.
seed: 1
model: {sites: random, size: 30, disorder: 0}
temperature: 0.04
field: 0
ensemble: {starts: 8}
protocol:
  - evolve: {time: 5e5}
  - evolve: {name: kinetic, time: 1e6, points: 32}
  - temper: {sweeps: 2e4, hottest: 0.07, rungs: 10}
  - temper: {name: thermodynamic, sweeps: 1.6e5, hottest: 0.07, rungs: 10, points: 32}
