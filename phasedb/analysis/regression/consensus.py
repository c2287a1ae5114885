"""The Antoine curve on which most vapour pressures agree, and the points that stray from it."""

from collections.abc import Iterator

import numpy as np

from phasedb.models.batched import Array, Index, Mask
from phasedb.physics import ATMOSPHERE

AGREEMENT = 0.05  # in ln p: a point this close supports a curve
NEVER_STRAY = 0.02  # in ln p; Antoine's equation is itself no better over a wide range
STRAY = 4.0  # standard deviations
LOOSE_C = 15.0  # K; Thomson's rule is about this good, so data that say less about C do not set it
DRAWS = 12


def ln_pressure(constants: Array, T: Array) -> Array:
    """(..., n), for constants A, B, C along the last axis."""
    return constants[..., :1] - constants[..., 1:2] / (T + constants[..., 2:])


def derivatives(constants: Array, T: Array) -> Array:
    """Of ln p by A, B and C, (n, 3)."""
    inverse = 1 / (T + constants[2])
    return np.column_stack([np.ones_like(T), -inverse, constants[1] * inverse**2])


def c_bounds(T: Array) -> tuple[float, float]:
    """They keep the pole well below the data, and the curve from bending the wrong way."""
    return -0.7 * float(T.min()), 0.15 * float(T.min())


def _line(T: Array, ln_p: Array, c: Array) -> tuple[Array, Array]:
    """The best constants for each value of C, and their sums of squares."""
    inverse = 1 / (T + c[:, None])
    mean = inverse.mean(1)
    u, v = inverse - mean[:, None], ln_p - ln_p.mean()
    b = -(u @ v) / (u**2).sum(1)
    return np.column_stack([ln_p.mean() + b * mean, b, c]), ((v + b[:, None] * u) ** 2).sum(1)


def with_thomson(T: Array, ln_p: Array) -> Array:
    """The curve with C = 18 K - 0.19 Tb (Thomson 1946), where Tb is its own normal boiling point."""
    constants = _line(T, ln_p, np.zeros(1))[0][0]
    for _ in range(4):
        boiling = constants[1] / max(constants[0] - np.log(ATMOSPHERE), 1.0) - constants[2]
        constants = _line(T, ln_p, np.clip([18 - 0.19 * boiling], *c_bounds(T)))[0][0]
    return constants


def curve(T: Array, ln_p: Array) -> tuple[Array, bool]:
    """The constants by least squares, and whether the data set C."""
    if len(T) > 4 and len(np.unique(T.round(1))) > 3:
        low, high = c_bounds(T)
        for _ in range(5):
            constants, cost = _line(T, ln_p, np.linspace(low, high, 21))
            best = int(cost.argmin())
            low, high = constants[max(best - 1, 0), 2], constants[min(best + 1, 20), 2]
        columns = derivatives(constants[best], T)
        leverage = abs(np.linalg.qr(columns).R[2, 2])
        if np.sqrt(cost[best] / (len(T) - 3)) < LOOSE_C * leverage:
            return constants[best], True
    return with_thomson(T, ln_p), False


def _subsets(T: Array, owners: Index) -> Iterator[Mask]:
    """Sets of points, of which one at least should be free of strays."""
    yield np.ones(len(T), dtype=bool)
    datasets, counts = np.unique(owners, return_counts=True)
    for dataset in datasets[np.argsort(-counts, kind="stable")][: DRAWS if len(datasets) > 1 else 0]:
        yield owners == dataset
        yield owners != dataset
    draw, thirds = np.random.RandomState(0), np.array_split(np.argsort(T, kind="stable"), 3)
    for _ in range(DRAWS):
        yield np.isin(np.arange(len(T)), [draw.choice(third) for third in thirds])


def _spans(T: Array) -> bool:
    return len(T) > 1 and bool(np.ptp(T))


def agreeing(T: Array, ln_p: Array, owners: Index) -> Mask:
    """The points to keep. A dataset's vote is the root of its size, so a long one cannot outvote all the rest."""
    kept = np.ones(len(T), dtype=bool)
    if len(T) < 5:
        return kept
    votes, least, errors = np.bincount(owners)[owners] ** -0.5, np.inf, np.zeros(len(T))
    for subset in _subsets(T, owners):
        for _ in range(2):
            if not _spans(T[subset]):
                break
            trial = np.abs(ln_pressure(curve(T[subset], ln_p[subset])[0], T) - ln_p)
            if (loss := votes @ np.fmin(trial, AGREEMENT)) < least:
                least, errors = loss, np.nan_to_num(trial, nan=np.inf)
            subset = trial < AGREEMENT
    leverage = np.zeros(len(T))
    for _ in range(10):
        order = np.argsort(errors)
        median = errors[order][np.searchsorted(votes[order].cumsum(), votes.sum() / 2)]
        # A point far from the others is given the benefit of the curve's own uncertainty there.
        agree = errors <= np.maximum(STRAY * 1.4826 * median * np.sqrt(1 + leverage), NEVER_STRAY)
        if (agree == kept).all() or not _spans(T[agree]):
            break
        kept = agree
        constants, free_c = curve(T[kept], ln_p[kept])
        errors = np.nan_to_num(np.abs(ln_pressure(constants, T) - ln_p), nan=np.inf)
        columns = derivatives(constants, T)[:, : 2 + free_c]
        leverage = (np.linalg.solve(np.linalg.qr(columns[kept]).R.T, columns.T) ** 2).sum(0)
    return kept
