"""eglass-plot: which pictures it draws, what is in them, and how it starts."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
from eglass.figures import catalogue, curves, main, maps, wording
from synthetic_results import BINS, stage, write

TEMPERATURES = np.array([0.05, 0.1, 0.15, 0.2])
SIGMA = np.exp(-np.sqrt(6 / TEMPERATURES)) / TEMPERATURES


@pytest.fixture(scope="module")
def rich(tmp_path_factory):
    """A file that offers every kind of figure."""
    random = np.random.default_rng(3)
    shape, time = (4, 1, 4, 1), np.geomspace(1, 1e5, 24)
    noise = random.normal(size=(5, *shape, 24))
    sigma = SIGMA.reshape(4, 1, 1, 1, 1)
    dos = (0.02 + np.abs(BINS)) * (1 + 0.1 * random.normal(size=(*shape, 24, 100)))
    spectra = {"dos": dos, "occupied_dos": dos / (1 + np.exp(BINS / 0.1))}
    parameters = {"temperature": TEMPERATURES}
    return write(tmp_path_factory.mktemp("plot") / "rich.h5", shape, {
        "warm": stage(time, "thermalize", parameters, **spectra),
        "free": stage(np.arange(1, 25), parameters={**parameters, "field": 0},
                      dipole_x=noise[0].cumsum(-1), dipole_y=noise[1].cumsum(-1)),
        "s": stage(time, parameters={**parameters, "injected": 2}, **spectra,
                   energy=0.02 / (8 * np.pi * sigma * time) + 1e-6 * noise[2],
                   conductivity=sigma * (1 + 0.05 * noise[3]), correlation=1 / time + noise[4] / 99,
                   hop_lengths=random.poisson(50, size=(*shape, 9)), hops=3, power=1e-3,
                   occupation=random.permuted(np.tile(np.arange(100) % 2, (*shape, 1)), axis=-1))})


def figures(build_dir, path, name, kinds=None, options=None):
    paths = path if isinstance(path, list) else [path]
    files = curves.open_files(build_dir / "eglass", paths, options or {})
    return dict(catalogue.figures_of(curves.Stage(name, files), kinds))


def legend(figure):
    return figure.axes[0].get_legend_handles_labels()[1]


def launch(script, *arguments, status=0, path=None):
    done = subprocess.run([script, *map(str, arguments)], capture_output=True, text=True,
                          env={**os.environ, "PATH": path or os.environ["PATH"]}, check=False)
    assert done.returncode == status, done.stderr
    return done


def test_every_kind_has_labelled_axes_and_error_bars(eglass, build_dir, rich):
    mapped = eglass.run("model: {size: 6}\ntemperature: 0.2\n"
                        "protocol: [evolve: {name: s, time: 100, maps: true}]")
    device = eglass.run("model: {size: 3, boundary_x: electrodes, filling: [0.3, 0.6]}\n"
                        "temperature: 0.5\nfield: [0.1, 0.2]\n"
                        "protocol: [evolve: {name: s, time: 1000}]", name="device")
    tempered = eglass.run("model: {size: 6}\ntemperature: 0.1\nensemble: {samples: 2}\nprotocol: "
                          "[temper: {name: s, sweeps: 20, hottest: 0.3, rungs: 3}]", name="rungs")
    drawn = {**figures(build_dir, mapped, "s", [kind for kind in main.KINDS if "map" in kind]),
             **figures(build_dir, device, "s", ["current-voltage", "mobility"]),
             **figures(build_dir, tempered, "s", ["rungs", "rung-dos"]),
             **figures(build_dir, rich, "free", ["einstein", "noise"]),
             **figures(build_dir, rich, "s")}
    assert set(drawn) == {*main.KINDS, "scan-temperature"}
    for kind, figure in drawn.items():
        for axes in figure.axes:
            if axes.get_label() != "<colorbar>":
                assert axes.get_xlabel() and axes.get_ylabel(), kind
                assert axes.collections or axes.images, kind
    assert legend(drawn["rungs"]) == ["not in equilibrium"]
    assert "thermodynamic" in drawn["dos-by-start"].axes[0].get_legend_handles_labels()[1]


def test_the_starts_are_drawn_beside_the_coldest_rung(eglass, build_dir):
    result = eglass.run("model: {size: 6}\ntemperature: 0.1\nensemble: {starts: 2}\nprotocol:\n"
                        "  - evolve: {name: kinetic, time: 100}\n"
                        "  - temper: {name: ladder, sweeps: 200, hottest: 1, rungs: 3}")
    axes = figures(build_dir, result, "kinetic", ["dos-by-start"])["dos-by-start"].axes[0]
    drawn, = (bars.lines[0].get_ydata().astype(float) for bars in axes.containers
              if bars.get_label() == "thermodynamic")
    with h5py.File(result) as file:
        coldest = file["ladder/dos"][:].reshape(-1, len(drawn))
    assert drawn == pytest.approx(coldest.mean(0), rel=1e-5)


def test_theory_lines_pass_through_data_that_obey_them(build_dir, rich):
    drawn = figures(build_dir, rich, "s", ["relaxation", "hopping-law"])
    for axes, power in zip(drawn["relaxation"].axes, (-1, 1)):
        x, y = next(line for line in axes.lines if line.get_label().startswith("Δn")).get_data()
        assert y == pytest.approx(0.02 / (8 * np.pi) * x**power)
    x, y = drawn["hopping-law"].axes[0].lines[-1].get_data()
    assert x == pytest.approx(TEMPERATURES**-0.5)
    assert y == pytest.approx(SIGMA * TEMPERATURES, rel=0.05)


def test_laboratory_units_reach_the_axes(build_dir, rich):
    material = {"density": 1e12, "dielectric-constant": 10, "attempt-frequency": 1e12}
    axes = figures(build_dir, rich, "s", ["scan"], material)["scan-temperature"].axes[0]
    assert axes.get_xlabel().endswith("[K]") and axes.get_ylabel().endswith("[S]")
    assert axes.lines[0].get_xdata().astype(float) == pytest.approx(167.1 * TEMPERATURES, rel=1e-3)


def test_titles_and_legends_say_what_is_shown(eglass, build_dir):
    study = ("model: {size: 8, %s}\ntemperature: 0.2\nensemble: {samples: 2}\nprotocol:\n"
             "  - evolve: {time: [10, 1e4]}\n  - evolve: {name: steady, time: 50, points: 40}")
    paths = [eglass.run(study % keys, name=name) for name, keys in
             [("first", "interaction: none"), ("second", "gate_distance: 2")]]
    figure = figures(build_dir, paths, "steady", ["correlation"])["correlation"]
    assert figure.texts[0].get_text() == "Memory of the initial occupation\nlattice, L = 8"
    assert legend(figure) == [f"{model}, waiting time = {time}" for model in (
        "no interaction, no gate distance", "Coulomb interaction, gate distance = 2")
        for time in ("10", "10⁴")]
    # Each line has a few bars, at places of its own, and there is no band.
    places = [tuple(bar[0, 0] for bar in bars.get_segments())
              for bars in figure.axes[0].collections]
    assert len(set(places)) == 4 and all(8 <= len(some) <= 12 for some in places)


@pytest.mark.parametrize("value, error, text", [
    (5.763, 0.228, "5.8 ± 0.2"), (6.342, 0.0903, "6.34 ± 0.09"), (6.071, 0.1449, "6.07 ± 0.14"),
    (152.85, 9.05, "153 ± 9"), (1.234, 0.0998, "1.23 ± 0.10"), (-0.01, 0.3, "0.0 ± 0.3"),
    (-4.253e-6, 1.4e-7, "(−4.25 ± 0.14)×10⁻⁶"), (27812, 230, "(2.78 ± 0.02)×10⁴")])
def test_errors_are_rounded_as_in_the_manual(value, error, text):
    assert wording.quote({"x": value, "x_error": error}, "x") == text


def test_close_values_keep_different_labels():
    rows = curves.Rows([{"field": field} for field in (0.1, 0.100001, 2e-5)],
                       {"field": {"units": ""}})
    assert [part.label for part in rows.split(["field"], ["field"])] == [
        "F = 0.1", "F = 0.100001", "F = 2×10⁻⁵"]


@pytest.mark.parametrize("along_x, along_y", [("periodic", "open"), ("electrodes", "periodic")])
def test_a_current_wraps_round_periodic_sides_only(along_x, along_y):
    rows = [{"x": x + 0.5, "y": y + 0.5, "current_x": 3.0 * (x == y == 0), "current_y": 0}
            for x in range(60) for y in range(40)]
    box = [maps.Side(0, 60, along_x), maps.Side(0, 40, along_y)]
    for row in rows[1000::20]:  # More carriers, far from the corner, narrow the blur.
        row["current_x"] = 3.0 * (row["x"] < 40 and row["y"] == 20.5)
    density = maps.current_density(curves.Rows(rows, {}), box)
    assert density.mean() * 60 * 40 == pytest.approx(sum(row["current_x"] for row in rows))
    assert density.shape[1] / density.shape[0] == pytest.approx(1.5, rel=0.01)
    for far_end, boundary in (density[0, -1], along_x), (density[-1, 0], along_y):
        assert far_end / density[0, 0] == pytest.approx(float(boundary == "periodic"), abs=0.05)


@pytest.mark.parametrize("keys, nanometres, boxes", [
    ("size: [8, 12], size_y: 5, boundary_x: electrodes", 1,
     [(0, 8, -0.5, 4.5), (0, 12, -0.5, 4.5)]),
    ("sites: random, size: 8, size_y: [4, 12], boundary_y: open", 10,
     [(0, 8, 0, 4), (0, 8, 0, 12)]),
    ("sites: random, size: [5, 6], dimensions: 3, size_z: 3", 10, [(0, 5, 0, 5), (0, 6, 0, 6)])])
def test_maps_show_the_box(eglass, build_dir, keys, nanometres, boxes):
    units = "units: {density: %g, dielectric_constant: 10}" % (1e18 if "size_z" in keys else 1e12)
    path = eglass.run(f"model: {{{keys}}}\ntemperature: 0.2\n{units if nanometres > 1 else ''}\n"
                      "protocol: [evolve: {name: s, time: 100, maps: true}]")
    drawn = figures(build_dir, path, "s", ["current-map", "occupation-map", "activity-map"])
    assert len(drawn) == 3
    for figure in drawn.values():
        panels = [axes for axes in figure.axes if axes.get_label() != "<colorbar>"]
        for axes, box in zip(panels, boxes, strict=True):
            plate = box[1] / 40 if "electrodes" in keys else 0
            assert [*axes.get_xlim(), *axes.get_ylim()] == pytest.approx(
                nanometres * (np.array(box) + [-plate, plate, 0, 0]))
            assert len(axes.patches) == (2 if plate else 0)


def test_odd_names_and_an_unfinished_file(build_dir, tmp_path):
    names = ["=a $x^$ 'b'", '=a $x^$ "b"']
    path = write(tmp_path / "my $run_{.h5", (1, 2, 1, 1),
                 {name: stage([1], dos=np.abs(BINS)) for name in names}, done=[[[1]], [[0]]])
    done = launch(build_dir / "eglass-plot", path, path, "--kind", "dos")
    pictures = [Path(line) for line in done.stdout.splitlines()]
    assert len(set(pictures)) == 2 and "1 of 2 tasks" in done.stderr
    for picture in pictures:
        assert picture.parent == tmp_path / "my $run_{-plots"
        assert picture.read_bytes().startswith(b"\x89PNG")


def test_starts_installed_with_another_python_first(source_dir, build_dir, rich, tmp_path):
    if not sys.executable.startswith("/usr/bin/python3"):
        pytest.skip("needs the system's Python to have matplotlib")
    shutil.copytree(source_dir / "src/python/eglass", tmp_path / "lib/eglass/python/eglass")
    (tmp_path / "bin").mkdir()
    script = shutil.copy(source_dir / "tools/eglass-plot", tmp_path / "bin")
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path / "bare"], check=True)
    bare = str(tmp_path / "bare/bin")
    assert "--program" in launch(script, rich, path=bare, status=2).stderr
    (tmp_path / "bin/eglass").symlink_to(build_dir / "eglass")
    launch(script, rich, "--stage=s", "--kind=hop-lengths", "--format=PDF", "-o", tmp_path,
           path=bare)
    assert (tmp_path / "s-hop-lengths.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("options, cause", [
    (["missing.h5"], "missing.h5"), (["--stage", "t"], "no results of a stage named 't'"),
    (["--stage", "warm", "--kind", "overlap"], "nothing for these figures"),
    (["--kind", "dos", "-o", "/dev/null/x"], "cannot write")])
def test_bad_input(build_dir, rich, monkeypatch, capsys, options, cause):
    monkeypatch.setattr(sys, "argv", ["eglass-plot", str(rich), *options])
    assert main.main([build_dir]) == 2
    assert cause in capsys.readouterr().err
