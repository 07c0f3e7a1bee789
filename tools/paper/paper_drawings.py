"""The pictures of paper_findings' rows."""

from __future__ import annotations

from typing import Any, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from paper_plan import SIZES
from paper_statistics import Starts

MODELS = {"lattice": "lattice", "random": "random sites"}
LARGE = "figure 6's sample"
SMALLER = {name: f"L = {name.removeprefix('gap-size-')}" for name in SIZES}
LADDERS = {"gap-equilibrium": LARGE, "gap-random": "the same, more briefly", **SMALLER,
           "gap-small": "small samples, colder"}


def panels(title: str, count: int) -> tuple[Figure, list[Any]]:
    figure = Figure(figsize=(1.5 + 4.2 * count, 4.1), constrained_layout=True)
    figure.suptitle(title)
    axes = [figure.add_subplot(1, count, place + 1) for place in range(count)]
    for panel in axes:
        panel.grid(alpha=0.25)
    return figure, axes


def densities(kinetic: pd.DataFrame, tempered: pd.DataFrame,
              ladders: dict[str, pd.Series]) -> Figure:
    """A panel for each experiment in `ladders`, which has the coldest rung of its sample."""
    figure, axes = panels("The density of states of each start, and after tempering", len(ladders))
    kinetic, tempered = (table[table.site_energy.abs() <= 0.16] for table in (kinetic, tempered))
    for panel, (experiment, rung) in zip(axes, ladders.items()):
        own = kinetic[kinetic.experiment == experiment]
        curves = own.pivot(index="site_energy", columns="start", values="dos")
        panel.plot(curves.index.to_numpy(), curves.to_numpy(), color="C0", linewidth=0.8)
        panel.plot([], [], color="C0", label="starts")
        own = tempered[tempered.experiment == rung.experiment]
        panel.plot(own.site_energy, own.dos, "k--", linewidth=1.5,
                   label="tempered" + "; no equilibrium" * (rung.equilibrium != "yes"))
        model = MODELS["lattice" if experiment.endswith("lattice") else "random"]
        panel.set(xlabel="energy from the Fermi level  [e²/(κ a₀)]", ylabel="g  [κ a₀/e²]",
                  ylim=(0, None), title=f"{model}, {SMALLER.get(experiment, LARGE)}")
        panel.legend()
    return figure


def curvature(rows: pd.DataFrame) -> Figure:
    figure, axes = panels("The gap of random sites after tempering, as g₀ + c ε²",
                          rows.reach.nunique())
    for panel, (reach, fits) in zip(axes, rows.groupby("reach")):
        for experiment, own in fits.groupby("experiment"):
            doubtful = own.equilibrium.iloc[0] != "yes"
            panel.errorbar(own.temperature, own.curvature, own.curvature_error,
                           fmt="x:" if doubtful else "o-", markersize=4, capsize=2,
                           label=LADDERS[experiment] + "; no equilibrium" * doubtful)
        panel.set(xlabel="T  [e²/(κ a₀)]", ylabel="c", ylim=(0, None), title=f"|ε| ≤ {reach}")
        panel.legend(fontsize="small")
    return figure


def starts(found: Sequence[tuple[float, int, Starts]], claimed_range: float) -> Figure:
    figure, (panel,) = panels("Each start on random sites, less its sample's mean", 1)
    for field, sample, own in found:
        panel.errorbar(1e4 * own.energy, 100 * own.conductivity, 100 * own.noise.value, fmt="o",
                       markersize=4, capsize=2, elinewidth=0.7,
                       label=f"sample {sample}, F = {field:g}")
    panel.axhspan(-50 * claimed_range, 50 * claimed_range, color="0.92", zorder=0,
                  label="the paper's range")
    panel.set(xlabel="energy per site  [10⁻⁴ e²/(κ a₀)]", ylabel="σ  [%]")
    panel.legend(fontsize="x-small")
    return figure


def decay(panel: Any, curves: pd.DataFrame) -> None:
    for (experiment, temperature), own in curves.groupby(["experiment", "temperature"]):
        large = experiment.startswith("gap")
        line, = panel.plot(own.time, own.memory, "k--" if large else "-",
                           label=f"T = {temperature:g}" + f", {LARGE}" * large)
        panel.fill_between(own.time, own.memory_low, own.memory_high, linewidth=0,
                           color=line.get_color(), alpha=0.15)
    panel.axhline(1 / np.e, color="0.4", linewidth=0.8)
    panel.set(xscale="log", xlabel="time  [1/γ]", ylabel="(C − q) / (1 − q)", ylim=(-0.15, 1.02))
    panel.legend(fontsize="small")


def against_temperature(panel: Any, rows: pd.DataFrame, marker: str, colour: str,
                        label: str) -> None:
    low, middle, high = (np.minimum(rows[f"lifetime{end}"], rows.last_time)
                         for end in ("_low", "", "_high"))
    cold = 1 / rows.temperature
    panel.vlines(cold, low, high, color=colour, linewidth=1)
    panel.plot(cold, middle.where(middle < rows.last_time), marker, color=colour, label=label)
    panel.plot(cold, high.where(high == rows.last_time), "^", color=colour, markerfacecolor="none")


def lifetimes(curves: pd.DataFrame, rows: pd.DataFrame, fits: Sequence[dict[str, Any]],
              wanted: float) -> Figure:
    """The rows and the fits are those of the time to 1/e."""
    figure, (*decays, scan) = panels("The memory of a state drawn from equilibrium", 3)
    for panel, (model, name), colour in zip(decays, MODELS.items(), ("C4", "C5")):
        decay(panel, curves[curves.experiment.str.endswith(model)])
        panel.set_title(name)
        against_temperature(scan, rows[rows.experiment == f"lifetime-{model}"], "o", colour, name)
        against_temperature(scan, rows[rows.experiment == f"gap-{model}"], "x", colour,
                            f"{name}, {LARGE}")
        for fit in fits:
            if fit["experiment"] == f"lifetime-{model}" and fit["temperature"] > 0:
                ends = 1 / np.array([rows.temperature.max(), fit["temperature"]])
                scan.plot(ends, wanted * np.exp(fit["barrier"] * (ends - ends[1])), ":",
                          color=colour)
    scan.axhline(wanted, color="0.4", linewidth=0.8, label=f"{wanted / 1e6:g} µs")
    scan.set(yscale="log", xlabel="1 / T", ylabel="time to 1/e  [1/γ]",
             title="lifetime; △ may lie beyond the run")
    scan.legend(fontsize="small")
    return figure
