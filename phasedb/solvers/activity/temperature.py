"""The temperature at which a bubble or dew pressure takes a given value."""

import numpy as np

from phasedb.models.batched import Array, Index, Mask
from phasedb.models.pure.vapor_pressure import VaporPressures
from phasedb.solvers.roots import SECANT_ITERATIONS, Residual, secant

T_MIN, T_MAX = 2.0, 3000.0  # K
TOLERANCE = 1e-10  # in ln P
MAX_STEP = 0.4  # relative, in 1/T
QUICK, PATIENT = 10, 25  # steps
SCAN = np.geomspace(T_MIN, T_MAX, 75)
SCANS_AT_ONCE = 64
T_COLD, T_HOT = 330.0, 430.0  # K; the first estimate takes ln psat as linear in 1/T through these


def estimate(psat: VaporPressures, P: Array, given: Array, dew: bool = False) -> tuple[Array, Array]:
    """About the bubble or dew temperature by Raoult's law, and d ln P / d ln T there."""
    cold, hot = psat.ln_p(np.array([T_COLD])), psat.ln_p(np.array([T_HOT]))
    heat = np.minimum(np.maximum((hot - cold) / (1 / T_COLD - 1 / T_HOT), 50), 30000)
    boiling = np.minimum(np.maximum(1 / T_HOT + (hot - np.log(P)) / heat, 1 / 1000), 1 / 10)  # as 1/T
    inverse, sign = 1 / (given / boiling).sum(0), -1 if dew else 1
    other = given * np.exp(np.minimum(sign * heat * (boiling - inverse), 300))
    total = other.sum(0)
    mean_heat = (other * heat).sum(0) / total
    inverse = np.maximum(inverse + sign * np.log(total) / mean_heat, 1 / 1000)
    return 1 / np.minimum(inverse, 1 / 10), mean_heat * inverse


def try_temperature(excess: Residual, start: Array, slope: Array, iterations: int = QUICK) -> Array:
    """The root of excess(T, index) = ln(calculated / given pressure), where a few steps lead to it; else NaN.

    The last call for a state is at its root. A state whose start is NaN is left out.
    """
    T = np.full(len(start), np.nan)
    index = np.flatnonzero(np.isfinite(start))
    low, high = np.full(len(index), T_MIN), np.full(len(index), T_MAX)
    T[index] = _refine(excess, index, start[index], slope[index], low, high, iterations)
    return T


def find_temperature(excess: Residual, start: Array, slope: Array) -> tuple[Array, Mask]:
    """Like `try_temperature`, but it searches the whole range if need be, and tells where there is no root."""
    T, hopeless = try_temperature(excess, start, slope, PATIENT), np.zeros(len(start), bool)
    lost = np.flatnonzero(np.isnan(T) & np.isfinite(start))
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
    T[found] = _refine(excess, index[found], np.sqrt(low * high), slope, low, high, SECANT_ITERATIONS)
    return T, ~np.any(crossing, axis=0)


def _refine(
    excess: Residual, index: Index, start: Array, slope: Array, low: Array, high: Array, iterations: int
) -> Array:
    """Iterates on -start/T, in which ln P is nearly linear."""
    root = secant(
        lambda v, some: excess(-start[some] / v, index[some]),
        np.full(len(index), -1.0), slope, -start / low, -start / high, MAX_STEP, TOLERANCE, iterations,
    )  # fmt: skip
    return -start / root
