# Figure 6: the density of states of five starts on the lattice, over 1 us, and the thermodynamic
# one. The claim: the gap is linear, and the same for every start.
seed: 1
model: {sites: lattice, size: 70, disorder: 1}
temperature: 0.04
field: 0
ensemble: {starts: 5}
protocol:
  - evolve: {time: 2e5}        # by hops alone, so that each start finds its own pseudoground state
  - evolve: {name: kinetic, time: 1e6, points: 32}
  # Thermodynamic moves mix the pseudoground states, so they come last.
  - thermalize: {sweeps: 5e4}
  - thermalize: {name: thermodynamic, sweeps: 5e4, points: 32}
