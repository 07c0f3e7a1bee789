"""A larger config, aimed at the file of a smaller one."""

import subprocess

import ensemble_probe as probe
import h5py
import pytest
from studies import GRID, LONG_TASKS, checkpoints


@pytest.fixture(scope="module")
def reference(module_eglass):
    return probe.contents(module_eglass.run(GRID))


@pytest.mark.parametrize(
    "larger, smaller, new_tasks",
    [
        ("samples: 2", "samples: 1", 24),
        ("starts: 2", "starts: 1", 24),
        ("replicas: 3", "replicas: 1", 32),
        ("[0.2, 0.3]", "0.3", 24),  # The old points move.
        ("[0.2, 0.3]", "[0.3, 0.2]", 0),
        ("[6, 8]", "6", 24),  # The site axis lengthens.
    ],
)
def test_growth_equals_a_fresh_run(eglass, reference, larger, smaller, new_tasks):
    path = eglass.run(GRID.replace(larger, smaller))
    (eglass.directory / "study.yaml").write_text(GRID)
    message = eglass("run", "study.yaml").stderr
    assert (f": {new_tasks} of 48 tasks to" if new_tasks else "already complete") in message
    assert probe.differences(probe.contents(path), reference) == []


def test_old_tasks_and_trunks_are_not_computed_again(eglass):
    path = eglass.run(GRID.replace("replicas: 3", "replicas: 2"))
    with h5py.File(path, "r+") as file:
        file["warm/energy"][...] = 7
        file["relaxation/energy"][...] = 7
    found = probe.contents(eglass.run(GRID))
    assert (found["warm/energy"] == 7).all()
    assert (found["relaxation/energy"][:, :, :, :2] == 7).all()
    assert (found["relaxation/energy"][:, :, :, 2] < 0).all()


def test_a_checkpoint_follows_its_point(eglass):
    path = eglass.run(LONG_TASKS, "--wall-time", "0.001s", status=3)
    (checkpoint,) = checkpoints(path)
    saved = checkpoint.read_bytes()
    larger = LONG_TASKS.replace("temperature: 0.3", "temperature: [0.1, 0.3]")
    eglass.run(larger, "--wall-time", "0.001s", status=3)
    assert checkpoint.read_bytes() == saved
    assert "damaged" not in eglass("run", "study.yaml").stderr
    fresh = eglass.run(larger, name="fresh")
    assert probe.differences(probe.contents(path), probe.contents(fresh)) == []


def test_other_changes_are_refused_by_key(eglass):
    path = eglass.run(GRID)
    before = path.read_bytes()
    changes = {"seed": 2, "dos.bins": 10, "ensemble.samples": 1, "temperature": 0.2}
    options = [f"--set={key}={value}" for key, value in changes.items()]
    message = eglass("run", "study.yaml", *options, status=2).stderr
    assert all(f"\n  {key}" in message for key in changes), message
    assert path.read_bytes() == before


def test_a_changed_site_table_is_refused(eglass):
    rows = [f"{x + 0.1 * y},{y},{0.1 * x}" for x in range(4) for y in range(4)]
    table = eglass.directory / "sites.csv"
    table.write_text("\n".join(["x,y,energy", *rows]))
    config = GRID.replace("{size: [6, 8]}", "{size: 4, sites: file, site_file: sites.csv}")
    eglass.run(config)
    eglass.run(config.replace("starts: 2", "starts: 3"))
    table.write_text("\n".join(["x,y,energy", "0,0,1e-9", *rows[1:]]))
    assert "site_file" in eglass("run", "study.yaml", status=2).stderr


def test_a_compressed_copy_is_unpacked_before_writing(eglass, reference):
    eglass.run(GRID, "--wall-time", "0.001s", name="plain", status=3)
    command = ["h5repack", "-f", "GZIP=1", "plain.h5", "study.h5"]
    subprocess.run(command, cwd=eglass.directory, check=True)
    path = eglass.run(GRID)
    assert probe.differences(probe.contents(path), reference) == []
    with h5py.File(path) as file:
        assert file["relaxation/dos"].compression is None
