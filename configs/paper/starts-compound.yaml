# Figure 7: several starts of the compound model, random sites with random energies, for 10 us.
# The claim: their conductivities do not differ.
seed: 1
model: {sites: random, size: 70, disorder: 1}
temperature: 0.04
# Temperature / 10 may not resolve so small a conductivity. Three times that has a third of the
# noise, but is not ohmic: see docs/validation.md.
field: [0.004, 0.012]
ensemble: {starts: 4}
protocol:
  # No thermodynamic moves: they would mix the pseudoground states that the starts are to find.
  - evolve: {time: 5e5}        # the fast relaxation and the polarization current die out
  - evolve: {name: steady, time: 1e7, points: 160, dos: false, save_state: true}
