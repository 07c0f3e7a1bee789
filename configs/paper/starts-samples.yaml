# Figures 7 and 8 on five samples, of which the first is that of starts-random.yaml. The paper's
# accuracy of 1% in 40 us needs a field of temperature / 5 or more: the relative thermal noise is
# sqrt(2 T / (sigma V t)) / F. At temperature / 4 that part of the noise is 2% after 5 us.
#
# The tests take the whole of `steady`, here and in starts-random.yaml:
# - The starts differ if their scatter within samples, over their noise, has p < 0.0027.
# - The chance that eight starts with the paper's noise of 1% span 12% is averaged over one true
#   spread, weighted by its likelihood. It is given for all data, and for each field alone.
# - The conductivity rises with the energy if their correlation within samples has p < 0.0027.
# - The two fields' conductivities, on the sample that they share, put the weaker one's excess over
#   the ohmic value between those of ln(sigma) ~ F^2 and ln(sigma) ~ F.
seed: 1
model: {sites: random, size: 70, disorder: 0}
temperature: 0.04
field: 0.01
ensemble: {samples: 5, starts: 4}
protocol:
  - evolve: {time: 5e5}        # as in starts-random.yaml
  - evolve: {name: steady, time: 5e6, points: 100, dos: false, save_state: true}
