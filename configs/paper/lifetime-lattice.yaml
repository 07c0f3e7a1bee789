# Beyond the paper: how long does the lattice remember a state drawn from equilibrium? The tests are
# lifetime-random.yaml's. The random energies pin most sites for good, so q is near 1. It is the mean
# of (2 <n> - 1)^2 over the sites, with <n> from the tempering's maps.
seed: 1
model: {sites: lattice, size: 30, disorder: 1}
temperature: 0.01
field: 0
dos: false
ensemble: {samples: 30, starts: 2}
protocol:
  - temper: {temperature: 0.04, name: ladder-1, sweeps: 1e4, hottest: 0.08, rungs: 5, points: 32, maps: true}
  - evolve: {temperature: 0.04, name: memory-1, time: 1e6, points: 61, spacing: log, first: 1}
  - temper: {temperature: 0.025, name: ladder-2, sweeps: 1.5e4, hottest: 0.08, rungs: 7, points: 32, maps: true}
  - evolve: {temperature: 0.025, name: memory-2, time: 3e6, points: 66, spacing: log, first: 1}
  - temper: {temperature: 0.016, name: ladder-3, sweeps: 2e4, hottest: 0.08, rungs: 9, points: 32, maps: true}
  - evolve: {temperature: 0.016, name: memory-3, time: 1e7, points: 71, spacing: log, first: 1}
  - temper: {name: ladder-4, sweeps: 3e4, hottest: 0.08, rungs: 10, points: 32, maps: true}
  - evolve: {name: memory-4, time: 4e7, points: 77, spacing: log, first: 1}
