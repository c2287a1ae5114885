"""Rows to Measurements, and the reason why a point cannot be kept."""

from collections.abc import Sequence

import numpy as np

from phasedb.formats.thermoml import quantities as q
from phasedb.formats.thermoml.composition import ROUNDING, BlockMixture, mole_fractions
from phasedb.formats.thermoml.numbers import ABSENT, Row
from phasedb.formats.thermoml.quantities import Measurand
from phasedb.formats.thermoml.reasons import Reason
from phasedb.kinds import KINDS, unknown_kind
from phasedb.measurements import Kind, Measurements, whole
from phasedb.models.batched import Array, Index, Mask
from phasedb.quantities import COMPOSITIONS, QUANTITIES, SCALARS

# Where this many points, and this share of all, have impossible compositions, the columns are not what they say.
_TOO_MANY_WRONG, _TOO_LARGE_A_SHARE = 3, 0.25


def measurements(rows: Sequence[Row], mixture: BlockMixture) -> Measurements:
    columns = sorted({quantity for row in rows for quantity in row})
    table = np.array([[row.get(quantity, ABSENT) for quantity in columns] for row in rows], dtype=float)
    table = table.reshape(len(rows), len(columns), 2)
    values: dict[str, Array] = {}
    uncertainties: dict[str, Array] = {}
    for name in SCALARS:
        if Measurand(name) in columns:
            values[name], uncertainties[name] = table[:, columns.index(Measurand(name))].T
    for phase in COMPOSITIONS:
        if own := [k for k, column in enumerate(columns) if column.phase == phase and column.name in q.RATIOS]:
            values[phase], uncertainties[phase] = mole_fractions(
                [columns[k] for k in own], table[:, own, 0], table[:, own, 1], mixture
            )
    partial = [Measurand(q.PARTIAL_PRESSURE, component=component) for component in mixture.components]
    if any(quantity in columns for quantity in partial):
        _use_partial_pressures(np.array([[row.get(own, ABSENT)[0] for own in partial] for row in rows]), values)
    stated = {name: np.where(np.isinf(u), np.nan, u) for name, u in uncertainties.items() if not np.isnan(u).all()}
    return Measurements.of(len(rows), len(mixture.components), stated, **values)


def _use_partial_pressures(partial: Array, values: dict[str, Array]) -> None:
    """Partial pressures are y P by definition: all of them give P, and with P each gives its y."""
    with np.errstate(all="ignore"):
        P = values.get("p", np.full(len(partial), np.nan))
        values["p"] = P = np.where(np.isnan(P), partial.sum(axis=1), P)
        y = partial / P[:, None]
        rest = 1 - np.nansum(y, axis=1, keepdims=True)
        y = np.where(np.isnan(y) & (np.isnan(y).sum(axis=1, keepdims=True) == 1), rest, y)
    stated = values.get("y", y)
    values["y"] = np.where(np.isnan(stated).all(axis=1, keepdims=True), y, stated)


def impossible(points: Measurements) -> Mask:
    wrong = np.zeros(len(points), dtype=bool)
    for phase in COMPOSITIONS:
        fractions = getattr(points, phase)
        if np.isnan(fractions).all():
            continue
        outside = (fractions < 0) | (fractions > 1)
        total = np.where(outside | np.isnan(fractions), 0.0, fractions).sum(axis=1)
        wrong |= outside.any(axis=1) | (total > 1 + ROUNDING) | (whole(fractions) & (total < 1 - 10 * ROUNDING))
    if wrong.sum() >= max(_TOO_MANY_WRONG, _TOO_LARGE_A_SHARE * len(points)):
        wrong[:] = True
    for name in SCALARS:
        if QUANTITIES[name].floor is None:
            wrong |= getattr(points, name) <= 0
    return wrong | np.isinf(points.p)


def complete(kind: Kind, points: Measurements) -> Mask:
    """The points that say enough to be set beside a model or another measurement."""
    T, P, x = ~np.isnan(points.t), ~np.isnan(points.p), whole(points.x)
    match kind:
        case "psat":
            return T & P
        case "vle":
            return (T & P & (x | whole(points.y))) | (x & ~np.isnan(points.y).all(axis=1))
        case "lle":
            return T & (whole(points.x_i) | whole(points.x_ii))
        case "gamma_inf":
            return T & x & (points.x[:, 0] == 0) & ~np.isnan(points.gamma_inf)
        case "azeotrope":
            return (T & P) | (x & (T | P))
    if (measured := KINDS[kind].measures) is None:
        raise unknown_kind(kind)
    return T & (x | (points.n_components == 1)) & ~np.isnan(getattr(points, measured))


def shortfall(kind: Kind, row: Row, x1: float, mixture: BlockMixture) -> Reason:
    """Why a point is not complete."""
    names = {quantity.name for quantity in row}
    if kind == "gamma_inf" and x1 > 0:
        return Reason.FINITE_DILUTION
    if any(map(q.by_volume, names)):
        return Reason.BY_VOLUME
    by_mass = any(q.RATIOS[name].mass_of_whole for name in names & q.RATIOS.keys())
    if by_mass and np.isnan(mixture.weights(by_mass=True)).any():
        return Reason.NO_MOLAR_MASS
    return Reason.PARTIAL_PRESSURE if q.PARTIAL_PRESSURE in names and q.P not in row else Reason.INCOMPLETE


def unplaced(quantity: Measurand, points: Measurements, mixture: BlockMixture) -> Index:
    """The points in which a column has left no trace, such as one mass fraction of three."""
    if quantity.name in q.RATIOS or quantity.name == q.PARTIAL_PRESSURE:
        fractions = getattr(points, quantity.phase or q.VAPOR)
        return np.flatnonzero(np.isnan(fractions[:, mixture.components.index(quantity.component)]))
    return np.arange(0 if quantity.name in SCALARS else len(points))
