"""Runs the benchmark's programs and prints the tables. Start it through tools/benchmark."""

import argparse
import statistics
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterable, Mapping, Sequence

Workload = dict[str, Any]
Figures = dict[str, float]

WARM: Workload = {"model": "lattice", "L": 100, "A": 1, "T": 0.1, "field": 0.01, "sweeps": 200}
COLD: Workload = {**WARM, "L": 70, "T": 0.04, "field": 0.004, "sweeps": 1000}
RANDOM: Workload = {**COLD, "model": "random", "A": 0, "sweeps": 500}
LARGE: Workload = {**WARM, "L": 300, "sweeps": 20}


@dataclass
class Bench:
    programs: Path
    rounds: int
    target: str = ""

    def once(self, program: str, workload: Workload) -> Figures:
        command = [str(self.programs / program), *(f"{k}={v}" for k, v in workload.items())]
        output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
        figures = dict(word.split("=") for word in output.split())
        self.target = figures.pop("target", self.target)
        return {key: float(value) for key, value in figures.items()}

    def in_turns(self, *runs: tuple[str, Workload]) -> list[Figures]:
        """The median figures of each run. Taking turns spreads the machine's moods evenly."""
        rounds = [[self.once(*run) for run in runs] for _ in range(self.rounds)]
        return [{key: statistics.median(figures[key] for figures in repeats) for key in repeats[0]}
                for repeats in zip(*rounds)]

    def engine(self, *workloads: Workload) -> list[Figures]:
        return self.in_turns(*(("eglass_benchmark", workload) for workload in workloads))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    for row in header, ["---"] * len(header):
        print("|", " | ".join(row), "|")
    for cells in rows:
        print("|", " | ".join(str(cell) for cell in cells), "|", flush=True)


def microseconds(figures: Figures) -> str:
    return f"{figures['ns_per_hop'] / 1000:.2f}"


def speed(bench: Bench) -> None:
    """Both programs warm up for the same time; each is then timed for about two seconds."""
    def row(name: str, workload: Workload, warm: float, slow: float, fast: float) -> list[str]:
        baseline, engine = bench.in_turns(
            ("eglass_baseline", {**workload, "warm": warm, "time": slow}),
            ("eglass_benchmark", {**workload, "warm": warm, "time": fast}))
        rates = baseline["time_per_second"], engine["time_per_second"]
        return [name, *(f"{rate:,.0f}" for rate in rates), microseconds(engine),
                f"{rates[1] / rates[0]:.1f}×"]

    print_table(["workload", "baseline: time/s", "eglass: time/s", "µs/hop", "ratio"],
                (row(*case) for case in [("warm lattice", WARM, 1e3, 3e3, 5e4),
                                         ("cold lattice", COLD, 5e3, 8e3, 3e5),
                                         ("random sites", RANDOM, 300, 300, 3e4),
                                         ("large lattice", LARGE, 100, 80, 3e3)]))


def models(bench: Bench) -> None:
    def row(name: str, changes: Workload) -> list[str]:
        workload = {**WARM, "warm": 300, "time": 4e3, **changes}
        fast, direct = bench.engine(workload, {**workload, "engine": "direct"})
        return [name, f"{fast['time_per_second']:,.0f}", microseconds(fast), microseconds(direct)]

    cubic: Workload = {"dimensions": 3, "L": 22, "time": 1500}
    cases: dict[str, Workload] = {
        "lattice": {},
        "compound": {"model": "random", "time": 1500},
        "cubic lattice": cubic,
        "random sites in 3D": {**cubic, "model": "random", "A": 0, "time": 400},
        "lattice, gate at d = 5": {"gate": 5},
        "lattice, no interaction": {"interaction": "none"},
        "lattice, gaussian disorder": {"distribution": "gaussian"}}
    print_table(["model", "time/s", "µs/hop", "direct: µs/hop"],
                (row(*case) for case in cases.items()))


