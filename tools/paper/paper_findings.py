"""Usage: paper_findings.py DIRECTORY/NAME TABLE...

Computes the Finding NAME of paper_plan from its tables, writes it into the directory, and prints
the paths. The configs in configs/paper state each test.
"""

from __future__ import annotations

import itertools
import sys
from pathlib import Path
from typing import Any, Callable, Iterator

import numpy as np
import paper_drawings as drawings
import paper_statistics as estimators
import pandas as pd
from matplotlib.figure import Figure
from paper_plan import SIZES
from paper_statistics import Estimate, Starts

Row = dict[str, Any]
Files = dict[str, Any]  # What follows NAME in a file's name, and its rows or its figure.

REACHES = (0.1, 0.3)
PAPERS_STARTS, PAPERS_RANGE, PAPERS_NOISE, PAPERS_TIME = 8, 0.12, 0.01, 4e7
LEAST_RANGE = 0.1  # The paper's conclusions say 10 to 12%.
LADDER_OF = {"gap-random": "gap-equilibrium"}  # Longer than its own, on the same sample.
LEVELS = {"1/e": 1 / np.e, "1/10": 0.1}


def columns(name: str, estimate: Estimate) -> Row:
    return {name: estimate.value, f"{name}_error": estimate.error}


def bounds(name: str, resampled: np.ndarray) -> Row:
    return dict(zip((name, f"{name}_low", f"{name}_high"), estimators.interval(resampled)))


def by_member(table: pd.DataFrame, value: str, *axes: str) -> pd.DataFrame:
    """A row for each start if the table has them, else for each sample."""
    member = "start" if "start" in table else "sample"
    return table.pivot(index=member, columns=list(axes), values=value)


def verdict(rungs: pd.DataFrame, experiment: str, temperature: float) -> str:
    """That of the ladder whose coldest rung has this temperature."""
    own = rungs[(rungs.experiment == experiment) & (rungs.temperature == temperature)]
    return str(own.equilibrium.iloc[0])


def equilibrium_of(rungs: pd.DataFrame, experiment: str) -> pd.Series:
    own = rungs[rungs.experiment == LADDER_OF.get(experiment, experiment)]
    return own[own.rung == 0].iloc[0]


def less_equilibrium(mean: Estimate, settled: pd.Series, name: str) -> Estimate:
    return Estimate(mean.value - settled[name], np.hypot(mean.error, settled[f"{name}_error"]))


def beside_the_starts(rungs: pd.DataFrame, starts: pd.DataFrame, kinetic: pd.DataFrame,
                      tempered: pd.DataFrame) -> Files:
    rows = []
    for experiment, own in starts.groupby("experiment"):
        settled = equilibrium_of(rungs, experiment)
        mean = estimators.jackknife(own.fermi_dos.to_numpy())
        rows.append({"experiment": experiment, "least": own.fermi_dos.min(),
                     "greatest": own.fermi_dos.max(), **columns("fermi_dos", mean),
                     **columns("tempered", Estimate(settled.fermi_dos, settled.fermi_dos_error)),
                     **columns("excess", less_equilibrium(mean, settled, "fermi_dos")),
                     "equilibrium": settled.equilibrium})
    passed = [size for size in SIZES if equilibrium_of(rungs, size).equilibrium == "yes"]
    shown = ["gap-lattice", "gap-random", *passed[:1]]
    ladders = {name: equilibrium_of(rungs, name) for name in shown}
    return {".csv": rows, ".png": drawings.densities(kinetic, tempered, ladders)}


def curvature(rungs: pd.DataFrame, *spectra: pd.DataFrame) -> Files:
    rows = []
    ladders = [ladder for table in spectra for ladder in table.groupby("experiment")]
    for reach, (experiment, table) in itertools.product(REACHES, ladders):
        temperatures = table.rung_temperature.unique()
        dos = by_member(table, "dos", "rung_temperature", "site_energy").to_numpy()
        fits = estimators.curvature(table.site_energy.unique(),
                                    dos.reshape(len(dos), len(temperatures), -1), reach)
        rows += [{"experiment": experiment, "reach": reach, "temperature": temperature,
                  **columns("curvature", estimators.jackknife(fits[:, k])),
                  **columns("over_coldest", estimators.jackknife(
                      fits[:, [k, 0]], lambda pair: float(pair[0] / pair[1]))),
                  "members": len(fits), "equilibrium": verdict(rungs, experiment, temperatures[0])}
                 for k, temperature in enumerate(temperatures)]
    return {".csv": rows, ".png": drawings.curvature(pd.DataFrame(rows))}


