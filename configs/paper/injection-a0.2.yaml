# Figure 2: the injection of injection.yaml, on the same sample, where only nearest neighbours hop.
# The claim: the same law holds. The conductivity is about 28,000 times smaller than at a = 1, and
# every time is about that much longer.
seed: 1
model: {sites: lattice, size: 100, disorder: 1, localization_length: 0.2}
temperature: 0.1
protocol:
  - thermalize: {sweeps: 1000}
  - evolve: {time: 3e7}        # the polarization current dies out
  - branch: {replicas: 1000}
  - evolve: {time: 9e6}        # the replicas forget the dipole fluctuation that they share
  - inject: {fraction: 0.02}
  - evolve: {name: relaxation, time: 6e7, points: 40, spacing: log, first: 3e3}
