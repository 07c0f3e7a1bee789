# Figure 6: the density of states of five starts on the lattice, over 1 us, and the thermodynamic
# one. The claim: the gap is linear, and the same for every start. The tests are gap-random.yaml's.
seed: 1
model: {sites: lattice, size: 70, disorder: 1}
temperature: 0.04
field: 0
ensemble: {starts: 5}
protocol:
  - evolve: {time: 5e5}        # by hops alone, so that each start finds its own pseudoground state
  - evolve: {name: kinetic, time: 1e6, points: 32}
  # Tempering mixes the pseudoground states, so it comes after them.
  - temper: {sweeps: 1e4, hottest: 0.07, rungs: 10}
  - temper: {name: thermodynamic, sweeps: 4e4, hottest: 0.07, rungs: 10, points: 32, maps: true}
  - evolve: {name: memory, time: 1e6, points: 61, spacing: log, first: 1, dos: false}
