# Beyond the paper: do the energy and the conductivity of random sites still drift? One run of
# 200 us from a random distribution of electrons, on a logarithmic time axis.
seed: 1
model: {sites: random, size: 50, disorder: 0}
temperature: 0.04
protocol:
  # The fast polarization current dies out. What is slower cannot be told from aging.
  - evolve: {time: 1e4}
  # 64 intervals a decade, so that each half decade has enough for an error bar.
  - evolve: {name: aging, time: 2e8, points: 257, spacing: log, first: 2e4}