def starts_of(means: pd.DataFrame, spreads: pd.DataFrame) -> Iterator[tuple[float, int, Starts]]:
    """Field, sample and starts, for the random sites without random energies."""
    spreads = spreads[spreads.quantity == "conductivity"]
    keys = ["experiment", "field", "sample"]
    rows = means[means.experiment != "starts-compound"].merge(spreads, on=keys)
    for (_, field, sample), own in rows.groupby(keys):
        yield field, sample, Starts((own.conductivity / own.conductivity.mean() - 1).to_numpy(),
                                    (own.energy - own.energy.mean()).to_numpy(),
                                    Estimate(own.noise.iloc[0], own.noise_error.iloc[0]))


def pooled(weak: pd.DataFrame, strong: pd.DataFrame, *spreads: pd.DataFrame) -> Files:
    found = list(starts_of(pd.concat([weak, strong]), pd.concat(spreads)))
    weak_noise = min(found, key=lambda entry: entry[0])[2].noise.value
    rows = []
    for chosen in (*sorted({field for field, _, _ in found}), "all"):
        groups = [starts for field, _, starts in found if chosen in (field, "all")]
        spread = estimators.TrueSpread(groups)
        correlation, chance, slope = estimators.rise_with_energy(groups)
        rows.append({
            "field": chosen, "starts": sum(group.freedom + 1 for group in groups),
            "p_of_noise_alone": estimators.chance_of_noise_alone(groups),
            **{f"true_spread{suffix}": spread.quantile(share) for suffix, share in
               [("", 0.5), *zip(("_low", "_high"), estimators.ONE_SIGMA), ("_limit", 0.95)]},
            **{name: spread.chance_of_range(PAPERS_RANGE, PAPERS_STARTS, noise) for name, noise in
               [("chance_of_range", PAPERS_NOISE), ("chance_with_weak_field_noise", weak_noise)]},
            "chance_of_least_range": spread.chance_of_range(LEAST_RANGE, PAPERS_STARTS,
                                                            PAPERS_NOISE),
            "correlation": correlation, "correlation_p": chance, **columns("slope", slope)})
    return {".csv": rows, ".png": drawings.starts(found, PAPERS_RANGE)}


def field_excess(*tables: pd.DataFrame) -> Files:
    """If ln(sigma / sigma0) ~ F^p, two fields give sigma0."""
    pair = [table[(table.experiment != "starts-compound") & (table["sample"] == 0)]
            for table in tables]
    weak, strong = (estimators.jackknife(own.conductivity.to_numpy()) for own in pair)
    fields = [own.field.iloc[0] for own in pair]
    ratio = strong.value / weak.value
    relative_error = np.hypot(weak.error / weak.value, strong.error / strong.value)
    rows = []
    for power in (1, 2):
        for field, conductivity in zip(fields, (weak, strong)):
            exponent = field**power / (fields[1]**power - fields[0]**power)
            factor = ratio**exponent if ratio > 0 else np.nan
            rows.append({"power": power, "field": field, **columns("conductivity", conductivity),
                         **columns("ratio", Estimate(ratio, ratio * relative_error)),
                         **columns("excess", Estimate(factor - 1,
                                                      factor * exponent * relative_error))})
    return {".csv": rows}


