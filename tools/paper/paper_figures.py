"""Makes the products of paper_plan, by eglass-plot, `eglass summary` and paper_findings.py."""

from __future__ import annotations

import csv
import importlib.util
import io
import itertools
import json
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from paper_plan import WHOLE, Finding, Picture, Product, Table, Window

PLOTTER = Path(__file__).resolve().parents[2] / "src/python/eglass-plot"
FINDER = Path(__file__).resolve().with_name("paper_findings.py")


class Failure(Exception):
    """A picture or a table could not be made."""


def output_of(name: str, *command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    if done.returncode != 0:
        raise Failure(f"{name}: {done.stderr.strip()}")
    for note in done.stderr.splitlines():
        print(f"{name}: {note}", file=sys.stderr)
    return done.stdout


@dataclass
class Studio:
    program: Path
    results: Path
    figures: Path

    def make(self, product: Product) -> list[Path]:
        self.figures.mkdir(parents=True, exist_ok=True)
        if isinstance(product, Finding):
            return self.find(product)
        return self.draw(product) if isinstance(product, Picture) else [self.tabulate(product)]

    def result(self, experiment: str) -> Path:
        return self.results / f"{experiment}.h5"

    def times(self, experiment: str, stage: str, window: Window) -> dict[str, str]:
        """The values of --from and --to."""
        if window == WHOLE:
            return {}
        outline = json.loads(output_of(experiment, self.program, "summary", self.result(experiment),
                                       f"--stage={stage}", "--format=json"))
        end = next(entry["time"][-1] for entry in outline["stages"] if entry["name"] == stage)
        return {"from": repr(window[0] * end), "to": repr(window[1] * end)}

    def draw(self, picture: Picture) -> list[Path]:
        kinds = picture.kinds.split()
        times = self.times(picture.experiments[0], picture.stage, picture.window)
        paths = [self.figures / f"{picture.name}-{kind}.png" for kind in kinds]
        with tempfile.TemporaryDirectory() as scratch:
            output_of(picture.name, PLOTTER, *map(self.result, picture.experiments),
                      f"--program={self.program}", f"--output={scratch}",
                      f"--stage={picture.stage}", *(f"--kind={kind}" for kind in kinds),
                      *picture.options.split(), *(f"--{key}={t}" for key, t in times.items()))
            for kind, path in zip(kinds, paths):
                drawn = Path(scratch) / f"{picture.stage}-{kind}.png"
                if not drawn.exists():
                    raise Failure(f"{picture.name}: the results hold nothing for a {kind} plot")
                shutil.copyfile(drawn, path)
        return paths

    def tabulate(self, table: Table) -> Path:
        rows = []
        for experiment, stage, window in itertools.product(table.experiments, table.stages.split(),
                                                           table.windows):
            times = self.times(experiment, stage, window)
            text = output_of(table.name, self.program, "summary", self.result(experiment),
                             f"--{table.report}={stage}", "--format=csv", *table.options.split(),
                             *(f"--{key}={t}" for key, t in times.items()))
            rows += [{"experiment": experiment, **times, **row}
                     for row in csv.DictReader(io.StringIO(text))]
        if not rows:
            raise Failure(f"{table.name}: no finished task to tabulate")
        path = table.path(self.results, self.figures)
        with path.open("w", encoding="utf-8", newline="") as file:
            columns = list(dict.fromkeys(column for row in rows for column in row))
            writer = csv.DictWriter(file, columns, restval="nan", lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)
        return path

    def find(self, finding: Finding) -> list[Path]:
        # Only the system's Python sees the system's packages, and another may be first on PATH.
        python = sys.executable if importlib.util.find_spec("scipy") else "/usr/bin/python3"
        tables = [table.path(self.results, self.figures) for table in finding.tables]
        for path in tables:
            if not path.exists():
                raise Failure(f"{finding.name}: the table {path} is missing")
        made = output_of(finding.name, python, FINDER, self.figures / finding.name, *tables)
        return [Path(line) for line in made.splitlines()]
