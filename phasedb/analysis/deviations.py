"""Calculated beside measured values, and the statistics of their differences."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from phasedb.analysis.prediction import Methods, Predicted, end_points, methods_in
from phasedb.measurements import Measurements, nullable
from phasedb.models.batched import Array, Index, Mask
from phasedb.quantities import QUANTITIES


@dataclass(frozen=True, eq=False)
class Comparison:
    """One quantity at the m points where it is calculated, in k columns."""

    quantity: str  # its column
    columns: tuple[tuple[int, int], ...]  # (liquid, component), from 1; 0 where there is none
    index: Index  # (m,) positions among the points
    measured: Array  # (m, k)
    calculated: Array  # (m, k)
    counted: Mask  # (m,) measured, and no pure end point


class Statistic(NamedTuple):
    """Over calculated - measured. `n` counts points, though a point may have several values."""

    quantity: str
    n: int
    n_failed: int
    aad: float | None
    aard_pct: float | None
    rmsd: float | None
    bias: float | None
    max_abs: float | None


def compare(points: Measurements, methods: Methods, predicted: Predicted) -> Iterator[Comparison]:
    c = points.n_components
    mixed, used = ~end_points(points, methods), methods_in(methods)
    for quantity in QUANTITIES.values():
        if not (giving := [method for method in used if quantity.name in method.compares]):
            continue
        index = np.flatnonzero(np.isin(methods, giving))
        if len(quantity.fields) == 2:
            columns = [(liquid, i) for liquid in (1, 2) for i in range(1, c + 1)]
        else:
            # The last mole fraction of one phase repeats what the others say.
            columns = [(0, i) for i in range(1, c)] if quantity.phases else [(0, 0)]
        measured, calculated = (
            np.column_stack([getattr(source, name)[index] for name in quantity.fields])[:, : len(columns)]
            for source in (points, predicted.values)
        )
        counted = mixed[index] & ~np.isnan(measured).all(1)
        yield Comparison(quantity.column, tuple(columns), index, measured, calculated, counted)


def statistics(comparison: Comparison, owners: Index | None = None) -> dict[int, Statistic]:
    """By dataset, where `owners` numbers the dataset of each point; without it, all are dataset 0."""
    counted = comparison.counted
    owner = np.zeros(counted.sum(), dtype=np.intp) if owners is None else owners[comparison.index[counted]]
    if not len(owner):
        return {}
    size = owner.max() + 1
    measured = comparison.measured[counted]
    error = comparison.calculated[counted] - measured
    compared = ~np.isnan(error)
    total, n = np.bincount(owner, minlength=size), np.bincount(owner[compared.any(1)], minlength=size)

    def mean(values: Array, where: Mask) -> Array:
        of = np.broadcast_to(owner[:, None], where.shape)[where]
        return np.bincount(of, values[where], size) / np.bincount(of, minlength=size)

    largest = np.full(size, np.nan)
    np.fmax.at(largest, owner, np.fmax.reduce(np.abs(error), axis=1, initial=np.nan))
    with np.errstate(all="ignore"):
        figures = np.column_stack(
            [
                mean(np.abs(error), compared),
                100 * mean(np.abs(error / measured), compared & (measured != 0)),
                np.sqrt(mean(error**2, compared)),
                mean(error, compared),
                largest,
            ]
        )
    rows = nullable(figures)
    return {
        i: Statistic(comparison.quantity, int(n[i]), int(total[i] - n[i]), *rows[i])
        for i in np.flatnonzero(total).tolist()
    }
