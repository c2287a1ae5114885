"""Many small linear systems at once, with the states along the last axes.

Unlike LAPACK's, these never raise: a singular or NaN system spoils its own state and no other.
"""

import numpy as np

from phasedb.models.batched import Array

SMALLEST_PIVOT = 1e-13  # relative to the diagonal element, or to 1


def identity(size: int, like: Array) -> Array:
    """The unit matrix, shaped to broadcast against matrices like these."""
    return np.eye(size).reshape(size, size, *[1] * (like.ndim - 2))


def solve(matrix: Array, rhs: Array) -> Array:
    """The v of matrix v = rhs, for (m, m, n) and (m, n), with partial pivoting."""
    rows = np.concatenate([matrix, rhs[:, None]], axis=1)
    for j in range(len(rows)):
        for i in range(j + 1, len(rows)):
            swap = np.abs(rows[i, j]) > np.abs(rows[j, j])
            rows[j], rows[i] = np.where(swap, rows[i], rows[j]), np.where(swap, rows[j], rows[i])
        _eliminate(rows, j, rows[j, j])
    return rows[:, -1]


def solve_definite(matrix: Array, rhs: Array) -> Array:
    """Solve for (m, m, ...) and the k right-hand sides (m, k, ...), with every pivot made positive.

    For a Hessian, even one with scaled rows and columns, this gives Newton's step where the function is
    convex and a step downhill elsewhere.
    """
    size = len(matrix)
    rows = np.empty((size, size + rhs.shape[1], *matrix.shape[2:]))
    rows[:, :size], rows[:, size:] = matrix, rhs
    for j in range(size):
        floor = SMALLEST_PIVOT * (1 + np.abs(matrix[j, j]))
        _eliminate(rows, j, np.maximum(np.abs(rows[j, j]), floor))
    return rows[:, size:]


def _eliminate(rows: Array, j: int, pivot: Array) -> None:
    """One Gauss-Jordan step, on the columns after j."""
    row = rows[j, j + 1 :] / pivot
    rows[:, j + 1 :] -= rows[:, j, None] * row
    rows[j, j + 1 :] = row
