"""Figures that compare the starts of one sample."""

from __future__ import annotations

from typing import Iterator, Optional

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from eglass.figures.curves import Rows, Stage
from eglass.figures.drawing import Colour, bars, coloured, finish, line, panels, with_result
from eglass.figures.histograms import finish_dos, near_fermi_level

THERMODYNAMIC = ("thermalize", "temper")


def each_start(points: list[Rows]) -> Iterator[tuple[Rows, Colour]]:
    """Colours tell the starts apart, or else the points if there are several."""
    if len(points) == 1:
        yield from coloured(Rows(points[0].rows, points[0].columns).split(["start"], ["start"]))
        return
    for point, colour in coloured(points):
        for place, start in enumerate(point.split(["start"])):
            start.label = "" if place else point.label
            yield start, colour


def by_start(stage: Stage, report: str, needed: str) -> list[Rows]:
    if not stage.offers("spread"):
        return []
    return [c for c in stage.curves(report, "--by=start", one_sample=True) if c.has(needed)]


def running_mean(stage: Stage) -> Optional[Figure]:
    points = by_start(stage, "series", "running_conductivity")
    if not points:
        return None
    figure, (panel,) = panels(1)
    shown = []
    for start, colour in each_start(points):
        line(panel, start["time"], start, "running_conductivity", colour)
        settled = start["time"] >= start["time"][-1] / 10
        for sign in (-1, 1):
            error = np.nan_to_num(start["running_conductivity_error"])
            shown += list((start["running_conductivity"] + sign * error)[settled])
    # The first tenth is too noisy to set the scale.
    low, high = np.nanmin(shown), np.nanmax(shown)
    if low < high:
        panel.set_ylim(low - (high - low) / 10, high + (high - low) / 10)
    if stage.logarithmic():
        panel.set_xscale("log")
    finish(panel, points[0].axis_label("time"), points[0].axis_label("running_conductivity"))
    return figure


def dos_by_start(stage: Stage) -> Optional[Figure]:
    """With the thermodynamic density of states, if a thermalize or temper stage recorded it."""
    points = by_start(stage, "dos", "dos")
    if not points:
        return None
    references = []
    for file in stage.files:
        names = [name for name, outline in file.stages.items() if outline["kind"] in THERMODYNAMIC]
        if names and stage.outline(file)["kind"] not in THERMODYNAMIC:
            references += Stage(names[-1], [file]).curves("dos", one_sample=True)
    temperatures = {point.rows[0]["temperature"] for point in points}
    references = [curve for curve in references if curve.rows[0]["temperature"] in temperatures]
    figure, axes = panels(2)
    edge = points[0]["site_energy"][-1]
    for panel, reach in zip(axes, (edge, edge / 8)):
        for start, colour in each_start(points):
            near = near_fermi_level(start, reach)
            line(panel, near["site_energy"], near, "dos", colour, linewidth=0.8)
        for place, reference in enumerate(references):
            near = near_fermi_level(reference, reach)
            line(panel, near["site_energy"], near, "dos", "black", linestyle="--",
                 label="" if place else "thermodynamic")
        finish_dos(panel, points[0], legend=reach < edge)
    return figure


def spread(stage: Stage) -> Optional[Figure]:
    """Each start's mean, with the spread and the noise in the legend."""
    points = stage.curves("spread", "--curve", one_sample=True)
    names = [name for name in ("conductivity", "energy", "fermi_dos")
             if any(row["quantity"] == name for point in points for row in point.results)]
    if not names:
        return None
    figure, axes = panels(len(names))
    for panel, name in zip(axes, names):
        for point, colour in coloured(points):
            label = point.label
            for row in point.results:
                if row["quantity"] == name and None not in (row["spread"], row["noise"]):
                    label += f": spread {100 * row['spread']:.2g}%, noise {100 * row['noise']:.2g}%"
            bars(panel, point["start"], point, name, colour, label=label)
        panel.xaxis.set_major_locator(MaxNLocator(integer=True))
        finish(panel, "start", points[0].axis_label(name))
    return figure


def energy_correlation(stage: Stage) -> Optional[Figure]:
    points = stage.curves("energy-correlation", "--curve", one_sample=True)[:6]
    if not points:
        return None
    figure, axes = panels(len(points))
    for panel, (point, colour) in zip(axes, coloured(points)):
        bars(panel, point["energy"], point, "conductivity", colour,
             xerr=np.nan_to_num(point["energy_error"]),
             label=with_result(point, "r", "correlation"))
        order = np.argsort(point["energy"])
        panel.plot(point["energy"][order], point["fit"][order], color="black", linewidth=1)
        panel.xaxis.set_major_locator(MaxNLocator(4))
        finish(panel, point.axis_label("energy"), point.axis_label("conductivity"))
    return figure


def overlap(stage: Stage) -> Optional[Figure]:
    points = stage.curves("overlap", "--curve", one_sample=True)[:6]
    if not points:
        return None
    figure, axes = panels(len(points))
    for panel, point in zip(axes, points):
        first, second = point["start"].astype(int), point["other_start"].astype(int)
        matrix = np.full((second.max() + 1, second.max() + 1), np.nan)
        matrix[first, second] = matrix[second, first] = point["overlap"]
        panel.grid(False)
        figure.colorbar(panel.imshow(matrix, origin="lower"), ax=panel, label="overlap")
        for axis in (panel.xaxis, panel.yaxis):
            axis.set_major_locator(MaxNLocator(integer=True))
        panel.set_title(point.label, fontsize="medium")
        finish(panel, "start", "start")
    return figure
