"""The estimators of tools/paper, on data whose answer is known."""

import io

import numpy as np
import pandas as pd
import paper_findings as findings
import paper_statistics as estimators
import pytest
from paper_statistics import Estimate, Starts
from scipy import stats

ENERGY = np.linspace(-1.99, 1.99, 200)


def assert_share(hits, expected):
    """Within four binomial errors."""
    assert abs(np.mean(hits) - expected) < 4 * np.sqrt(expected * (1 - expected) / len(hits))


def study(random, spread, slope=0.0):
    """Eight noisy starts and three times four quieter ones, each with 12 blocks of time."""
    groups = []
    for count, noise in [(8, 0.023), (4, 0.018), (4, 0.018), (4, 0.018)]:
        energy = random.normal(size=count)
        blocks = noise * np.sqrt(12) * random.normal(size=(count, 12))
        sigma = spread * random.normal(size=count) + slope * energy + blocks.mean(1)
        found = np.sqrt(blocks.var(1, ddof=1).mean() / 12)
        groups.append(Starts(sigma - sigma.mean(), energy - energy.mean(),
                             Estimate(found, found / np.sqrt(2 * 11 * count))))
    return groups


def test_starts_that_are_alike_differ_only_by_chance():
    random = np.random.default_rng(1)
    alike = [study(random, 0) for _ in range(1000)]
    for level in (0.05, 0.5):
        assert_share([estimators.chance_of_noise_alone(groups) < level for groups in alike], level)
        assert_share([estimators.rise_with_energy(groups)[1] < level for groups in alike], level)
    assert estimators.chance_of_noise_alone(study(random, 0.1)) < 0.0027


def test_the_spread_and_the_slope_are_covered():
    random = np.random.default_rng(2)
    spreads = [estimators.TrueSpread(study(random, 0.03)) for _ in range(200)]
    assert_share([found.quantile(0.16) < 0.03 < found.quantile(0.84) for found in spreads], 0.68)
    slopes = [estimators.rise_with_energy(study(random, 0.02, 0.01))[2] for _ in range(1000)]
    assert_share([abs(slope.value - 0.01) < slope.error for slope in slopes], 0.683)


@pytest.mark.parametrize("spread", [0.02, 0.04])
def test_the_chance_of_a_range_is_that_of_new_starts(spread):
    """So many starts leave no doubt about the spread."""
    deviations = np.hypot(spread, 0.02) * stats.norm.ppf((np.arange(10**5) + 0.5) / 10**5)
    found = estimators.TrueSpread([Starts(deviations, deviations, Estimate(0.02, 1e-6))])
    new = np.random.default_rng(3).normal(0, np.hypot(spread, 0.025), size=(2000, 8))
    assert_share(np.ptp(new, axis=1) > 0.12, found.chance_of_range(0.12, 8, 0.025))


@pytest.mark.parametrize("growth", [1, 0.7])
def test_a_curvature_and_its_change_are_covered(growth):
    """Each sample has its own curvature, which both temperatures share. The wings are flat."""
    random = np.random.default_rng(4)
    hits = []
    for _ in range(400):
        true = np.outer(1 + 0.2 * random.normal(size=6), [1.5, 1.5 * growth])
        dos = 0.02 + true[..., None] * np.minimum(ENERGY**2, 0.09)
        fits = estimators.curvature(ENERGY, dos + 0.005 * random.normal(size=dos.shape), 0.3)
        cold = estimators.jackknife(fits[:, 0])
        ratio = estimators.jackknife(fits, lambda pair: pair[1] / pair[0])
        hits.append([abs(cold.value - 1.5) < cold.error, abs(ratio.value - growth) < ratio.error])
    for column in np.transpose(hits):
        assert_share(column, 0.683)


def test_a_glassy_lifetime_and_its_temperature_are_covered():
    """Memory falls as T ln t, at a pace that differs between samples, and wanders slowly."""
    random = np.random.default_rng(5)
    time, temperatures = np.geomspace(1, 1e7, 71), np.array([0.06, 0.05, 0.04])
    barrier = (1 - 1 / np.e) / 1.3
    hits = []
    for _ in range(60):
        pace, overlap = 1.3 + 0.3 * random.normal(size=(12, 1)), random.uniform(0.8, 0.9, (12, 1))
        lifetimes = []
        for temperature in temperatures:
            wandering = 0.02 * random.normal(size=(12, 71)).cumsum(1)
            correlation = 1 - (1 - overlap) * (pace * temperature * np.log(time) + wandering)
            curves = estimators.memory(time, correlation, overlap[:, 0])
            lifetimes.append(estimators.passing_times(*curves, 1 / np.e).clip(1, 1e7))
        reached = estimators.arrhenius(temperatures, np.array(lifetimes), 4e7)[1]
        hits.append([low < true < high for true, (_, low, high) in [
            (np.exp(barrier / 0.05), estimators.interval(lifetimes[1])),
            (barrier / np.log(4e7), estimators.interval(reached))]])
    for column in np.transpose(hits):
        assert_share(column, 0.683)


