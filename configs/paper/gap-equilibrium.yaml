# Figure 6: the sample of gap-random.yaml, tempered for long enough to make its round trips.
# The ladder makes about two round trips in 1e4 sweeps, and the test wants 20. The tests are
# gap-random.yaml's, and this run gives the tempered state that its starts are compared with:
# - The starts are biased if their mean density of states within T of the Fermi level differs from
#   rung 0's by three standard deviations.
seed: 1
model: {sites: random, size: 70, disorder: 0}
temperature: 0.04
ensemble: {starts: 8}
protocol:
  - temper: {sweeps: 2e4, hottest: 0.07, rungs: 10}
  - temper: {name: thermodynamic, sweeps: 1.6e5, hottest: 0.07, rungs: 10, points: 32}
