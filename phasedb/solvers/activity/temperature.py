"""The temperature at which a bubble or dew pressure takes a given value."""

import numpy as np

from phasedb.models.batched import Array, Index, Mask
from phasedb.models.pure.vapor_pressure import VaporPressures
from phasedb.solvers.roots import Residual, secant

T_MIN, T_MAX = 2.0, 3000.0  # K
TOLERANCE = 1e-10  # in ln P
MAX_STEP = 0.25  # in ln T
SCAN = np.geomspace(T_MIN, T_MAX, 75)
SCANS_AT_ONCE = 64
T_COLD, T_HOT = 330.0, 430.0  # K; the first estimate takes ln psat as linear in 1/T through these


def estimate(psat: VaporPressures, P: Array, x: Array) -> tuple[Array, Array]:
    """The mean of the boiling points, and d ln P / d ln T there."""
    cold, hot = psat.ln_p(np.array([T_COLD])), psat.ln_p(np.array([T_HOT]))
    heat = np.clip((hot - cold) / (1 / T_COLD - 1 / T_HOT), 50, 30000)
    boiling = 1 / np.clip(1 / T_HOT + (hot - np.log(P)) / heat, 1 / 1000, 1 / 10)
    T = (x * boiling).sum(0)
    return T, (x * heat).sum(0) / T


def find_temperature(excess: Residual, start: Array, slope: Array, scan: bool = True) -> tuple[Array, Mask]:
    """The root of excess(T, index) = ln(calculated / given pressure), and where there is none to be found.

    The last call for a state is at its root. A state whose start is NaN is left out.
    """
    T = np.full(len(start), np.nan)
    index = np.flatnonzero(np.isfinite(start))
    T[index] = _refine(excess, index, start[index], slope[index], *np.full((len(index), 2), [T_MIN, T_MAX]).T)
    hopeless = np.zeros(len(start), bool)
    lost = index[np.isnan(T[index]) & scan]
    for k in range(0, len(lost), SCANS_AT_ONCE):
        index = lost[k : k + SCANS_AT_ONCE]
        T[index], hopeless[index] = _scan(excess, index, start[index])
    return T, hopeless


def _scan(excess: Residual, index: Index, start: Array) -> tuple[Array, Mask]:
    """The root nearest to the start, for a pressure that need not rise with T nor have a value everywhere."""
    values = excess(SCAN.repeat(len(index)), np.tile(index, len(SCAN))).reshape(len(SCAN), -1)
    crossing = values[:-1] * values[1:] <= 0
    found = np.flatnonzero(crossing.any(0))
    cell = np.where(crossing, np.abs(np.log(SCAN[:-1, None] / start)), np.inf).argmin(0)[found]
    low, high = SCAN[cell], SCAN[cell + 1]
    slope = (values[cell + 1, found] - values[cell, found]) / np.log(high / low)
    T = np.full(len(index), np.nan)
    T[found] = _refine(excess, index[found], np.sqrt(low * high), slope, low, high)
    return T, ~crossing.any(0)


def _refine(excess: Residual, index: Index, start: Array, slope: Array, low: Array, high: Array) -> Array:
    """Iterates on -start/T, in which ln P is nearly linear."""
    root = secant(
        lambda v, some: excess(-start[some] / v, index[some]),
        np.full(len(index), -1.0), slope, -start / low, -start / high, MAX_STEP, TOLERANCE,
    )  # fmt: skip
    return -start / root