def test_a_frozen_state_has_no_lifetime_and_a_flat_line_no_temperature():
    time = np.geomspace(1, 1e4, 41)
    frozen = np.random.default_rng(6).normal(0.9, 0.05, size=(8, 41))
    lifetimes = estimators.passing_times(*estimators.memory(time, frozen, np.zeros(8)), 1 / np.e)
    assert estimators.interval(lifetimes) == (np.inf, np.inf, np.inf)
    assert estimators.arrhenius(np.array([0.04, 0.02]), np.array([[100.0], [90]]), 4e7)[1] == 0


def test_the_memory_of_separate_pairs_is_exact(eglass):
    """Sites at -T and T, with Fermi rates that add up to exp(-2 r). A pair with one electron
    forgets where it is, which is the share f (1 - f) / (f^2 + (1 - f)^2) of the variance."""
    (eglass.directory / "pairs.csv").write_text("x,y,energy\n" + "".join(
        f"{3 * x + side},{3 * y},{0.1 if side else -0.1}\n"
        for x in range(20) for y in range(20) for side in (0, 1)))
    result = eglass.run("""
        model: {site_file: pairs.csv, size: 60, interaction: none, max_hop: 1.5}
        temperature: 0.1
        field: 0
        dos: false
        ensemble: {samples: 40}
        protocol:
          - temper: {sweeps: 100, hottest: 0.11, rungs: 2}
          - temper: {name: ladder, sweeps: 2000, hottest: 0.11, rungs: 2, maps: true}
          - evolve: {name: memory, time: 100, points: 21, spacing: log, first: 1}""")

    def table(*options):
        text = eglass("summary", result, "--format=csv", *options).stdout
        return pd.read_csv(io.StringIO(text)).assign(experiment="pairs")

    series = table("--series=memory", "--by=sample")
    (_, time, memory), = findings.memories(series, table("--maps=ladder"))
    f = 1 / (1 + np.e)
    exact = 1 + f * (1 - f) / (f**2 + (1 - f)**2) * np.expm1(-np.exp(-2) * series.time.unique())
    error = memory[1:].std(0)
    assert len(time) == 17 and error.max() < 0.01
    assert np.all(np.abs(memory[0] - np.convolve(exact, [0.2] * 5, "valid")) < 4 * error)


@pytest.mark.parametrize("power", [1, 2])
def test_two_fields_give_the_excess_of_their_law(power):
    tables = [pd.DataFrame({"experiment": "e", "sample": [0, 0, 1], "field": field, "conductivity":
                            np.exp((50 * field)**power) * np.array([0.99, 1.01, 5])})
              for field in (0.004, 0.01)]
    rows = [row for row in findings.field_excess(*tables)[".csv"] if row["power"] == power]
    assert [row["excess"] for row in rows] == pytest.approx(np.expm1([0.2**power, 0.5**power]))


def test_a_quench_is_measured_from_its_own_coldest_rung_and_late_half():
    ladders = ["gap-random", "gap-equilibrium", "gap-lattice", "gap-size-50"]
    rungs = pd.DataFrame({"experiment": np.repeat(ladders, 2), "rung": [1, 0] * 4,
                          "energy": [9, 9, 9, -4, 9, -3, 9, -2], "energy_error": 0.03,
                          "specific_heat": 1, "equilibrium": "yes"})
    early = pd.DataFrame({"experiment": [ladders[0], *ladders[2:]], "field": 0,
                          "energy": [-3.5, -2.75, -1.3], "energy_error": 0.04})
    halves = [pd.DataFrame({"experiment": "e", "field": 0, "from": [0, 5, 0, 5],
                            "energy": [9, late - 0.01, 9, late + 0.01]}) for late in (-3.9, -3)]
    rows = pd.DataFrame(findings.quench(rungs, early, *halves)[".csv"])
    assert list(rows.excess) == pytest.approx([0.5, 0.1, 0.25, 0, 0.7])
    assert rows.excess_error[0] == pytest.approx(0.05)
