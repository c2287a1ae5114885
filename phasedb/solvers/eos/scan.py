"""Scan a path for the states at which a feed is least stable.

Near a critical point the two-phase region can be too thin to hit by trial. But it surrounds the spinodal,
and the determinant of the feed's Hessian, which is negative inside that, leads to it from far away.
"""

import numpy as np

from phasedb.models.batched import Array
from phasedb.solvers.eos.paths import Path
from phasedb.solvers.eos.trials import at_nudged, hessian, repeated

GRID = np.linspace(-1, 1, 25)
ZOOM = np.linspace(-0.75, 0.75, 7)
ZOOMS = 6
FAR_STARTS = [12, 9, 15, 5, 18, 2, 20, 22, 23]  # of the grid: far from critical points no spinodal is needed
WEAK = 0.6  # the determinant is 1 in an ideal mixture; below this a critical point may be near


def promising_starts(path: Path, z: Array, liquid: bool, pivot: Array) -> tuple[Array, Array]:
    """Values of s, (k, n), near the spinodal and far from it. NaN fills the places that a state does not need."""
    n = len(pivot)
    states = np.arange(n)

    def determinants(u: Array) -> Array:
        index = repeated(n, len(u))
        fluid, P = path.take(index).at(path.spread(z, pivot, u).ravel())
        ln_phi = at_nudged(fluid, P, z.take(index, axis=1), liquid)[0]
        return np.nan_to_num(_determinant(hessian(ln_phi)), nan=np.inf).reshape(len(u), n)

    values = determinants(GRID[:, None])
    dips = (values[1:-1] <= values[:-2]) & (values[1:-1] <= values[2:])
    depths = np.where(dips, values[1:-1], np.inf)
    centre, width = GRID[1 + depths.argmin(0)], GRID[1] - GRID[0]
    widths = []
    for _ in range(ZOOMS):
        u = centre + width * ZOOM[:, None]
        zoomed = determinants(u)
        centre, width = u[zoomed.argmin(0), states], width * (ZOOM[1] - ZOOM[0])
        widths += [width, -width]
    least = zoomed.min(0)
    # Just beyond the top of the spinodal a new phase is seen only to one side of the dip.
    beside = np.where((least > 0) & (least < WEAK), centre + 2 * np.array(widths)[:, None], np.nan)

    unstable = values < 0
    edges = np.where(unstable.any(0), GRID[[unstable.argmax(0), -1 - unstable[::-1].argmax(0)]], np.nan)
    near = np.vstack([np.where(least < WEAK, centre, np.nan), edges, beside])
    return path.spread(z, pivot, near), path.spread(z, pivot, GRID[FAR_STARTS, None])


def _determinant(matrix: Array) -> Array:
    """Of each (c, c) matrix. A Hessian of this kind needs no pivoting."""
    product = matrix[0, 0]
    while len(matrix) > 1:
        matrix = matrix[1:, 1:] - matrix[1:, :1] * (matrix[:1, 1:] / matrix[0, 0])
        product = product * matrix[0, 0]
    return product
