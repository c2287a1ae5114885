"""What the diagrams of two liquids share."""

from __future__ import annotations

import numpy as np

from phasedb.analysis.kinds.lle import nearer_first
from phasedb.models.batched import Array
from phasedb.reports.figures.bands import runs
from phasedb.reports.figures.calculator import Calculator
from phasedb.solvers.results import Binodal


def closed(found: Binodal) -> Binodal:
    """With each critical point as a tie line of no length, at the end of the region that it is nearest to."""
    table = np.column_stack([found.t, found.x_i, found.x_ii])
    for t, *x in found.critical:
        ends = [(run[end], end) for run in runs(np.isfinite(table[:, 0])) for end in (0, -1)]
        point = np.array([t, *x, *x])
        weights = np.append(10 / t, np.ones(2 * len(x)))
        row, end = min(ends, key=lambda each: float(np.linalg.norm((table[each[0]] - point) * weights)))
        table = np.insert(table, row - end, point, axis=0)
    first, second = np.split(table[:, 1:], 2, axis=1)
    return Binodal(table[:, 0], first, second, found.critical)


def flashed_again(model: Calculator, found: Binodal, P: float | None = None) -> tuple[Array, Array]:
    """The liquids that the middles of these tie lines split into."""
    split = model.lle(found.t, (found.x_i + found.x_ii) / 2, P)
    blank = np.where(split.phases == 2, 0, np.nan)[:, None]
    return nearer_first(split.x_i + blank, split.x_ii + blank, found.x_i, found.x_ii)
