"""The one rule for isotherms and isobars: values are one level if they are close, and apart from all others."""

from bisect import bisect_right
from collections.abc import Iterator
from math import log1p
from typing import Literal, NamedTuple

import numpy as np

from phasedb.measurements import Measurements
from phasedb.models.batched import Array, Index, Mask

Held = Literal["t", "p"]


class Closeness(NamedTuple):
    """By how much the readings of one level may differ."""

    t: float  # K
    p: float  # in ln P


# The names of imported datasets, and stored checks and predictions, rest on these. To change one is a correction.
USUAL = Closeness(0.5, 0.01)
IN_CHECKS = Closeness(0.3, 0.02)  # a barometer drifts from day to day
IN_PREDICTIONS = Closeness(0.05, log1p(5e-3))

LIQUID_SPREAD = 1e6  # Pa, within which a liquid is much the same


class Level(NamedTuple):
    held: Held | None  # None: neither is constant
    positions: Index  # among the dataset's points


def _measure(held: Held, values: Array | float) -> Array:
    return np.asarray(values) if held == "t" else np.log(values)


def _windows(held: Held, values: Array, within: Closeness) -> Iterator[tuple[Index, bool]]:
    """The known values in rising runs of close ones; and whether each run is apart from its neighbours."""
    order = np.argsort(values, kind="stable")[: np.isfinite(values).sum()]
    rising, spread, start = [-np.inf, *_measure(held, values[order]).tolist(), np.inf], getattr(within, held), 1
    while start <= len(order):
        end = bisect_right(rising, spread, start, key=rising[start].__rsub__)
        gap = min(rising[start] - rising[start - 1], rising[end] - rising[end - 1])
        yield np.sort(order[start - 1 : end - 1]), gap > spread
        start = end


def windows(held: Held, values: Array, within: Closeness = USUAL) -> list[Index]:
    """The levels, and the values that drift from one to the next cut into pieces as narrow."""
    return [positions for positions, _ in _windows(held, values, within)]


def levels(held: Held, values: Array, within: Closeness = USUAL, fewest: int = 1) -> list[Index]:
    """The positions of each isotherm or isobar, in rising order."""
    return [positions for positions, apart in _windows(held, values, within) if apart and len(positions) >= fewest]


def lies_at(held: Held, values: Array, level: float) -> Mask:
    return np.abs(_measure(held, values) - _measure(held, level)) <= getattr(USUAL, held) / 2


def is_constant(held: Held, values: Array, within: Closeness = USUAL) -> bool:
    """Whether there are known values, and all are one level."""
    known = _measure(held, values[~np.isnan(values)])
    return bool(len(known) and known.max() - known.min() <= getattr(within, held))


def is_isobaric(points: Measurements) -> bool:
    return is_constant("p", points.p, IN_PREDICTIONS) and not is_constant("t", points.t, IN_PREDICTIONS)


def series_of(points: Measurements, fewest: int) -> list[Level]:
    """Isotherms or isobars, whichever hold more points; or all points as one, if these hold under half."""
    isotherms = [Level("t", index) for index in levels("t", points.t, IN_CHECKS, fewest)]
    isobars = [Level("p", index) for index in levels("p", points.p, IN_CHECKS, fewest)]

    def size(found: list[Level]) -> int:
        return sum(len(level.positions) for level in found)

    best = max(isotherms, isobars, key=size)
    return best if 2 * size(best) >= len(points) > 0 else [Level(None, np.arange(len(points)))]
