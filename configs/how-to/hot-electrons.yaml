# Conductivity and effective temperature, from the ohmic range to strong fields.
model:
  sites: lattice
  size: 40
  disorder: 1.0
temperature: [0.05, 0.1]
field: [0.005, 0.01, 0.02, 0.04, 0.08, 0.16, 0.32]
ensemble: {samples: 4}
protocol:
  - thermalize: {sweeps: 1000}
  - evolve: {time: 1e4}        # until the field has heated the electrons
  - evolve: {name: steady, time: 1e6, points: 200, until_error: 0.03}
