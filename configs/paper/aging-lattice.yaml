# Beyond the paper: how far above equilibrium is the lattice of gap-lattice.yaml, 40 us after a
# quench? The test: the mean energy of the second half of `steady`, less that of its tempering.
# For random sites, starts-random.yaml and gap-equilibrium.yaml are compared in the same way.
seed: 1
model: {sites: lattice, size: 70, disorder: 1}
temperature: 0.04
field: 0
protocol:
  - evolve: {time: 5e5}
  - evolve: {name: steady, time: 4e7, points: 160, dos: false}
