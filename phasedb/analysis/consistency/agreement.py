"""How datasets of one mixture agree where they were measured under the same conditions. No model is involved.

Each dataset is cut into curves, and a curve's points are compared with the interpolation of another curve.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from phasedb.analysis.series import IN_CHECKS, LIQUID_SPREAD, levels, series_of
from phasedb.measurements import Kind, Measurements
from phasedb.models.batched import Array
from phasedb.physics import ATMOSPHERE
from phasedb.quantities import QUANTITIES

MOST_PARTNERS = 8  # of a curve, which keeps the cost linear
FEWEST_POINTS = 3  # of a curve that is interpolated
X_ERROR, RELATIVE_X_ERROR = 0.002, 0.02  # of a liquid's composition; the smaller one holds
KINDS_COMPARED = ("psat", "vle", "gamma_inf", "he", "lle")

# The mean difference up to which two datasets agree.
THRESHOLDS = {"p_pct": 2.0, "t_k": 0.5, "y": 0.015, "x_lle": 0.02, "he_pct": 5.0, "gamma_inf_pct": 10.0}


class Agreement(NamedTuple):
    """Over this dataset minus the other. Both are positions in the list of datasets."""

    position: int
    other: int
    quantity: str
    n: int
    difference: float
    bias: float
    threshold: float
    agrees: bool


class _Curve(NamedTuple):
    owner: int
    quantity: str
    family: str  # curves of one quantity and family can be compared
    condition: Array  # in units of what may differ between such curves
    along: Array
    values: Array
    drift: Array  # of the values, for a unit of the first condition
    blur: Array  # how far each value of `along` may be off


def _curve(
    owner: int,
    quantity: str,
    family: str,
    along: Array,
    values: Array,
    *conditions: Array,
    drift: Array | float = 0,
) -> Iterator[_Curve]:
    known = np.isfinite(along + values)
    if known.any():
        is_fraction = family in ("t", "p")
        blur = np.minimum(X_ERROR, RELATIVE_X_ERROR * np.minimum(along, 1 - along)) * is_fraction
        condition = np.array([each[known].mean() for each in conditions or [0 * along]])
        drifts = np.broadcast_to(drift, along.shape)
        yield _Curve(owner, quantity, family, condition, *(a[known] for a in (along, values, drifts, blur)))


def _vle_curves(owner: int, points: Measurements, first: int) -> Iterator[_Curve]:
    for held, index in series_of(points, FEWEST_POINTS):
        part = points.take(index)
        x, ln_p = part.x[:, first], np.log(part.p)
        # By Trouton's rule, which is good enough for the small steps between two curves
        slope = (12 - np.log(np.minimum(part.p, 30 * ATMOSPHERE) / ATMOSPHERE)) / part.t
        if held == "t":
            condition = part.t / IN_CHECKS.t
            yield from _curve(owner, "p_pct", held, x, 100 * ln_p, condition, drift=100 * slope * IN_CHECKS.t)
        elif held == "p":
            condition = ln_p / (2 * IN_CHECKS.p)
            yield from _curve(owner, "t_k", held, x, part.t, condition, drift=2 * IN_CHECKS.p / slope)
        if held:
            yield from _curve(owner, "y", held, x, part.y[:, first], condition)


def _curves(owner: int, kind: Kind, points: Measurements, first: int) -> Iterator[_Curve]:
    """`first` is the position of the component by whose mole fraction all datasets are compared."""
    pressure = np.nan_to_num(points.p) / LIQUID_SPREAD
    if kind == "psat":
        yield from _curve(owner, "p_pct", kind, 1 / points.t, 100 * np.log(points.p))
    elif points.n_components != 2:
        return
    elif kind == "vle":
        yield from _vle_curves(owner, points, first)
    elif kind == "gamma_inf":
        yield from _curve(owner, "gamma_inf_pct", f"solute {first}", 1 / points.t, 100 * np.log(points.gamma_inf))
    elif kind == "he":
        for index in levels("t", points.t, IN_CHECKS):
            x, he, T = points.x[index, first], points.he[index], points.t[index]
            if np.ptp(pressure[index]) < 1:
                yield from _curve(owner, "he_pct", "t", x, he, T / IN_CHECKS.t, pressure[index])
    elif kind == "lle" and np.ptp(pressure) < 1:
        # A lone liquid may be on either side of the gap, so only whole tie lines are compared.
        poor, rich = np.sort([points.x_i[:, first], points.x_ii[:, first]], axis=0)
        yield from _curve(owner, "x_lle", "rich", points.t, rich, pressure)
        yield from _curve(owner, "x_lle", "poor", points.t, poor + 0 * rich, pressure)


def _differences(own: _Curve, other: _Curve) -> tuple[Array, Array]:
    """At the points that lie within the other curve; and how much of each the comparison itself may cause."""
    from scipy.interpolate import PchipInterpolator

    knots, which = np.unique(other.along, return_inverse=True)
    heights = np.bincount(which, other.values) / np.bincount(which)
    inside = (own.along >= knots[0]) & (own.along <= knots[-1])
    along = own.along[inside]
    expected, doubt = np.interp(along, knots, heights), np.zeros(len(along))
    if len(knots) >= FEWEST_POINTS:
        smooth = PchipInterpolator(knots, heights)
        doubt = np.abs(smooth(along) - expected) + np.abs(smooth(along, 1)) * own.blur[inside]
        expected = smooth(along)
    elif own.family in ("t", "p"):
        expected[~np.isin(along, knots)] = np.nan
    shift = own.drift[inside] * (own.condition[0] - other.condition[0])
    scale = 100 / max(np.abs(heights).max(), QUANTITIES["he"].floor or 0) if own.quantity == "he_pct" else 1
    differences, doubt = scale * (own.values[inside] - expected - shift), scale * (doubt + np.abs(shift) / 4)
    telling = np.isfinite(differences) & (doubt < 2 * THRESHOLDS[own.quantity])
    return differences[telling], doubt[telling]


def _pairs(curves: Sequence[_Curve]) -> Iterator[tuple[_Curve, _Curve]]:
    """Each curve with those of other datasets that cover most of it."""
    owners, conditions = np.array([c.owner for c in curves]), np.array([c.condition for c in curves])
    low, high = np.array([(c.along.min(), c.along.max()) for c in curves]).T
    for k, curve in enumerate(curves):
        overlap = np.minimum(high, high[k]) - np.maximum(low, low[k])
        alike = (owners != curve.owner) & (overlap >= 0) & (np.abs(conditions - curve.condition) <= 1).all(1)
        for other in np.flatnonzero(alike)[np.argsort(-overlap[alike], kind="stable")[:MOST_PARTNERS]]:
            yield curve, curves[other]


@np.errstate(all="ignore")
def agreements(kind: Kind, datasets: Sequence[tuple[Measurements, int]]) -> list[Agreement]:
    """Each dataset comes with the position in it of one component, the same for all."""
    families = defaultdict(list)
    for owner, (points, first) in enumerate(datasets):
        for curve in _curves(owner, kind, points, first) if len(points) else ():
            families[curve.quantity, curve.family].append(curve)
    compared = defaultdict(list)
    for curves in families.values():
        for own, other in _pairs(curves):
            compared[own.owner, other.owner, own.quantity].append(_differences(own, other))
    found = []
    for (owner, partner, quantity), parts in sorted(compared.items()):
        differences, doubts = np.hstack(parts)
        if len(differences):
            mean, bias = float(np.abs(differences).mean()), float(differences.mean())
            threshold = THRESHOLDS[quantity] + float(doubts.mean())
            found.append(
                Agreement(owner, partner, quantity, len(differences), mean, bias, threshold, mean <= threshold)
            )
    return found
