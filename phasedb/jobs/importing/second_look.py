"""Checks of a file against what the database knows: slips in constants, swapped components and wrong units."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from phasedb.db.catalog import Catalog
from phasedb.db.components import Component
from phasedb.errors import FileError
from phasedb.measurements import Measurements
from phasedb.models.batched import Array
from phasedb.models.inputs import PsatCorrelation
from phasedb.models.pure.vapor_pressure import VaporPressure
from phasedb.records import Correlation, Dataset

ATMOSPHERE = 101325.0
# Factors between a correlation at the normal boiling point and 1 atm: to warn, and to refuse.
WITHIN_RANGE = (1.05, 2.0)
EXTRAPOLATED = (1.5, 10.0)
END_GAP = math.log(1.2)  # between an end point and the vapour pressure
NEARLY_PURE = 0.85


def check_boiling_point(record: Correlation, component: Component, catalog: Catalog) -> str | None:
    """A warning, or a refusal where the constants cannot be right."""
    stored = catalog.pure[component.id].get(("constant", "tb_k"))
    if stored is None or record.origin is None:
        return None
    curve = VaporPressure.build(PsatCorrelation(record.form, record.coefficients, record.t_min, record.t_max))
    tb = np.array([stored.value])
    with np.errstate(all="ignore"):
        pressure = float(np.exp(curve.ln_p(tb)[0]))
    warn, refuse = EXTRAPOLATED if curve.outside(tb)[0] else WITHIN_RANGE
    if 1 / warn < pressure / ATMOSPHERE < warn:
        return None
    finding = (
        f"the vapour-pressure constants of {component.name} give {pressure / 1000:.4g} kPa at its normal boiling "
        f"point, {stored.value:.2f} K, where 101.325 kPa is due"
    )
    if 1 / refuse < pressure / ATMOSPHERE < refuse:
        return f"row {record.origin[1]}: {finding}"
    remedy = (
        "Check the constants, their signs and the stated form; if the boiling point is wrong, import yours first"
    )
    raise FileError(f"{finding}. {remedy}", *record.origin)


def _end_gap(points: Measurements, position: int, curve: VaporPressure | None) -> float | None:
    """ln of the vapour pressure that the points near a pure component show, over the curve's."""
    if curve is None:
        return None
    pure = points.n_components == 1
    x: Array = np.ones(len(points)) if pure else points.x[:, position]
    # Raoult's law holds for a nearly pure component. Without y, only the pure one tells its own pressure.
    y = np.where(x == 1, 1.0, points.y[:, position])
    usable = (x >= NEARLY_PURE) & (y > 0.5) & (points.p < 2e6) & ~np.isnan(points.t) & ~curve.outside(points.t)
    if not usable.any():
        return None
    usable &= x == x[usable].max()
    return float(np.median(np.log(points.p * y / x)[usable] - curve.ln_p(points.t[usable])))


def check_end_points(dataset: Dataset, components: Sequence[Component], catalog: Catalog) -> str | None:
    if dataset.kind not in ("vle", "psat"):
        return None
    entries = [catalog.pure[component.id].get(("psat",)) for component in components]
    curves = [VaporPressure.build(PsatCorrelation(*entry.value)) if entry else None for entry in entries]
    with np.errstate(all="ignore"):
        gaps = {
            i: gap for i, curve in enumerate(curves) if (gap := _end_gap(dataset.points, i, curve)) is not None
        }
        worst = max(map(abs, gaps.values()), default=0)
        if len(components) == 2 and worst > END_GAP / 3:
            swapped = [_end_gap(dataset.points, i, curves[1 - i]) for i in gaps]
            if all(gap is not None and abs(gap) < min(worst / 3, END_GAP) for gap in swapped):
                return (
                    f"{dataset.name}: the end points suggest swapped components: they match the vapour pressures "
                    f"of {components[1].name} + {components[0].name}, in that order"
                )
    if worst < END_GAP:
        return None
    ratios = " and ".join(f"{math.exp(gap):.3g} times that of {components[i].name}" for i, gap in gaps.items())
    return f"{dataset.name}: the end points give a vapour pressure {ratios}. Is a unit or a component wrong?"
