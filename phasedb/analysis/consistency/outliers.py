"""Points that stand apart from a smooth curve through the others."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from phasedb.analysis.series import IN_CHECKS, LIQUID_SPREAD, levels
from phasedb.measurements import Kind, Measurements
from phasedb.models.batched import Array, Index

SIGNIFICANCE = 0.01  # of finding one in a series that has none
FEWEST_FREE = 3  # degrees of freedom
# A point that is off by less is no outlier, however smooth the others are.
SMALLEST_P = 0.01  # relative
SMALLEST_Y = 0.01
SMALLEST_HE = 0.02  # of the largest value


class Outlier(NamedTuple):
    position: int  # among the dataset's points
    quantity: str
    measured: float
    expected: float


def outlying(values: Array, basis: Array, smallest: float) -> Iterator[tuple[int, float]]:
    """Each outlier's row and its distance from the fit of the others, by externally studentised residuals.

    Rows of `basis` beyond those of the values hold its coefficients near 0.
    """
    from scipy.special import stdtrit

    n = len(values)
    targets = np.concatenate([values, np.zeros(len(basis) - n)])
    rows = np.flatnonzero(np.isfinite(targets) & np.isfinite(basis).all(1))
    for _ in range(1 + n // 5):
        axes = np.linalg.qr(basis[rows])[0]
        measured = rows < n
        residuals = (targets[rows] - axes @ (targets[rows] @ axes))[measured]
        freedom = np.maximum(1 - (axes[measured] ** 2).sum(1), 1e-9)
        if (free := freedom.sum() - 1) < FEWEST_FREE:
            return
        # A point that alone decides part of the curve cannot be judged by the others.
        own = np.where(freedom > 0.1, residuals**2 / freedom, 0)
        k = int(own.argmax())
        variance = max((residuals**2).sum() - own[k], 0) / free
        limit = stdtrit(free, SIGNIFICANCE / 2 / len(own))
        if own[k] <= limit**2 * variance or abs(residuals[k] / freedom[k]) < smallest:
            return
        yield int(rows[k]), float(residuals[k] / freedom[k])
        rows = np.delete(rows, k)


def in_pressure(index: Index, measured: Array, ln_excess: Array, basis: Array) -> list[Outlier]:
    """`ln_excess` is ln(measured/calculated)."""
    return [
        Outlier(int(index[k]), "p_pa", float(measured[k]), float(measured[k] * np.exp(-distance)))
        for k, distance in outlying(ln_excess, basis, SMALLEST_P)
    ]


def _absolute(quantity: str, index: Index, measured: Array, found: Iterator[tuple[int, float]]) -> list[Outlier]:
    return [Outlier(int(index[k]), quantity, float(measured[k]), float(measured[k] - off)) for k, off in found]


def in_vapor(index: Index, x: Array, measured: Array, calculated: Array) -> list[Outlier]:
    """A bias that all points share is the business of the tests, and makes no outlier."""
    basis = np.column_stack([np.ones_like(x), np.vander(x, 3) * (calculated * (1 - calculated))[:, None]])
    return _absolute("y", index, measured, outlying(measured - calculated, basis, SMALLEST_Y))


def of_other_kinds(kind: Kind, points: Measurements) -> list[Outlier]:
    """Of vapour pressures and of a binary's excess enthalpies."""
    if kind == "psat" and len(points):
        basis = np.vander(np.nanmean(points.t) / points.t - 1, 3)
        return in_pressure(np.arange(len(points)), points.p, np.log(points.p), basis)
    if kind != "he" or points.n_components != 2 or (np.abs(points.p - points.p[:1]) > LIQUID_SPREAD).any():
        return []
    found = []
    for index in levels("t", points.t, IN_CHECKS):
        x, he = points.x[index, 0], points.he[index]
        basis = np.vander(2 * x - 1, 4 if len(index) < 12 else 6) * (x * (1 - x))[:, None]  # Redlich and Kister's
        found += _absolute("he_j_mol", index, he, outlying(he, basis, SMALLEST_HE * np.abs(he).max()))
    return found
