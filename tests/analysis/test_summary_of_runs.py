"""`eglass summary` on real runs, against exact results for twelve sites."""

import itertools
import shutil
import time

import h5py
import numpy as np
import pytest
from synthetic_results import assert_covers, assert_near, assert_share, summary

SIDE, TEMPERATURE = 3.5, 0.25
# From the master equation over all 924 configurations, at F = 0.025 and at F = 0.5.
WEAK = {"energy": -0.648832, "hop_rate": 0.0337874, "conductivity": 0.0156379}
STRONG = {"energy": -0.644251, "hop_rate": 0.0379911, "conductivity": 0.0173294}


@pytest.fixture
def twelve(eglass, source_dir):
    shutil.copy(source_dir / "tests/data/twelve-sites.csv", eglass.directory)

    def run(field, ensemble, stage):
        return eglass.run(f"""
            model: {{site_file: twelve-sites.csv, size: {SIDE}}}
            temperature: {TEMPERATURE}
            field: {field}
            ensemble: {{{ensemble}}}
            dos: false
            protocol: [evolve: {{time: 300}}, evolve: {{name: s, {stage}}}]""", "--quiet")
    return run


@pytest.fixture
def boltzmann(source_dir):
    """Every configuration with its energy and its weight, and the distances between sites."""
    sites = np.loadtxt(source_dir / "tests/data/twelve-sites.csv", delimiter=",", skiprows=1)
    apart = sites[:, None, :2] - sites[None, :, :2]
    distance = np.linalg.norm(apart - SIDE * np.round(apart / SIDE), axis=-1)
    np.fill_diagonal(distance, np.inf)
    states = np.array([n for n in itertools.product((0, 1), repeat=12) if sum(n) == 6])
    potential = (states - 0.5) @ (1 / distance)
    energy = states @ sites[:, 2] + 0.5 * np.sum(potential * (states - 0.5), axis=1)
    weight = np.exp(-(energy - energy.min()) / TEMPERATURE)
    return states, energy, weight / weight.sum(), distance, sites[:, 2] + potential


def test_error_bars_cover_the_exact_values(eglass, twelve):
    # The table fixes the disorder, so every sample is another trial of the same system.
    path = twelve(0.025, "samples: 500, starts: 2", "time: 4000")
    one_task, two_starts = (summary(eglass, path, "--by", level) for level in ("start", "sample"))
    assert set(one_task.error_from) == {"time"} and set(two_starts.error_from) == {"starts"}
    for name, exact in WEAK.items():
        assert_covers(one_task, name, exact)
        assert_covers(two_starts, name, exact)
        assert_near(summary(eglass, path), name, exact)
    assert_share(one_task.drifting != "no", 2 * 0.0027, slack=0.01)


def test_error_bars_cover_after_until_error(eglass, twelve):
    path = twelve(0.5, "starts: 500", "time: 1e5, until_error: 0.15")
    table = summary(eglass, path, "--by", "start")
    assert np.all(table.members < 100)
    assert_covers(table, "conductivity", STRONG["conductivity"])
    assert_near(summary(eglass, path), "conductivity", STRONG["conductivity"])
    assert_near(summary(eglass, path), "power", STRONG["conductivity"] * 0.5**2)


def test_equilibrium_fluctuations(eglass, twelve, boltzmann):
    states, energy, weight, distance, level = boltzmann
    path = twelve(0, "samples: 40", "time: 1e5, points: 1000")
    variance = weight @ (energy - weight @ energy) ** 2
    assert_near(summary(eglass, path), "specific_heat", variance / (12 * TEMPERATURE**2))

    einstein = summary(eglass, path, "--einstein", "s")
    assert_near(einstein, "conductivity_x", WEAK["conductivity"])
    assert einstein.conductivity_x_error < 0.05 * WEAK["conductivity"]

    cost = level[:, None, :] - level[:, :, None] - 1 / distance
    allowed = states[:, :, None] * (1 - states[:, None, :])
    rate = np.exp(-2 * distance) / (1 + np.exp(cost / TEMPERATURE))
    flow = np.tensordot(weight, allowed * rate, 1)
    exact, _ = np.histogram(distance[flow > 0], 0.1 * np.arange(31), weights=flow[flow > 0])
    lengths = summary(eglass, path, "--hop-lengths", "s")
    # A bin that no hop fell into has no error bar.
    tolerance = 4 * lengths.share_error[:30] + 1 / lengths.hops.sum() / 40
    assert np.all(np.abs(lengths.share[:30] - exact / exact.sum()) <= tolerance)


def test_long_after_the_correlation_equals_the_overlap(eglass, twelve, boltzmann):
    states, _, weight, _, _ = boltzmann
    exact = np.mean((2 * weight @ states - 1) ** 2)
    path = twelve(0, "samples: 100, starts: 6", "time: 1000, points: 1, save_state: true")
    assert_near(summary(eglass, path, "--overlap", "s"), "overlap", exact)
    assert_near(summary(eglass, path, "--series", "s"), "correlation", exact)


@pytest.mark.parametrize("model, charging", [
    ("size: 20", 4 * np.log(1 + np.sqrt(2)) / 20), ("size: 8, dimensions: 3", 2.38008 / 8),
    ("size: 20, interaction: none", 0)])
def test_effective_temperature_is_that_of_the_bath(eglass, model, charging):
    path = eglass.run(f"""
        model: {{{model}}}
        temperature: [0.1, 0.25]
        ensemble: {{samples: 10}}
        protocol: [thermalize: {{sweeps: 300}}, thermalize: {{name: s, sweeps: 1500, points: 10}}]
        """, "--quiet")
    table = summary(eglass, path, "--effective-temperature", "s")
    assert_near(table, "effective_temperature", table.temperature)
    assert np.all(table.effective_temperature_error < 0.03 * table.temperature)
    assert table.charging_energy == pytest.approx(charging, rel=1e-3)


def test_a_run_in_progress(eglass):
    (eglass.directory / "long.yaml").write_text("""
        model: {size: 10}
        temperature: 0.2
        ensemble: {samples: 100000}
        dos: false
        protocol: [evolve: {name: s, time: 3e4, points: 4}]""")
    run = eglass.start("run", "long.yaml", "-o", "long.h5", "--quiet", "--checkpoint-every", "1s")
    deadline = time.monotonic() + 120
    while run.poll() is None and time.monotonic() < deadline:
        if (eglass.directory / "long.h5").exists() and len(table := summary(eglass, "long.h5")) > 0:
            break
        time.sleep(0.1)
    assert run.poll() is None and not table.answer["finished"]
    run.terminate()
    run.wait()
    with h5py.File(eglass.directory / "long.h5") as file:
        finished = file["s/mean_energy"][0, :table.tasks[0]]
    assert table.energy == pytest.approx(finished.mean())


def test_scanned_parameters_name_the_rows(eglass):
    path = eglass.run("""
        model: {size: 4, localization_length: [0.5, 1]}
        temperature: [0.1, 0.2]
        protocol:
          - inject: {count: [0, 2]}
          - evolve: {name: plain, time: 10}
          - evolve: {name: own, time: 10, temperature: 0.5}""", "--quiet")
    table = summary(eglass, path)
    # The field follows the temperature, and max_hop the localization length.
    assert [stage["scanned"] for stage in table.answer["stages"]] == [
        [first, "localization_length", "inject_count"]
        for first in ("temperature", "point_temperature")]
    assert list(table.where(stage="own").point_temperature) == [0.1, 0.1, 0.2, 0.2] * 2
