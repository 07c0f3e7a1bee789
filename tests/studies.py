"""Configs for the tests of running, stopping and resuming."""

# Quick, with every axis longer than 1 and points of different sizes.
GRID = """
model: {size: [6, 8]}
temperature: [0.2, 0.3]
ensemble: {samples: 2, starts: 2}
dos: {bins: 20}
protocol:
  - thermalize: {name: warm, sweeps: 50, points: 2, save_state: true}
  - evolve: {time: 20}
  - branch: {replicas: 3}
  - evolve: {time: 20}
  - inject: {count: 2}
  - evolve: {name: relaxation, time: 200, points: 4, save_state: true}
"""

# A trunk and replicas of many steps each, so that a stop finds them in mid-flight.
LONG_TASKS = """
model: {size: 16}
temperature: 0.3
protocol:
  - evolve: {name: warm, time: 5e4, points: 5}
  - branch: {replicas: 3}
  - evolve: {time: 100}
  - evolve: {name: steady, time: 5e4, points: 5, save_state: true}
"""

# Never finishes. Its one trunk leaves all other ranks idle.
ENDLESS = """
model: {size: 16}
temperature: 0.3
protocol:
  - evolve: {time: 1e12}
  - branch: {replicas: 4}
  - evolve: {time: 100}
  - evolve: {name: steady, time: 100, points: 2}
"""


def checkpoints(result):
    return sorted(result.with_name(result.name + ".checkpoints").glob("*.checkpoint"))
