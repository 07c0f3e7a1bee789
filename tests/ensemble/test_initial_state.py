"""Starting from the occupations that an earlier run saved."""

import shutil

import ensemble_probe as probe
import h5py
import numpy as np
import pytest
from studies import GRID

# Injecting nothing records the state that the task began with.
FOLLOWER = """
model: {size: [6, 8]}
temperature: [0.2, 0.3]
ensemble: {samples: 2, starts: 2}
initial_state: {file: source.h5, stage: warm}
protocol:
  - inject: {name: begun, count: 0, save_state: true}
"""


@pytest.fixture(scope="module")
def shared_source(module_eglass):
    return module_eglass.run(GRID, name="source")


@pytest.fixture
def source(eglass, shared_source):
    (eglass.directory / "study.yaml").write_text(FOLLOWER)
    return shutil.copy(shared_source, eglass.directory)


def test_each_task_starts_from_its_matching_point(eglass, source):
    config = FOLLOWER.replace("[0.2, 0.3]", "[0.3, 0.2]\nfield: 0.001")
    begun = probe.contents(eglass.run(config, ranks=2))["begun/occupation"]
    np.testing.assert_array_equal(begun, probe.contents(source)["warm/occupation"][[1, 0, 3, 2]])


def test_the_only_compatible_point_serves_all(eglass):
    saved = probe.contents(eglass.run(GRID, "--set", "temperature=0.5", name="source"))
    config = FOLLOWER.replace("protocol:", "protocol:\n  - branch: {replicas: 1}")
    begun = probe.contents(eglass.run(config))["begun/occupation"]
    np.testing.assert_array_equal(begun, saved["warm/occupation"][[0, 0, 1, 1]])


@pytest.mark.parametrize(
    "change, cause",
    [
        ("seed=2", "its seed is 1, not 2"),
        ("model.size=7", "model.size"),
        ("model.disorder=0.5", "model.disorder"),
        ("model.sites=random", "model.sites"),
        ("model.filling=0.25", "it has 18 electrons, but model.filling gives 9"),
        ("temperature=0.25", "2 of its points fit point 0, and none has its temperature"),
        ("ensemble.starts=3", "it has 2 samples and 2 starts"),
        ("initial_state.stage=relaxation", "each start has 3 replicas"),
        ("initial_state.stage=cold", "no stage of that name"),
        ("initial_state.file=absent.h5", "No such file"),
    ],
)
def test_an_unsuitable_source_is_refused(eglass, source, change, cause):
    for command in ("check", "run"):
        assert cause in eglass(command, "study.yaml", "--set", change, status=2).stderr
    assert not list(eglass.directory.glob("study.h5*"))


def test_an_unfinished_source_is_refused(eglass, source):
    with h5py.File(source, "r+") as file:
        file["done"][1, 0, 1] = 0
    message = eglass("run", "study.yaml", status=2).stderr
    assert "point 1, sample 0, start 1 is not finished" in message


def test_the_source_is_never_the_output(eglass, source):
    message = eglass("run", "study.yaml", "-o", source, "--overwrite", status=2).stderr
    assert "it is the file of initial_state" in message


def test_a_resume_notices_a_changed_source_and_survives_a_lost_one(eglass, source):
    saved = probe.contents(source)["warm/occupation"]
    eglass("run", "study.yaml", "--set", "ensemble.starts=1")
    eglass("run", "study.yaml", "--wall-time", "0.001s", status=3)
    eglass.run(GRID.replace("sweeps: 50", "sweeps: 60"), "--overwrite", name="source")
    assert "has changed since" in eglass("run", "study.yaml", status=2).stderr
    (eglass.directory / "source.h5").unlink()
    assert "is gone" in eglass("run", "study.yaml").stderr
    begun = probe.contents(eglass.directory / "study.h5")["begun/occupation"]
    np.testing.assert_array_equal(begun, saved)
