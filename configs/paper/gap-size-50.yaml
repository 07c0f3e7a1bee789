# Figure 6: which is the largest sample of random sites that passes the test of equilibrium? This has
# the starts of gap-random.yaml, and then the ladders of gap-equilibrium.yaml, with their tests.
# Every size that was run is reported, whether it passes or not.
seed: 1
model: {sites: random, size: 50, disorder: 0}
temperature: 0.04
field: 0
ensemble: {starts: 8}
protocol:
  - evolve: {time: 5e5}
  - evolve: {name: kinetic, time: 1e6, points: 32}
  - temper: {sweeps: 2e4, hottest: 0.07, rungs: 10}
  - temper: {name: thermodynamic, sweeps: 1.6e5, hottest: 0.07, rungs: 10, points: 32}
