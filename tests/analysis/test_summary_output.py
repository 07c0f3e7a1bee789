"""Formats, laboratory units and refusals of `eglass summary`."""

import csv
import io

import h5py
import numpy as np
import pytest
from scipy import constants
from synthetic_results import stage, summary, write

NAMES = ["two words", 'a "quoted", name', "$HOME and $x^$", "=1+1", "-2", "@é", "back\\slash"]
MATERIAL = ["--density", 4e12, "--dielectric-constant", 12, "--attempt-frequency", 1e11]


@pytest.fixture
def path(tmp_path):
    values = np.array([0.00821, 0.00827]).reshape(2, 1, 1, 1)
    return write(tmp_path / "a.h5", (1, 2, 1, 1),
                 stage([1, 2], energy=-0.3, conductivity=values, hops=50, power=2e-3, dos=0.4))


def test_formats_agree(eglass, path):
    row, = csv.DictReader(io.StringIO(eglass("summary", path, "--format", "CSV").stdout))
    table = summary(eglass, path)
    assert list(row) == list(table.rows[0])
    assert float(row["conductivity_error"]) == table.conductivity_error[0]
    text = eglass("summary", path).stdout
    assert "0.008240 ± 0.000055" in text and "error_from: samples" in text


def test_names_stay_plain_text(eglass, tmp_path):
    path = write(tmp_path / "a b$.h5", (1, 1, 1, 1), {name: stage([1]) for name in NAMES})
    assert list(summary(eglass, path).stage) == NAMES
    rows = csv.DictReader(io.StringIO(eglass("summary", path, "--format", "csv").stdout))
    assert [row["stage"] for row in rows] == [
        "'" + name if name[0] in "=-@" else name for name in NAMES]
    text = eglass("summary", path).stdout
    for name in NAMES:
        assert f"stage: {name}," in text
    assert list(summary(eglass, path, "--series", "=1+1").stage) == ["=1+1"]
    assert list(summary(eglass, path, "--series=-2").stage) == ["-2"]


@pytest.mark.parametrize("dimensions, density", [(2, 4e12), (3, 1e18)])
def test_laboratory_units(eglass, tmp_path, dimensions, density):
    path = write(tmp_path / "a.h5", (1, 1, 1, 1),
                 stage([2], parameters={"dimensions": dimensions}, energy=-0.3, conductivity=0.008,
                       hops=50, power=2e-3, dos=0.4))
    table = summary(eglass, path, "--series", "s", "--density", density, *MATERIAL[2:])
    # In SI, from the model's definitions.
    e, gamma = constants.e, 1e11
    a0 = 0.01 * density ** (-1 / dimensions)
    joule = e**2 / (4 * np.pi * constants.epsilon_0 * 12 * a0)
    field = 0.01 * joule / (e * a0)
    current_density = 0.008 * 0.01 * e * a0 * gamma / a0**dimensions
    expected = {
        "temperature": (0.1 * joule / constants.k, "K"),
        "field": (field / 100, "V/cm"),
        "time": (2 / gamma, "s"),
        "energy": (-0.3 * joule / e * 1e3, "meV"),
        "conductivity": (current_density / field / 100 ** (dimensions - 2),
                         "S" if dimensions == 2 else "S/cm"),
        "hop_rate": (0.25 * gamma, "1/s"),
        "power": (2e-3 * joule * gamma * density, f"W/cm^{dimensions}"),
        "fermi_dos": (0.4 * e / joule / 1e3, "1/meV")}
    for name, (value, unit) in expected.items():
        assert table.rows[0][name] == pytest.approx(value, rel=1e-7, abs=0), name
        assert table.answer["columns"][name]["units"] == unit


def test_units_of_the_config(eglass, path):
    with_flags = summary(eglass, path, *MATERIAL)
    in_model_units = summary(eglass, path)
    assert with_flags.conductivity_error / with_flags.conductivity == pytest.approx(
        in_model_units.conductivity_error / in_model_units.conductivity)
    with h5py.File(path, "r+") as file:
        file.attrs["config"] = (
            "units: {density: 4e12, dielectric_constant: 12, attempt_frequency: 1e11}\n")
    assert summary(eglass, path).rows == with_flags.rows
    assert summary(eglass, path, "--units", "model").rows == in_model_units.rows
    assert summary(eglass, path, "--dielectric-constant", 6).temperature == pytest.approx(
        2 * with_flags.temperature)
    assert "conductivity_error [S]" in eglass("summary", path, "--format", "csv").stdout


@pytest.mark.parametrize("options, cause", [
    ("--series t", "no stage named 't'; it has 's'"),
    ("--series s --dos s", "either --series or --dos"),
    ("--by replica", "replica"),
    ("--point 1", "numbered 0 to 0"),
    ("--sample x", "--sample"),
    ("--from 2 --to 1", "--to must be above --from"),
    ("--series s --from 2", "no interval"),
    ("--curve", "--curve does not apply"),
    ("--hop-lengths s --from 1", "--from does not apply"),
    ("--relaxation s", "it needs an evolve stage"),
    ("--hopping-law s", "a list of temperatures"),
    ("--einstein s", "field: 0"),
    ("--spread s", "2 starts"),
    ("--overlap s", "save_state"),
    ("--units lab", "--density"),
    ("--density 1e12", "--dielectric-constant"),
    ("--density=-1", "above 0"),
    ("--units model --density 1", "--density does not apply")])
def test_bad_options_are_refused(eglass, path, options, cause):
    refusal = eglass("summary", path, *options.split(), status=2)
    assert cause in refusal.stderr and refusal.stdout == ""


def test_bad_files_are_refused(eglass, path, tmp_path):
    assert "missing.h5" in eglass("summary", "missing.h5", status=2).stderr
    h5py.File(tmp_path / "foreign.h5", "w").close()
    assert "not a result file" in eglass("summary", "foreign.h5", status=2).stderr
    with h5py.File(path, "r+") as file:
        del file["s/dos"]
        file["s/dos"] = np.zeros((1, 2, 1, 1, 2, 3))
    assert "stage 's'" in eglass("summary", path, status=2).stderr
