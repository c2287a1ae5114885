"""A binary's P-x-y or T-x-y curve."""

from dataclasses import replace

import numpy as np

from phasedb.models.batched import Array
from phasedb.models.gamma_phi import GammaPhi
from phasedb.solvers.activity.bubble import bubble_p, bubble_t
from phasedb.solvers.activity.dew import dew_p, dew_t
from phasedb.solvers.results import Envelope, Saturation

SAME_POINT = 1e-9  # in x1 and y1


def envelope(system: GammaPhi, T: float | None = None, P: float | None = None, points: int = 101) -> Envelope:
    """`points` liquids and as many vapours, evenly spread, so that both curves are smooth however far apart.

    Across a miscibility gap T, P and y stay the same: that is the three-phase line, with a row at each end.
    """
    bubble, dew, fixed = (bubble_t, dew_t, P) if T is None else (bubble_p, dew_p, T)

    def given(x: Array) -> tuple[GammaPhi, Array, Array]:
        return system, np.full(len(x), fixed, dtype=float), x

    share = np.linspace(0, 1, points)
    grid = np.column_stack([share, 1 - share])
    boiling, condensing = bubble(*given(grid)), dew(*given(grid[1:-1]))
    split = boiling.rows(boiling.liquids == 2)
    ends = [replace(split, x=x) for x in (split.x_i, split.x_ii)]
    rows = Saturation.joined([boiling, condensing.rows(condensing.ok), *ends])
    rows = rows.rows(np.argsort(rows.x[:, 0], kind="stable"))
    moved = np.maximum(np.diff(rows.x[:, 0], prepend=-1), np.abs(np.diff(rows.y[:, 0], prepend=-1)))
    # Of a run of failed points one stays, as the row of NaN between two branches.
    rows = rows.rows(np.where(rows.ok, ~(moved < SAME_POINT), np.append(False, rows.ok[:-1])))
    end = len(rows) - int(len(rows) > 0 and not rows.ok[-1])
    blank = np.where(rows.ok, 0.0, np.nan)
    t, p, x, y = ((field.T + blank).T[:end] for field in (rows.t, rows.p, rows.x, rows.y))
    return Envelope(t, p, x, y, np.empty((0, 3)))
