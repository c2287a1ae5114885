"""Checks of a file against what the database knows: slips in constants, swapped components and wrong units."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from sqlalchemy import Connection

from phasedb.db.catalog import read_whole
from phasedb.db.components import Component
from phasedb.importing.curve_checks import check_curves, stored_curve
from phasedb.measurements import Measurements
from phasedb.models.batched import Array
from phasedb.models.pure.vapor_pressure import VaporPressure
from phasedb.records import Compound, Correlation, Dataset

END_GAP = math.log(1.2)  # between an end point and the vapour pressure
NEAR_END_GAP = math.log(2.5)  # where the points stop short of the pure component
NEARLY_PURE = 0.85


class _End(NamedTuple):
    gap: float  # ln of the vapour pressure that the points show, over the stored one
    allowed: float


def _end(points: Measurements, position: int, curve: VaporPressure | None) -> _End | None:
    """From the points that are richest in one component, where they are nearly pure."""
    x: Array = np.ones(len(points)) if points.n_components == 1 else points.x[:, position]
    if curve is None or not (x >= NEARLY_PURE).any():
        return None
    # Raoult's law holds for a nearly pure component. Without y, only the pure one tells its own pressure.
    y = np.where(x == 1, 1.0, points.y[:, position])
    usable = (x >= NEARLY_PURE) & (y > 0.5) & (points.p < 2e6) & ~np.isnan(points.t) & ~curve.outside(points.t)
    if not usable.any():
        return None
    purest = x[usable].max()
    usable &= x == purest
    gaps = np.sort(np.log(points.p * y / x)[usable] - curve.ln_p(points.t[usable]))
    return _End(float(gaps[len(gaps) // 2]), END_GAP if purest > 0.99 else NEAR_END_GAP)


def _check_end_points(
    dataset: Dataset, names: Sequence[str], curves: Sequence[VaporPressure | None]
) -> str | None:
    ends = {i: end for i, curve in enumerate(curves) if (end := _end(dataset.points, i, curve))}
    worst = max((abs(end.gap) for end in ends.values()), default=0)
    if len(names) == 2 and worst > END_GAP / 3:
        swapped = [_end(dataset.points, i, curves[1 - i]) for i in ends]
        if all(end and abs(end.gap) < min(worst / 3, END_GAP) for end in swapped):
            return (
                f"{dataset.name}: the end points suggest swapped components: they match the vapour pressures "
                f"of {names[1]} + {names[0]}, in that order"
            )
    if all(abs(end.gap) < end.allowed for end in ends.values()):
        return None
    ratios = " and ".join(f"{math.exp(end.gap):.3g} times that of {names[i]}" for i, end in ends.items())
    return f"{dataset.name}: the end points give a vapour pressure {ratios}. Is a unit or a component wrong?"


def second_look(
    connection: Connection,
    correlations: Sequence[Correlation],
    datasets: Sequence[Dataset],
    components: Mapping[Compound, Component],
) -> list[str]:
    """Warnings about records that have just been stored."""
    with_ends = [(d, [components[each] for each in d.compounds]) for d in datasets if d.kind in ("vle", "psat")]
    entries = read_whole(
        connection, "vapor_pressure_id", "component_id", (c.id for _, cs in with_ends for c in cs)
    )
    curves = {entry.owner: stored_curve(entry) for entry in entries if not entry.estimate}
    with np.errstate(all="ignore"):
        findings: list[str | None] = [*check_curves(connection, correlations, components)]
        for dataset, parts in with_ends:
            findings.append(_check_end_points(dataset, [c.name for c in parts], [curves.get(c.id) for c in parts]))
    return [finding for finding in findings if finding]