def quench(rungs: pd.DataFrame, early: pd.DataFrame, *halves: pd.DataFrame) -> Files:
    """The halves are those of the long runs on the samples of gap-random and gap-lattice."""
    late = {experiment: table[table["from"] > 0]
            for experiment, table in zip(("gap-random", "gap-lattice"), halves)}
    rows = []
    for experiment, kinetic in early.groupby("experiment", sort=False):
        settled = equilibrium_of(rungs, experiment)
        for window, own in [("kinetic", kinetic), ("second half", late.get(experiment))]:
            if own is None:
                continue
            row = own.iloc[0]
            energy = (estimators.jackknife(own.energy.to_numpy()) if len(own) > 1
                      else Estimate(row.energy, row.energy_error))
            excess = less_equilibrium(energy, settled, "energy")
            rows.append({"experiment": row.experiment, "window": window, "field": row.field,
                         **columns("energy", energy), **columns("excess", excess),
                         "specific_heat": settled.specific_heat,
                         "equilibrium": settled.equilibrium})
    return {".csv": rows}


def memories(series: pd.DataFrame,
             maps: pd.DataFrame) -> Iterator[tuple[Row, np.ndarray, np.ndarray]]:
    """A label, the times and the resampled memory of each stage. Without maps, q = 0."""
    for (experiment, temperature), own in series.groupby(["experiment", "temperature"]):
        correlation = by_member(own, "correlation", "time")
        sites = maps[(maps.experiment == experiment) & (maps.temperature == temperature)]
        overlap = np.zeros(len(correlation))
        if len(sites):
            overlap += ((2 * sites.mean_occupation - 1)**2).groupby(sites["sample"]).mean().values
        label = {"experiment": experiment, "temperature": temperature, "overlap": overlap.mean(),
                 "members": len(correlation)}
        yield label, *estimators.memory(own.time.unique(), correlation.to_numpy(), overlap)


def lifetime(*tables: pd.DataFrame) -> Files:
    """The tables are the rungs, series and maps of the scans, and then those of figure 6."""
    rungs = pd.concat(tables[::3])
    stages = [*memories(*tables[1:3]), *memories(*tables[4:6])]
    curves, rows = [], []
    measured: dict[tuple[str, str], dict[float, np.ndarray]] = {}
    for label, time, memory in stages:
        experiment, temperature = label["experiment"], label["temperature"]
        label["equilibrium"] = verdict(rungs, experiment, temperature)
        curves += [{"experiment": experiment, "temperature": temperature, "time": t,
                    **bounds("memory", memory[:, k])} for k, t in enumerate(time)]
        for name, level in LEVELS.items():
            times = estimators.passing_times(time, memory, level)
            rows.append({**label, "level": name, **bounds("lifetime", times), "last_time": time[-1],
                         **bounds("last_memory", memory[:, -1])})
            if 0 < rows[-1]["lifetime_low"] and rows[-1]["lifetime_high"] < np.inf:
                within = times.clip(time[0], time[-1])
                measured.setdefault((experiment, name), {})[temperature] = within
    fits = []
    for (experiment, name), own in measured.items():
        if len(own) > 1:
            barrier, reached = estimators.arrhenius(np.array(list(own)),
                                                    np.array(list(own.values())), PAPERS_TIME)
            fits.append({"experiment": experiment, "level": name, "coldest_fitted": min(own),
                         "fitted": len(own), **bounds("barrier", barrier),
                         **bounds("temperature", reached)})
    picture = drawings.lifetimes(pd.DataFrame(curves), pd.DataFrame(rows).query("level == '1/e'"),
                                 [fit for fit in fits if fit["level"] == "1/e"], PAPERS_TIME)
    return {".csv": rows, "-curve.csv": curves, "-fit.csv": fits, ".png": picture}


FINDINGS: dict[str, Callable[..., Files]] = {
    "figure-6-equilibrium": beside_the_starts, "figure-6-curvature": curvature,
    "figure-7-8-pooled": pooled, "figure-7-field": field_excess, "quench": quench,
    "lifetime": lifetime}


def main(stem: str, *tables: str) -> None:
    for ending, content in FINDINGS[Path(stem).name](*map(pd.read_csv, tables)).items():
        if isinstance(content, Figure):
            content.savefig(stem + ending, dpi=110)
        else:
            pd.DataFrame(content).to_csv(stem + ending, index=False, na_rep="nan",
                                         float_format="%.9g")
        print(stem + ending)


if __name__ == "__main__":
    main(*sys.argv[1:])
