# Figures 1 and 3, and the a = 1 half of figure 2: energy, conductivity and Coulomb gap after 200
# electrons are added to 100 x 100 sites. The claim: the excess energy is dn / (8 pi sigma0 t), and
# it and the conductivity settle at sigma0 t of about 4.
seed: 1
model: {sites: lattice, size: 100, disorder: 1, localization_length: 1}
temperature: [0.1, 0.2]        # the paper states no field; this takes temperature / 10
protocol:
  - thermalize: {sweeps: 1000}
  - evolve: {time: 1e3}        # the polarization current dies out
  - branch: {replicas: 1000}
  - evolve: {time: 300}        # the replicas forget the dipole fluctuation that they share
  - inject: {fraction: 0.02}   # from filling 0.50 to 0.52
  # Its second half defines the final state, and begins at twice the claimed settling time.
  - evolve: {name: relaxation, time: 2000, points: 40, spacing: log, first: 0.1}
