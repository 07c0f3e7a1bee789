# The conductivity and the Coulomb gap of the lattice model, at two temperatures.
# Lengths are in lattice constants, energies in e^2 / (kappa a0), times in 1 / gamma.
seed: 1
model:
  sites: lattice
  size: 40
  disorder: 1.0
temperature: [0.1, 0.2]        # the field is temperature / 10
ensemble:
  samples: 8                   # the error bars come from the scatter between these
protocol:
  - thermalize: {sweeps: 1000}
  - evolve: {time: 1e3}        # lets the polarization current die out
  - evolve: {name: steady, time: 4e4, points: 40}
