"""What tools/reproduce-paper runs, and what it makes of the results."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Union

Window = tuple[float, float]  # Fractions of the stage's duration.
WHOLE: Window = (0, 1)


@dataclass(frozen=True)
class Experiment:
    """A config in configs/paper, and the overrides that shrink it."""

    most_ranks: int  # More would find no task.
    quick: str
    tiny: str


@dataclass(frozen=True)
class Picture:
    """One call of eglass-plot, which writes NAME-KIND.png for each kind."""

    name: str
    experiments: tuple[str, ...]
    stage: str
    kinds: str
    options: str = ""
    window: Window = WHOLE


@dataclass(frozen=True)
class Table:
    """NAME.csv: the rows of `eglass summary --REPORT` for each experiment, stage and window."""

    name: str
    experiments: tuple[str, ...]
    stages: str
    report: str
    options: str = ""
    windows: tuple[Window, ...] = (WHOLE,)
    bulky: bool = False  # Only a finding reads it, so it stays with the results.

    def path(self, results: Path, figures: Path) -> Path:
        return (results if self.bulky else figures) / f"{self.name}.csv"


@dataclass(frozen=True)
class Finding:
    """What `eglass summary` does not give: paper_findings.py computes it from these tables."""

    name: str
    tables: tuple[Table, ...]

    @property
    def experiments(self) -> tuple[str, ...]:
        return tuple(name for table in self.tables for name in table.experiments)


Product = Union[Picture, Table, Finding]

STEPS = (1, 2, 3, 4)  # The temperatures of a lifetime's config, as its stages are numbered.
HOPPING = Experiment(
    28,
    "model.size=40 temperature=[0.05,0.07,0.1,0.14,0.2] ensemble.samples=3 protocol.0.sweeps=1000 "
    "protocol.1.time=1e4 protocol.steady.time=4e5",
    "model.size=10 temperature=[0.1,0.14,0.2,0.25] ensemble.samples=2 protocol.0.sweeps=100 "
    "protocol.1.time=500 protocol.steady.time=4e4 protocol.steady.points=40")
GAP = Experiment(
    5,
    "model.size=30 protocol.0.time=5e4 protocol.kinetic.time=1e5 protocol.2.sweeps=2000 "
    "protocol.3.sweeps=1e4 protocol.memory.time=1e5",
    "model.size=16 protocol.0.time=1e3 protocol.kinetic.time=4e3 protocol.2.sweeps=100 "
    "protocol.3.sweeps=400 protocol.memory.time=1e3")
SIZES = ("gap-size-50", "gap-size-40", "gap-size-30")  # The largest first.
SMALLER_GAP = Experiment(
    8,
    "ensemble.starts=3 protocol.0.time=5e4 protocol.kinetic.time=1e5 protocol.2.sweeps=1000 "
    "protocol.3.sweeps=5000",
    "model.size=16 ensemble.starts=3 protocol.0.time=1e3 protocol.kinetic.time=4e3 "
    "protocol.2.sweeps=100 protocol.3.sweeps=400")
LIFETIME = Experiment(
    60,
    "model.size=14 ensemble.samples=6 "
    + " ".join(f"protocol.ladder-{k}.sweeps=5000 protocol.memory-{k}.time={k}e5" for k in STEPS),
    "model.size=8 ensemble.samples=3 "
    + " ".join(f"protocol.ladder-{k}.sweeps=200 protocol.memory-{k}.time=1e4" for k in STEPS))
QUICK_STARTS = "model.size=30 protocol.0.time=5e4 protocol.steady.time="
TINY_STARTS = "model.size=16 ensemble.starts=3 protocol.0.time=2e3 protocol.steady.time=4e4"

EXPERIMENTS = {
    "injection": Experiment(
        2000, "protocol.2.replicas=100",
        "model.size=30 protocol.0.sweeps=100 protocol.2.replicas=8 protocol.relaxation.time=600"),
    "injection-a0.2": Experiment(
        1000, "protocol.2.replicas=50",
        "model.size=30 protocol.0.sweeps=100 protocol.2.replicas=8 protocol.relaxation.time=2e7"),
    "injection-large": Experiment(
        40, "model.size=200 protocol.2.replicas=10 protocol.relaxation.time=750",
        "model.size=30 protocol.0.sweeps=100 protocol.2.replicas=4"),
    "hopping-lattice": HOPPING,
    "hopping-random": HOPPING,
    "gap-lattice": GAP,
    "gap-random": GAP,
    "gap-equilibrium": Experiment(
        8, "model.size=30 ensemble.starts=3 protocol.0.sweeps=2000 protocol.1.sweeps=2e4",
        "model.size=16 ensemble.starts=3 protocol.0.sweeps=100 protocol.1.sweeps=400"),
    **dict.fromkeys(SIZES, SMALLER_GAP),
    "gap-small": Experiment(
        16, "model.size=16 protocol.0.sweeps=2000 protocol.1.sweeps=1e4",
        "model.size=16 temperature=0.06 ensemble.samples=3 protocol.0.sweeps=100 "
        "protocol.1.sweeps=400"),
    "lifetime-lattice": LIFETIME,
    "lifetime-random": replace(LIFETIME, most_ranks=20),
    "aging-lattice": Experiment(1, "model.size=30 protocol.0.time=5e4 protocol.steady.time=4e6",
                                "model.size=16 protocol.0.time=1e3 protocol.steady.time=4e4"),
    "starts-lattice": Experiment(5, QUICK_STARTS + "2e6", TINY_STARTS),
    "starts-random": Experiment(8, QUICK_STARTS + "5e5", TINY_STARTS),
    "starts-samples": Experiment(20, QUICK_STARTS + "1e5 ensemble.samples=3",
                                 TINY_STARTS + " ensemble.samples=3"),
    "starts-compound": Experiment(8, QUICK_STARTS + "4e5", TINY_STARTS),
    "aging-long": Experiment(
        1, "model.size=30 protocol.aging.time=3e6 protocol.aging.first=2e3",
        "model.size=10 protocol.0.time=100 protocol.aging.time=2e5 protocol.aging.first=100"),
    "aging-starts": Experiment(
        8, "model.size=30 protocol.aging.time=2e5 protocol.aging.first=2e3",
        "model.size=10 protocol.0.time=100 protocol.aging.time=1e4 protocol.aging.first=100"),
}

WARM = ("injection",)
LARGE = ("injection-large",)
BOTH_LENGTHS = ("injection", "injection-a0.2")
SCANS = ("hopping-lattice", "hopping-random")
GAPS = ("gap-lattice", "gap-random")
LATTICE, RANDOM, COMPOUND = ("starts-lattice",), ("starts-random",), ("starts-compound",)
SAMPLES = ("starts-samples",)
SMALL, EQUILIBRIUM = ("gap-small",), ("gap-equilibrium",)
LIFETIMES = ("lifetime-lattice", "lifetime-random")
LADDERS, MEMORIES = (" ".join(f"{stage}-{k}" for k in STEPS) for stage in ("ladder", "memory"))
AGING = ("aging-long", "aging-starts")
HALVES = ((0, 0.5), (0.5, 1))
LATE_LAW = (0.027, 0.093)  # sigma0 t from 1.5, where the curves of figure 1 meet, to L / (8 pi^2).

# Energy, conductivity and gap are panels of one picture.
INJECTION: list[Product] = [
    Picture("figure-1-3", WARM, "relaxation", "relaxation"),
    Table("figure-1-3-curve", WARM, "relaxation", "relaxation", "--curve"),
    Table("figure-1-3-fit", WARM, "relaxation", "relaxation")]

RUNGS = Table("figure-6-rungs", GAPS + EQUILIBRIUM + SIZES + SMALL, "thermodynamic", "rungs")
STARTS = Table("figure-7-starts", COMPOUND + RANDOM, "steady", "stage", "--by=start")
SAMPLES_STARTS = Table("figure-7-samples-starts", SAMPLES, "steady", "stage", "--by=start")
RANDOM_HALVES = Table("figure-7-halves", RANDOM, "steady", "stage", "--by=start", windows=HALVES)

BESIDE_THE_STARTS = Finding("figure-6-equilibrium", (
    RUNGS, Table("figure-6-starts", GAPS + SIZES, "kinetic", "spread", "--curve"),
    Table("dos-of-starts", GAPS + SIZES, "kinetic", "dos", "--by=start", bulky=True),
    Table("dos-of-ladders", GAPS[:1] + EQUILIBRIUM + SIZES, "thermodynamic", "dos", bulky=True)))
CURVATURE = Finding("figure-6-curvature", (
    RUNGS,
    Table("dos-by-start", GAPS[1:] + EQUILIBRIUM + SIZES, "thermodynamic", "rungs",
          "--curve --by=start", bulky=True),
    Table("dos-by-sample", SMALL, "thermodynamic", "rungs", "--curve --by=sample", bulky=True)))
POOLED = Finding("figure-7-8-pooled", (
    STARTS, SAMPLES_STARTS, Table("figure-7-spread", COMPOUND + RANDOM, "steady", "spread"),
    Table("figure-7-samples-spread", SAMPLES, "steady", "spread")))
FIELD = Finding("figure-7-field", (STARTS, SAMPLES_STARTS))
QUENCH = Finding("quench", (
    RUNGS, Table("figure-6-means", GAPS + SIZES, "kinetic", "stage"), RANDOM_HALVES,
    Table("quench-lattice-halves", ("aging-lattice",), "steady", "stage", "--by=start",
          windows=HALVES)))
LIFETIME_AGAINST_T = Finding("lifetime", (
    Table("lifetime-rungs", LIFETIMES, LADDERS, "rungs"),
    Table("memory-by-sample", LIFETIMES, MEMORIES, "series", "--by=sample", bulky=True),
    Table("maps-by-sample", LIFETIMES[:1], LADDERS, "maps", bulky=True),
    RUNGS,
    Table("memory-by-start", GAPS, "memory", "series", "--by=start", bulky=True),
    Table("maps-of-one-sample", GAPS[:1], "thermodynamic", "maps", bulky=True)))

# In the order of their cost, so that a run that is cut short has made the most figures.
FIGURES: dict[str, list[Product]] = {
    "1": INJECTION,
    "3": INJECTION,
    "large": [Picture("large", LARGE, "relaxation", "relaxation", window=LATE_LAW),
              Table("large-fit", LARGE, "relaxation", "relaxation", windows=(LATE_LAW,)),
              Table("large-curve", LARGE, "relaxation", "relaxation", "--curve")],
    "2": [Picture("figure-2", BOTH_LENGTHS, "relaxation", "relaxation", "--point=0"),
          Table("figure-2-fit", BOTH_LENGTHS, "relaxation", "relaxation", "--point=0"),
          Table("figure-2-curve", BOTH_LENGTHS, "relaxation", "relaxation", "--point=0 --curve")],
    "6": [Picture("figure-6", GAPS, "kinetic", "dos-by-start gap"),
          Table("figure-6-gap", GAPS, "kinetic", "gap"),
          Table("figure-6-gap-thermodynamic", GAPS + EQUILIBRIUM + SIZES, "thermodynamic", "gap"),
          Table("figure-6-curve", GAPS, "kinetic", "gap", "--curve"),
          Table("figure-6-spread", GAPS + SIZES, "kinetic", "spread"),
          Picture("figure-6-random", EQUILIBRIUM, "thermodynamic", "rung-dos"),
          BESIDE_THE_STARTS, CURVATURE],
    "4": [Picture("figure-4", LATTICE, "steady", "running-mean spread"),
          Table("figure-4-starts", LATTICE, "steady", "stage", "--by=start"),
          Table("figure-4-spread", LATTICE, "steady", "spread"),
          Table("figure-4-overlap", LATTICE, "steady", "overlap")],
    "5": [Picture("figure-5", SCANS, "steady", "hopping-law"),
          Table("figure-5-means", SCANS, "steady", "stage"),
          Table("figure-5-fit", SCANS, "steady", "hopping-law")],
    "lifetime": [LIFETIME_AGAINST_T],
    "aging": [Picture("drift", AGING, "aging", "aging aging-spread"),
              Picture("drift", AGING[:1], "aging", "correlation"),
              Table("drift-fit", AGING, "aging", "aging"),
              Table("drift-fit-late", AGING[:1], "aging", "aging", windows=((0.01, 1),)),
              Table("drift-curve", AGING, "aging", "aging", "--curve")],
    "7": [Picture("figure-7-compound", COMPOUND, "steady", "running-mean spread"),
          Picture("figure-7-random", RANDOM, "steady",
                  "running-mean spread correlation aging aging-spread"),
          Table("figure-7-means", COMPOUND + RANDOM, "steady", "stage"),
          RANDOM_HALVES,
          Table("figure-7-overlap", COMPOUND + RANDOM, "steady", "overlap"),
          Table("figure-7-aging-fit", RANDOM, "steady", "aging"),
          Table("figure-7-aging-fit-late", RANDOM, "steady", "aging", windows=((1 / 32, 1),)),
          Table("figure-7-aging-curve", RANDOM, "steady", "aging", "--curve"),
          Picture("figure-7-samples", SAMPLES, "steady", "running-mean"),
          Table("figure-7-samples-aging-curve", SAMPLES, "steady", "aging", "--curve --sample=0"),
          POOLED, FIELD],
    "8": [Picture("figure-8", RANDOM, "steady", "energy-correlation"),
          Table("figure-8-fit", RANDOM, "steady", "energy-correlation"),
          Table("figure-8-curve", RANDOM, "steady", "energy-correlation", "--curve"), POOLED],
    "quench": [QUENCH],
}


def with_tables(products: list[Product]) -> list[Product]:
    return [part for product in products
            for part in (*(product.tables if isinstance(product, Finding) else ()), product)]


def products_of(names: list[str]) -> list[Product]:
    """Those of the figures named, and those that need no experiment but the ones named."""
    return list(dict.fromkeys(
        product for figure, products in FIGURES.items() for product in with_tables(products)
        if figure in names or set(product.experiments) <= set(names)))


def experiments_of(names: list[str]) -> list[str]:
    """Each once: the ones named, and then the figures' in the order of first need."""
    needed = (name for product in products_of(names) for name in product.experiments)
    return list(dict.fromkeys([*(name for name in names if name in EXPERIMENTS), *needed]))
