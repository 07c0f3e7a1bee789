# Figure 6: the density of states of five starts on random sites, over 1 us, and the thermodynamic
# one. The claims: the gap is quadratic, its curvature does not depend on temperature, and it differs
# between the starts.
#
# The tests:
# - `thermodynamic` counts as equilibrium only if `eglass summary --rungs` says so.
# - The curvature is c in g = g0 + c e^2, fitted to each rung over |e| <= 0.1 and over |e| <= 0.3.
#   The claim allows the hottest rung's c to differ from the coldest's by 10%.
# - The energy 1 us after the quench is the mean of `kinetic`. That of equilibrium is rung 0's,
#   for random sites in gap-equilibrium.yaml.
# - `memory` is read as the stages of lifetime-random.yaml are, and shows the effect of their size.
seed: 1
model: {sites: random, size: 70, disorder: 0}
temperature: 0.04
field: 0
ensemble: {starts: 5}
protocol:
  - evolve: {time: 5e5}        # by hops alone, so that each start finds its own pseudoground state
  - evolve: {name: kinetic, time: 1e6, points: 32}
  # Tempering mixes the pseudoground states, so it comes after them.
  - temper: {sweeps: 1e4, hottest: 0.07, rungs: 10}
  - temper: {name: thermodynamic, sweeps: 6e4, hottest: 0.07, rungs: 10, points: 32}
  - evolve: {name: memory, time: 5e5, points: 58, spacing: log, first: 1, dos: false}
