# Conductivity against temperature. Run it as it is for Efros-Shklovskii hopping, and with
# --set model.interaction=none for Mott hopping.
model:
  sites: lattice
  size: 40
  disorder: 1.0
temperature: [0.04, 0.05, 0.065, 0.085, 0.11, 0.15, 0.2]   # the field is temperature / 10
ensemble: {samples: 4}
dos: false
protocol:
  - thermalize: {sweeps: 2000}
  - evolve: {time: 2e4}        # lets the polarization current die out
  - evolve: {name: steady, time: 2e6, points: 200, until_error: 0.03}