def size(bench: Bench, plot: Path | None) -> None:
    series = {"lattice, T = 0.1": ({**WARM, "sweeps": 20}, 0.0063, [16, 32, 100, 300, 1000]),
              "random sites, T = 0.04": (RANDOM, 0.018, [16, 32, 70, 150, 317])}
    curves: dict[str, list[tuple[float, float, float]]] = {name: [] for name in series}

    def rows() -> Iterable[list[str]]:
        for name, (base, hop_rate, sides) in series.items():
            workloads = [{**base, "L": side, "warm": 100, "time": 1.5e6 / (hop_rate * side**2)}
                         for side in sides]
            for workload, fast in zip(workloads, bench.engine(*workloads)):
                sites = workload["L"] ** 2
                hops = min(2e5, 2e9 / sites)
                direct = bench.once("eglass_benchmark", {
                    **workload, "engine": "direct", "sweeps": min(base["sweeps"], 2e6 / sites),
                    "warm": 0, "time": hops / (hop_rate * sites)})
                curves[name].append((sites, fast["ns_per_hop"] / 1000, direct["ns_per_hop"] / 1000))
                yield [name, f"{sites:,}", microseconds(fast), microseconds(direct),
                       *(f"{fast[key]:.2g}" for key in ("setup", "thermalize", "inject", "check")),
                       f"{fast['megabytes']:.0f}"]

    print_table(["model", "N", "µs/hop", "direct: µs/hop", "set-up: s", "sweeps: s", "inject: s",
                 "check: s", "MB"], rows())
    if plot:
        draw_size(curves, plot)


def draw_size(curves: Mapping[str, Sequence[tuple[float, ...]]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6, 4), layout="constrained")
    axes = figure.subplots()
    for index, (name, points) in enumerate(curves.items()):
        sites, fast, direct = zip(*points)
        axes.loglog(sites, fast, "o-", color=f"C{index}", label=name)
        axes.loglog(sites, direct, "s--", color=f"C{index}", mfc="none", label="its direct update")
    axes.set(xlabel="sites N", ylabel="CPU time per hop (µs)")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=110)


def choice(bench: Bench) -> None:
    """The automatic engine's time over the direct one's. Both make the very same hops."""
    temperatures = [0.01, 0.04, 0.1, 0.3, 1]

    def ratio(base: Workload, side: int, temperature: float) -> str:
        workload = {**base, "L": side, "T": temperature, "field": temperature / 10, "sweeps": 100,
                    "warm": 20}
        trial = bench.once("eglass_benchmark", {**workload, "time": 2e5 / side**2})
        workload["time"] = 0.15 * trial["time_per_second"]
        fast, direct = bench.engine(workload, {**workload, "engine": "direct"})
        return f"{fast['seconds'] / direct['seconds']:.2f}"

    print_table(["model", "L", *(f"T = {temperature}" for temperature in temperatures)],
                ([name, side, *(ratio(base, side, temperature) for temperature in temperatures)]
                 for name, base in [("lattice", WARM), ("random sites", RANDOM)]
                 for side in [8, 24, 32, 40, 48, 64]))


def algorithms(bench: Bench) -> None:
    def cost(side: int, changes: Workload, hops: float) -> str:
        workload = {**WARM, "L": side, "max_hop": side, "warm": 0,
                    "time": hops / (0.0063 * side**2), **changes}
        return microseconds(bench.engine(workload)[0])

    print_table(["N", "rejection-free", "uniform pairs", "mixed, direct", "mixed, automatic"],
                ([side**2, cost(side, {"algorithm": "rejection_free"}, 30 + 1e8 / side**4),
                  cost(side, {"algorithm": "uniform_pairs"}, 3e5 / side**2),
                  cost(side, {"engine": "direct"}, 2e5), cost(side, {}, 2e5)]
                 for side in [8, 16, 32, 64]))


def main() -> None:
    parser = argparse.ArgumentParser(prog="tools/benchmark")
    parser.add_argument("--programs", type=Path, required=True)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--plot", type=Path)
    parser.add_argument("tables", nargs="*", default="speed",
                        choices=["speed", "models", "size", "choice", "algorithms"])
    options = parser.parse_args()
    bench = Bench(options.programs, options.rounds)
    tables = {"speed": speed, "models": models, "size": lambda b: size(b, options.plot),
              "choice": choice, "algorithms": algorithms}
    for name in [options.tables] if isinstance(options.tables, str) else options.tables:
        tables[name](bench)
        print(f"\nOne core, {bench.target}, median of {bench.rounds}.\n")


if __name__ == "__main__":
    main()
