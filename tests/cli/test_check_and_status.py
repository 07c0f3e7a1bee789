import re

import h5py
import pytest
from studies import ENDLESS, GRID


def fields(output):
    return dict(re.findall(r"^([^:\n]+): +(.*)$", output, re.MULTILINE))


@pytest.mark.parametrize("bins", [20, 5000])
def test_check_predicts_the_tasks_and_the_file(eglass, bins):
    path = eglass.run(GRID, "--set", f"dos.bins={bins}")
    found = fields(eglass("check", "study.yaml", "--no-timing", "--set", f"dos.bins={bins}").stdout)
    assert found["tasks"].startswith("48 ")
    number, unit = found["file size"].split()
    size = float(number) * {"kB": 1e3, "MB": 1e6}[unit]
    assert size == pytest.approx(path.stat().st_size, rel=0.15)


def test_check_times_a_run_that_it_could_never_finish(eglass):
    (eglass.directory / "study.yaml").write_text(ENDLESS)
    found = fields(eglass("check", "study.yaml").stdout)
    # 2.6e14 site-lifetimes: no processor takes under 10 ps or over 1 ms for each.
    assert 0.7 < float(found["core-hours"].split()[0]) < 7e7
    assert [path.name for path in eglass.directory.iterdir()] == ["study.yaml"]


def test_status_counts_the_marks(eglass):
    path = eglass.run(GRID)
    assert fields(eglass("status", path).stdout)["state"] == "complete"
    with h5py.File(path, "r+") as file:
        file["done"][2, 1, 0] = 0
    found = fields(eglass("status", path).stdout)
    assert found["state"].startswith("unfinished")
    assert (found["tasks"], found["done"], found["left"]) == ("48", "45", "3")
    assert (found["point 1"], found["point 2"]) == ("12 of 12 done", "9 of 12 done")
