"""The estimators behind paper_findings. Every error is half a 68% interval, as in eglass."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable, NamedTuple, Sequence

import numpy as np
from scipy import stats

ONE_SIGMA = stats.norm.cdf([-1, 1])
RESAMPLINGS = 2000


class Estimate(NamedTuple):
    value: float
    error: float


def student(members: int) -> float:
    return float(stats.t.ppf(ONE_SIGMA[1], members - 1))


def jackknife(members: np.ndarray, function: Callable[[np.ndarray], float] = float) -> Estimate:
    """A function of the mean over the first axis."""
    count = len(members)
    without = [function(np.delete(members, k, 0).mean(0)) for k in range(count)]
    return Estimate(function(members.mean(0)),
                    float(student(count) * np.std(without) * np.sqrt(count - 1)))


def curvature(energy: np.ndarray, dos: np.ndarray, reach: float) -> np.ndarray:
    """c in g = g0 + c e^2, by least squares over |e| <= reach. The last axis is the energy."""
    inside = np.abs(energy) <= reach
    square = energy[inside]**2 - np.mean(energy[inside]**2)
    return np.asarray(dos[..., inside] @ square / (square @ square))


@dataclass(frozen=True)
class Starts:
    """The starts of one sample in one field."""

    conductivity: np.ndarray  # Over its mean, less 1.
    energy: np.ndarray  # Less its mean.
    noise: Estimate  # Of one start's conductivity, over the mean.

    @property
    def freedom(self) -> int:
        return len(self.conductivity) - 1

    @property
    def squares(self) -> float:
        return float(self.conductivity @ self.conductivity)

    @property
    def noise_freedom(self) -> float:
        """A standard deviation from f degrees of freedom has the relative error 1 / sqrt(2 f)."""
        return (self.noise.value / self.noise.error)**2 / 2


def chance_of_noise_alone(groups: Sequence[Starts]) -> float:
    """The p value of Fisher's F, with Satterthwaite's degrees of freedom for the noise."""
    freedom = sum(group.freedom for group in groups)
    ratio = sum(group.squares / group.noise.value**2 for group in groups) / freedom
    noise_freedom = freedom**2 / sum(group.freedom**2 / group.noise_freedom for group in groups)
    return float(stats.f.sf(ratio, freedom, noise_freedom))


class TrueSpread:
    """The likelihood of one true spread of the starts, normalized as a distribution from 0 to 1."""

    def __init__(self, groups: Sequence[Starts]) -> None:
        edges = np.linspace(0, 1, 401)**2
        self.edges, self.spread = edges, (edges[1:] + edges[:-1]) / 2
        weight = np.diff(edges)
        for group in groups:
            # Averaged over the true noise, which its estimate leaves uncertain.
            shares = stats.chi2.ppf((np.arange(40) + 0.5) / 40, group.noise_freedom)
            variance = self.spread[:, None]**2 + group.noise.value**2 * group.noise_freedom / shares
            logarithm = -(group.freedom * np.log(variance) + group.squares / variance) / 2
            weight = weight * np.exp(logarithm - logarithm.max()).mean(1)
        self.weight = weight / weight.sum()

    def quantile(self, share: float) -> float:
        return float(np.interp(share, np.cumsum([0, *self.weight]), self.edges))

    def chance_of_range(self, least: float, starts: int, noise: float) -> float:
        """That the greatest of so many new starts exceeds the lowest by `least` of their mean."""
        widths = least / np.hypot(self.spread, noise)
        return float(self.weight @ stats.studentized_range.sf(widths, starts, np.inf))


def rise_with_energy(groups: Sequence[Starts]) -> tuple[float, float, Estimate]:
    """Within the groups: Pearson's r, its p value, and the slope of ln sigma against the energy."""
    x = np.concatenate([group.energy for group in groups])
    y = np.concatenate([group.conductivity for group in groups])
    freedom = sum(group.freedom for group in groups) - 1
    r, slope = x @ y / np.sqrt((x @ x) * (y @ y)), x @ y / (x @ x)
    error = np.sqrt((1 - r**2) * (y @ y) / (x @ x) / freedom)
    return (r, 2 * stats.t.sf(abs(slope) / error, freedom),
            Estimate(slope, student(freedom + 1) * error))


def resampled_means(members: np.ndarray) -> np.ndarray:
    """The mean over the first axis, and after it those of the bootstrap.

    Equally many members get the same draws, so results from the same samples stay correlated. The
    scatter is widened to Student's, since the plain bootstrap errs low for a few members.
    """
    count = len(members)
    draws = np.random.default_rng(1).multinomial(count, [1 / count] * count, RESAMPLINGS) / count
    mean, widening = members.mean(0), student(count) * np.sqrt(count / (count - 1))
    return np.concatenate([[mean], mean + widening * (draws @ members - mean)])


def interval(resampled: np.ndarray) -> tuple[float, float, float]:
    """The value, and the ends of its 68% interval. Any may be infinite."""
    low, high = np.sort(resampled[1:])[(ONE_SIGMA * RESAMPLINGS).astype(int)]
    return resampled[0], low, high


def memory(time: np.ndarray, correlation: np.ndarray,
           overlap: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Times, and the resampled (C - q) / (1 - q) as a running mean over half a decade.

    `time` is spaced evenly in its logarithm. Each member has a row of C and a q.
    """
    means = resampled_means(np.column_stack([overlap, correlation]))
    share = (means[:, 1:] - means[:, :1]) / (1 - means[:, :1])
    width = max(1, round(0.5 / np.log10(time[1] / time[0])))
    windows = np.lib.stride_tricks.sliding_window_view
    return np.exp(windows(np.log(time), width).mean(-1)), windows(share, width, axis=1).mean(-1)


def passing_times(time: np.ndarray, curves: np.ndarray, level: float) -> np.ndarray:
    """When each curve, sorted to fall, passes the level: 0 if before its times, inf if after."""
    return np.exp([np.interp(level, curve, np.log(time[::-1]), left=np.inf, right=-np.inf)
                   for curve in np.sort(curves)])


def arrhenius(temperature: np.ndarray, lifetimes: np.ndarray,
              wanted: float) -> tuple[np.ndarray, np.ndarray]:
    """E in lifetime ~ exp(E / T), and the T of the wanted lifetime; for each column of lifetimes.

    A line that does not rise never gets there, which counts as T = 0.
    """
    slope, offset = np.polyfit(1 / temperature, np.log(lifetimes), 1)
    return slope, np.maximum(slope, 0) / (np.log(wanted) - offset)
