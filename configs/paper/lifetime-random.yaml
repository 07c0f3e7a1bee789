# Beyond the paper: how long do random sites remember a state drawn from equilibrium?
#
# The tests:
# - The memory is (C - q) / (1 - q), where C is the correlation with the stage's start, and q that of
#   independent states in equilibrium. Here q = 0, as electrons and holes are alike.
# - It is averaged over the tasks and over half decades of time, and made to fall. The lifetime is
#   when it passes 1/e; the time to 1/10 is given too. Errors come from resampling the samples.
# - A line of ln(lifetime) against 1/T gives the temperature at which that is 40 us. It goes through
#   the lifetimes whose 68% intervals end within their stage.
seed: 1
model: {sites: random, size: 20, disorder: 0}
temperature: 0.033
field: 0
dos: false
ensemble: {samples: 10, starts: 2}
protocol:
  - temper: {temperature: 0.06, name: ladder-1, sweeps: 1e4, hottest: 0.1, rungs: 4, points: 32}
  - evolve: {temperature: 0.06, name: memory-1, time: 1e5, points: 51, spacing: log, first: 1}
  - temper: {temperature: 0.048, name: ladder-2, sweeps: 2e4, hottest: 0.09, rungs: 4, points: 32}
  - evolve: {temperature: 0.048, name: memory-2, time: 4e5, points: 57, spacing: log, first: 1}
  - temper: {temperature: 0.04, name: ladder-3, sweeps: 3e4, hottest: 0.08, rungs: 5, points: 32}
  - evolve: {temperature: 0.04, name: memory-3, time: 1.6e6, points: 63, spacing: log, first: 1}
  - temper: {name: ladder-4, sweeps: 4e4, hottest: 0.08, rungs: 6, points: 32}
  - evolve: {name: memory-4, time: 8e6, points: 70, spacing: log, first: 1}
