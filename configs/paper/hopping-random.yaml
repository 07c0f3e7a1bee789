# Figure 5: the conductivity of random sites against temperature. The claim: it deviates from the
# Efros-Shklovskii law.
seed: 1
model: {sites: random, size: 70, disorder: 0}
temperature: [0.04, 0.05, 0.065, 0.08, 0.1, 0.14, 0.2]
ensemble: {samples: 4}         # samples differ by several percent, so they give the error bars
dos: false
protocol:
  - anneal: {from: 0.3, sweeps: 5000}
  - evolve: {time: 5e4}        # the polarization current dies out
  # A warm point stops early, after ten intervals at least. The coldest may use the whole time.
  - evolve: {name: steady, time: 2e6, points: 400, until_error: 0.05}
