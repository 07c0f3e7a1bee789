# Figure 4: the conductivity of several starts on one lattice. The claim: they agree within 1-2%.
# The relative error of a start is about sqrt(2 T / (sigma V t)) / F, or 1.5% in these 20 us.
seed: 1
model: {sites: lattice, size: 70, disorder: 1}
temperature: 0.04
ensemble: {starts: 5}
protocol:
  # No thermodynamic moves: they would mix the pseudoground states that the starts are to find.
  - evolve: {time: 5e5}        # the fast relaxation and the polarization current die out
  - evolve: {name: steady, time: 2e7, points: 160, dos: false, save_state: true}
