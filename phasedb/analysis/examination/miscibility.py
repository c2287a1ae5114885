"""What measurements say about whether a pair mixes. No model enters."""

from collections.abc import Sequence

import numpy as np

from phasedb.analysis.examination.subject import NEAR, FittedModel, Subsystem, VaporLiquidCurve
from phasedb.models.batched import Array

END, WIDEST_HOLE = 0.2, 0.3  # in x1: a curve that says something comes this near both ends, and has no such hole
DILUTE = 0.04  # beyond this, the rounding of x and y swamps a slope
STRETCHES = 6
FLAT = 0.08  # a stability that scatter could give within a gap
DECLINE = 2.0  # the most that it is taken to change with ln T: twice that of a regular solution, 1 - Tc/T


def split_temperatures(whole: FittedModel, pair: Sequence[str]) -> Array:
    """At which the pair alone was measured as two liquids, or a tie line has each as the most of one liquid."""
    found = [np.empty(0)]
    for each in whole.evidence:
        if each.kind == "lle" and set(pair) <= set(each.names):
            at, points = list(map(each.names.index, pair)), each.points
            first, second = points.x_i[:, at] > 0.5, points.x_ii[:, at] > 0.5
            found.append(points.t[(first & second[:, ::-1]).any(1) | (len(each.names) == 2)])
    return np.concatenate(found)


def _logit(x: Array) -> Array:
    return np.log(x / (1 - x))


def _stability(curve: VaporLiquidCurve) -> float:
    """The least slope of ln(y1/y2) over ln(x1/x2): 1 in an ideal liquid, 0 in a gap, NaN if y is too sparse."""
    has_y = (curve.y > 0) & (curve.y < 1)
    x, y = curve.x[has_y], curve.y[has_y]
    if not len(x) or max(x[0], 1 - x[-1]) > END or np.diff(x).max() > WIDEST_HOLE:
        return np.nan
    low, high = _logit(np.clip(x[[0, -1]], DILUTE, 1 - DILUTE))
    grid = np.linspace(low, high, STRETCHES + 1)
    return (np.diff(np.interp(grid, _logit(x), _logit(y))) / np.diff(grid)).min()


def curve_temperatures(system: Subsystem) -> Array:
    """Of the curves that show one liquid at every composition."""
    T = np.array([np.median(curve.t) for curve in system.curves if _stability(curve) > FLAT])
    return np.unique(T[~np.isnan(T)])


def why_it_mixes(system: Subsystem, T: Array) -> str | None:
    """At one of these temperatures, if it does. More curves must show it than are flat near there."""
    span = system.whole.miscible.get(frozenset(system.names))
    if span and (np.clip(T.round(), span[0], span[1]) == T.round()).any():
        return "the pair was to stay miscible"
    T = T[~(np.abs(T[:, None] - split_temperatures(system.whole, system.names)) <= NEAR).any(1)]
    measured_at = np.array([np.median(curve.t) for curve in system.curves])
    stability, away = np.array(list(map(_stability, system.curves))), np.abs(T[:, None] - measured_at)
    mixing = (stability > FLAT + DECLINE * away / measured_at).sum(1)
    flat = ((stability <= FLAT) & (away <= NEAR)).sum(1)
    return "VLE data show that the pair mixes" if (mixing > flat).any() else None
