"""The isotherms or isobars within a dataset."""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np

from phasedb.measurements import Measurements
from phasedb.models.batched import Array, Index

ISOTHERM_SPREAD = 0.3  # K
ISOBAR_SPREAD = 0.02  # in ln P; a barometer drifts from day to day
LIQUID_SPREAD = 1e6  # Pa, within which a liquid is much the same

Held = Literal["t", "p"]


class Series(NamedTuple):
    held: Held | None  # None: neither is constant
    positions: Index  # among the dataset's points


def groups(values: Array, spread: float, fewest: int) -> list[Index]:
    """Of values that are the same within `spread`, and apart from all others."""
    order = np.argsort(values, kind="stable")[: np.isfinite(values).sum()]
    parts = np.split(order, np.flatnonzero(np.diff(values[order]) > spread) + 1)
    return [np.sort(part) for part in parts if len(part) >= fewest and np.ptp(values[part]) <= spread]


def series_of(points: Measurements, fewest: int) -> list[Series]:
    """Isotherms or isobars, whichever hold more points; or all points as one, if these hold under half."""
    isotherms = [Series("t", index) for index in groups(points.t, ISOTHERM_SPREAD, fewest)]
    isobars = [Series("p", index) for index in groups(np.log(points.p), ISOBAR_SPREAD, fewest)]

    def size(found: list[Series]) -> int:
        return sum(len(series.positions) for series in found)

    best = max(isotherms, isobars, key=size)
    return best if 2 * size(best) >= len(points) > 0 else [Series(None, np.arange(len(points)))]
