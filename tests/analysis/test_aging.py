"""--aging finds a logarithmic drift and a shrinking spread, and finds neither where none is."""

import numpy as np
import pytest
from synthetic_results import assert_covers, assert_rare, autoregressive, stage, summary, write

TRIALS = 400
TIME = np.geomspace(1e3, 1e6, 97)
EDGES = np.concatenate([[0], TIME])
LENGTHS = np.diff(EDGES)
# The mean of log10 t over each interval, by quadrature.
DECADES = np.log10(EDGES[:-1, None] + LENGTHS[:, None] * np.linspace(0, 1, 2001)[1::2]).mean(1)


@pytest.fixture
def random():
    return np.random.default_rng(4)


@pytest.fixture
def aging(eglass, tmp_path):
    def run(shape, *options, time=TIME, **data):
        path = write(tmp_path / "a.h5", shape, stage(time, **data))
        return summary(eglass, path, "--aging", "s", "--curve", *options)
    return run


def white_noise(random, shape):
    """Of unit variance over the whole stage."""
    return random.normal(size=(*shape, len(TIME))) * np.sqrt(TIME[-1] / LENGTHS)


def drifts(table, quantity):
    return np.array([quantity in verdict for verdict in table.drifting])


def test_windows_are_half_decades_and_an_exact_law_is_fitted_exactly(aging):
    table = aging((1, 1, 1, 1), energy=2 - 0.25 * DECADES)
    assert table.curve.to == pytest.approx(10 ** np.arange(3.5, 6.1, 0.5))
    assert getattr(table.curve, "from") == pytest.approx(table.curve.to / np.sqrt(10))
    assert table.energy_slope == pytest.approx([-0.25])
    assert table.curve.energy == pytest.approx(2 - 0.25 * np.log10(table.curve.time))
    assert table.curve.energy_fit == pytest.approx(table.curve.energy)


@pytest.mark.parametrize("slope", [-0.2, 0])
def test_slope_of_several_starts(aging, random, slope):
    shape = (TRIALS, 1, 6, 1)
    level = random.normal(size=(*shape, 1))  # A start's own level is no error of the slope.
    line = level + slope * DECADES
    table = aging(shape, conductivity=9 + line + 0.01 * white_noise(random, shape),
                  energy=line + 0.03 * autoregressive(random, (*shape, 97), 0.9))
    for quantity in ("energy", "conductivity"):
        assert_covers(table, quantity + "_slope", slope)
        if slope:
            assert np.mean(drifts(table, quantity)) > 0.9
        else:
            assert_rare(drifts(table, quantity))


@pytest.mark.parametrize("slope", [-0.2, 0])
def test_slope_of_one_task(aging, random, slope):
    """Its bar is the larger of two, so it may cover more often than 68%, but it must still tell."""
    shape = (TRIALS, 1, 1, 1)
    table = aging(shape, conductivity=9 + slope * DECADES + 0.005 * white_noise(random, shape),
                  energy=slope * DECADES + 0.03 * autoregressive(random, (*shape, 97), 0.8))
    for quantity in ("energy", "conductivity"):
        miss = np.abs(getattr(table, quantity + "_slope") - slope)
        covered = np.mean(miss < getattr(table, quantity + "_slope_error"))
        assert covered > 0.6827 - 4 * np.sqrt(0.6827 * 0.3173 / TRIALS)
        if slope:
            assert np.mean(drifts(table, quantity)) > 0.9
        else:
            assert_rare(drifts(table, quantity))
    assert np.all(np.isnan(table.curve.energy_spread))


@pytest.mark.parametrize("exponent", [-0.2, 0])
def test_spread_against_waiting_time(aging, random, exponent):
    shape = (TRIALS, 1, 8, 1)
    size = 0.1 * (10**DECADES / TIME[-1]) ** exponent
    table = aging(shape, conductivity=1 + size * random.normal(size=(*shape, 1))
                  + 0.005 * white_noise(random, shape))
    assert_covers(table, "conductivity_spread_exponent", exponent)
    assert np.median(table.conductivity_spread_exponent_error) < 0.06


def test_noise_that_shrinks_is_not_a_spread_that_shrinks(aging, random):
    shape = (TRIALS, 1, 8, 1)
    table = aging(shape, conductivity=1 + 0.005 * white_noise(random, shape))
    assert_rare(np.isfinite(table.conductivity_spread_exponent))
    curve = table.curve
    noise = 0.005 * np.sqrt(TIME[-1] / (curve.to - getattr(curve, "from")))
    assert_covers(curve, "conductivity_spread", noise, slack=0.02)
    assert_covers(curve, "conductivity_noise", noise, slack=0.02)


def test_a_spread_that_rests_on_one_start_gives_no_exponent_without_an_error(aging, random):
    shape = (40, 1, 4, 1)
    level = np.array([1, 1, 1, 1.2]).reshape(4, 1, 1)
    table = aging(shape, conductivity=level + 0.005 * white_noise(random, shape))
    given = np.isfinite(table.conductivity_spread_exponent)
    assert not given.all()
    assert np.array_equal(given, np.isfinite(table.conductivity_spread_exponent_error))


def test_starts_of_different_samples_are_not_compared(aging, random):
    shape = (1, 2, 3, 1)
    energy = 5 + random.normal(size=(*shape, 1)) + 0.001 * white_noise(random, shape)
    assert np.all(np.isnan(aging(shape, energy=energy).curve.energy_spread))
    last = aging(shape, "--by=sample", energy=energy).curve.where(sample=1).energy_spread[-1]
    means = np.average(energy[0, 1, :, 0, -16:], axis=1, weights=LENGTHS[-16:])
    assert last == pytest.approx(means.std(ddof=1) / means.mean())


def test_only_times_that_every_task_reached_are_fitted(aging):
    energy = np.stack([-DECADES, 3 - DECADES]).reshape(1, 2, 1, 1, 97)
    energy[0, 1, ..., 81:] = np.nan
    table = aging((1, 2, 1, 1), energy=energy)
    assert table.energy_slope == pytest.approx([-1]) and table.fit_to == pytest.approx([TIME[80]])


def test_too_short_a_span(eglass, aging, tmp_path):
    table = aging((1, 1, 1, 1), "--from=1e5", energy=DECADES)
    assert len(table) == 0 and "three windows" in table.answer["notes"][0]
    path = write(tmp_path / "b.h5", (1, 1, 1, 1), stage(np.arange(1, 11)))
    assert "spacing: log" in eglass("summary", path, "--aging", "s", status=2).stderr
