"""From a table as the file has it to datasets as a reader expects them: isotherms, isobars, liquids I and II."""

from dataclasses import replace

import numpy as np

from phasedb.analysis.series import Held, levels
from phasedb.measurements import Kind, Measurements
from phasedb.models.batched import Array, Index

_SHORTEST_SERIES = 3
_SHARE_IN_SERIES = 0.75


def series(kind: Kind, points: Measurements, t_was_set: bool) -> list[Index]:
    """The rows of each isotherm or isobar, or all rows as one where the table is neither."""
    everything = [np.arange(len(points))]
    if kind not in ("vle", "he", "lle") or (kind == "lle" and points.n_components == 2):
        return everything
    isotherms = _parts("t", points.t)
    if kind != "vle":
        return isotherms or everything
    if (points.p == points.p[0]).all() or (points.t == points.t[0]).all():
        return everything
    isobars = _parts("p", points.p)
    return ((isotherms or isobars) if t_was_set else (isobars or isotherms)) or everything


def _parts(held: Held, values: Array) -> list[Index]:
    """Rows by the level that was held, in rising order, with stray rows last; nothing if no level was held."""
    found = levels(held, values, fewest=2)
    if sum(len(rows) for rows in found if len(rows) >= _SHORTEST_SERIES) < _SHARE_IN_SERIES * len(values):
        return []
    stray = np.delete(np.arange(len(values)), np.concatenate(found))
    return [*found, stray] if len(stray) else found


def richer_liquid_first(points: Measurements) -> Measurements:
    """Makes liquid I the one richer in component 1."""
    first, second = points.x_i, points.x_ii
    if not np.isnan(first[:, 0]).all() and not np.isnan(second[:, 0]).all():
        # A lone liquid goes with its like in the other rows.
        swap = np.full(len(points), np.nanmean(first[:, 0]) < np.nanmean(second[:, 0]))
    elif points.n_components == 2:
        # The file does not say on which side of the gap these points lie.
        swap = (first[:, 0] < 0.5) | (second[:, 0] >= 0.5)
    else:
        swap = np.full(len(points), np.isnan(first).all() and not np.isnan(second).all())
    swap = (swap | (first[:, 0] < second[:, 0])) & ~(first[:, 0] > second[:, 0])
    points = points.with_liquids_exchanged(swap)
    stated = {name: values for name, values in points.uncertainties.items() if not np.isnan(values).all()}
    return replace(points, uncertainties=stated)
