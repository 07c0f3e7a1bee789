# Beyond figure 1: the injection at T = 0.2 in a box four times as wide, which cuts the law off four
# times later. It tells the effects of the size from those of the temperature.
seed: 1
model: {sites: lattice, size: 400, disorder: 1}
temperature: 0.2
dos: false
protocol:
  - thermalize: {sweeps: 200}
  - evolve: {time: 1e3}
  - branch: {replicas: 40}
  - evolve: {time: 100}
  - inject: {fraction: 0.02}
  - evolve: {name: relaxation, time: 1500, points: 40, spacing: log, first: 0.1}
