# The Coulomb gap in three dimensions, after slow cooling to three temperatures.
model:
  sites: lattice
  dimensions: 3
  size: 20
  disorder: 1.0
temperature: [0.02, 0.05, 0.1]
ensemble: {samples: 8}
protocol:
  - anneal: {from: 0.3, sweeps: 12000}
  - thermalize: {sweeps: 3000}
  - thermalize: {name: cooled, sweeps: 3000, points: 20}
