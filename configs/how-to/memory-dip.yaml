# The conductivity after a change of the charge, as a gate makes it, soon after and later.
model:
  sites: lattice
  size: 30
  disorder: 1.0
temperature: 0.05
field: 0.015
ensemble: {samples: 150}
dos: false
protocol:
  - anneal: {from: 0.2, sweeps: 500}
  - evolve: {time: 2e3}        # lets the polarization current die out
  - inject: {fraction: [-0.08, -0.04, -0.02, 0, 0.02, 0.04, 0.08]}
  - evolve: {time: [10, 3e3]}  # the delay before the measurement
  - evolve: {name: probe, time: 300, points: 10}
