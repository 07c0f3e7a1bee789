# Figures 7 and 8: eight starts on one sample of random sites, for the paper's 40 us. The claims:
# their conductivities differ by 12%, and rise with their energies. This is the costliest run.
seed: 1
model: {sites: random, size: 70, disorder: 0}
temperature: 0.04
ensemble: {starts: 8}
protocol:
  # No thermodynamic moves: they would mix the pseudoground states that the starts are to find.
  - evolve: {time: 5e5}        # the fast relaxation and the polarization current die out
  - evolve: {name: steady, time: 4e7, points: 160, dos: false, save_state: true}
