"""Two-liquid regions, each a run of tie lines (k, 2, c), put together for drawing."""

from collections.abc import Sequence

import numpy as np

from phasedb.models.batched import Array
from phasedb.solvers.results import Binodal


def as_binodal(regions: Sequence[tuple[Array, Array]], critical: Sequence[Array], c: int) -> Binodal:
    """From each region's temperatures and tie lines."""
    t = np.concatenate([np.empty(0), *(np.append(T, np.nan) for T, _ in regions)])[:-1]
    lines = np.full((len(t), 2, c), np.nan)
    lines[~np.isnan(t)] = np.concatenate([np.empty((0, 2, c)), *(run for _, run in regions)])
    return Binodal(t, lines[:, 0], lines[:, 1], np.array(critical).reshape(-1, c + 1))
