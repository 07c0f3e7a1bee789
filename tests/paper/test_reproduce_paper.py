"""tools/reproduce-paper, at its tiny size. EGLASS_LONG_TESTS=1 adds its SLURM form."""

import csv
import os
import subprocess
from pathlib import Path

import ensemble_probe as probe
import h5py
import pytest
from paper_plan import EXPERIMENTS

SOURCE = Path(__file__).resolve().parents[2]
SCRIPT = SOURCE / "tools" / "reproduce-paper"


def reproduce(directory, *arguments, status=0):
    done = subprocess.run([SCRIPT, "-o", directory, "--ranks=2", *arguments],
                          capture_output=True, text=True, timeout=900)
    assert done.returncode == status, done.stderr
    return done


def rows(path):
    with path.open() as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def tiny(tmp_path_factory):
    directory = tmp_path_factory.mktemp("paper") / "with a space"
    reproduce(directory, "--tiny")
    return directory


def test_every_config_runs_and_every_figure_is_made(tiny):
    configs = {path.stem for path in (SOURCE / "configs/paper").glob("*.yaml")}
    assert configs == set(EXPERIMENTS) == {path.stem for path in tiny.glob("*.h5")}
    for name in ("figure-1-3", "figure-2", *(f"figure-{k}" for k in range(4, 9)), "large", "drift"):
        pictures, tables = (list(tiny.glob(f"figures/{name}-*.{end}")) for end in ("png", "csv"))
        assert pictures and all(path.read_bytes().startswith(b"\x89PNG") for path in pictures)
        assert tables and all(rows(path) for path in tables)
    for name in ("figure-6-equilibrium", "figure-6-curvature", "figure-7-8-pooled",
                 "figure-7-field", "quench", "lifetime"):
        assert rows(tiny / "figures" / f"{name}.csv")


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_the_full_and_the_quick_config_are_valid(eglass, name):
    config = SOURCE / "configs/paper" / f"{name}.yaml"
    full = eglass("sites", config).stdout
    quick = eglass("sites", config, *(f"--set={item}" for item in EXPERIMENTS[name].quick.split()))
    assert 1 < quick.stdout.count("\n") <= full.count("\n")


@pytest.mark.parametrize("size", ["full", "quick", "tiny"])
@pytest.mark.parametrize("names", [
    ("gap-random", "gap-equilibrium", "starts-random", "starts-samples"),
    ("gap-lattice", "aging-lattice")])
def test_runs_whose_energies_are_compared_share_their_sample(eglass, names, size):
    def sites(name):
        overrides = getattr(EXPERIMENTS[name], size, "").split()
        return eglass("sites", SOURCE / "configs/paper" / f"{name}.yaml",
                      *(f"--set={item}" for item in overrides)).stdout

    assert len(set(map(sites, names))) == 1


def test_figure_2_compares_the_two_lengths_at_one_temperature(tiny):
    fits = rows(tiny / "figures/figure-2-fit.csv")
    assert [(fit["experiment"], float(fit["temperature"])) for fit in fits] == [
        ("injection", 0.1), ("injection-a0.2", 0.1)]


def test_a_window_holds_its_part_of_the_stage(tiny):
    with h5py.File(tiny / "aging-long.h5") as result:
        time = result["aging/time"][:]
    late = rows(tiny / "figures/drift-fit-late.csv")[0]
    assert float(late["fit_to"]) == time[-1]
    assert float(late["fit_from"]) == pytest.approx(time[-1] / 100, rel=time[-1] / time[-2] - 1)


def test_the_halves_of_each_start_average_to_its_whole(tiny):
    wholes = [row for row in rows(tiny / "figures/figure-7-starts.csv")
              if row["experiment"] == "starts-random"]
    halves = rows(tiny / "figures/figure-7-halves.csv")
    assert len(halves) == 2 * len(wholes) == 6
    for whole in wholes:
        early, late = (float(row["energy"]) for row in halves if row["start"] == whole["start"])
        assert early != late
        assert (early + late) / 2 == pytest.approx(float(whole["energy"]), rel=1e-9)


def test_a_second_call_computes_nothing_and_another_size_is_refused(tiny, tmp_path):
    assert "to compute" not in reproduce(tiny, "--tiny", "8", f"--figures={tmp_path}").stderr
    assert rows(tmp_path / "figure-8-curve.csv") == rows(tiny / "figures/figure-8-curve.csv")
    assert {path.name[:8] for path in tmp_path.iterdir()} == {"figure-7", "figure-8"}
    assert "different study" in reproduce(tiny, "--quick", "8", status=2).stderr


def test_one_config_is_run_and_drawn_alone(tmp_path):
    reproduce(tmp_path, "--tiny", "aging-lattice")
    assert [path.name for path in tmp_path.glob("*.h5")] == ["aging-lattice.h5"]
    assert [path.name for path in tmp_path.glob("figures/*")] == ["quench-lattice-halves.csv"]


def test_sigterm_leaves_checkpoints(tmp_path):
    log = tmp_path / "log"
    with log.open("w") as stream, subprocess.Popen(
            [SCRIPT, "4", "-o", tmp_path, "--ranks=2"], stderr=stream) as process:
        try:
            # A progress line: before it, no task may have begun, and there is nothing to save.
            probe.wait_until(lambda: "tasks after" in log.read_text(), 120)
        finally:
            process.terminate()
    assert process.returncode == 3
    assert list(tmp_path.glob("starts-lattice.h5.checkpoints/*.checkpoint"))


def test_bad_requests(tmp_path):
    assert "no figure '9'" in reproduce(tmp_path, "9", status=2).stderr
    assert "cannot run" in reproduce(tmp_path, f"--program={tmp_path}", status=2).stderr
    complaints = reproduce(tmp_path, "8", "--draw-only", status=1).stderr
    assert "starts-random.h5" in complaints and "figure-7-starts.csv is missing" in complaints


@pytest.mark.skipif(not os.environ.get("EGLASS_LONG_TESTS") or os.geteuid() != 0,
                    reason="waits for SLURM's queue, and needs root")
def test_slurm_form(tmp_path):
    submit_and_wait = '"$@" && while [ -n "$(squeue --noheader)" ]; do sleep 1; done'
    subprocess.run([SOURCE / "tools/private-slurm", "sh", "-c", submit_and_wait, "sh", SCRIPT,
                    "--tiny", "2", "-o", tmp_path, "--ranks=2", "--slurm=--time=10"],
                   check=True, timeout=600)
    assert len(rows(tmp_path / "figures/figure-2-fit.csv")) == 2
    assert (tmp_path / "figures/figure-2-relaxation.png").exists()
