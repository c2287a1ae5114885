"""The miscibility gaps of a binary. Each holds a stretch where the Gibbs energy is concave, so look there."""

from typing import NamedTuple

import numpy as np

from phasedb.models.activity.base import ActivityModel
from phasedb.models.batched import Array, Index, Mask
from phasedb.solvers.activity.flashes import lle
from phasedb.solvers.activity.mixing import binary, isotherm
from phasedb.solvers.batches import codes, in_chunks, is_valid
from phasedb.solvers.results import Codes, Split, Status

SPACING = 0.25
SCAN = np.arange(-12, 12 + SPACING, SPACING)  # ln(x1/x2)
SUSPECT = 0.1  # a curvature (1 in an ideal mixture) below which a flash is tried
STATES_AT_ONCE = 256


class Gaps(NamedTuple):
    """A row for each gap, by state and then by composition. A gap may come more than once."""

    state: Index
    x_i: Array
    x_ii: Array
    failed: Mask  # for each state: its gaps are not known


def find_gaps(liquid: ActivityModel, T: Array) -> Gaps:
    n = len(T)
    ln_gamma = isotherm(liquid, T).take(np.repeat(np.arange(n), len(SCAN))).ln_gamma(binary(np.tile(SCAN, n)))
    curvature = 1 + np.diff((ln_gamma[0] - ln_gamma[1]).reshape(n, len(SCAN))) / SPACING
    left, middle, right = curvature[:, :-2], curvature[:, 1:-1], curvature[:, 2:]
    state, k = np.nonzero((middle < left) & (middle <= right) & (middle < SUSPECT))
    vertex = ((left - right) / (left - 2 * middle + right))[state, k] / 2
    split = lle(liquid.take(state), T[state], binary(SCAN[k] + (1.5 + vertex) * SPACING).T)
    failed = ~np.isfinite(curvature).all(1)
    failed[state[~split.ok]] = True
    found = (split.phases == 2) & ~failed[state]
    return Gaps(state[found], split.x_i[found], split.x_ii[found], failed)


def solubility(liquid: ActivityModel, T: Array, near: Array) -> Split:
    """A binary's two liquids, of the gap nearest to a composition. The feed is the middle of the gap."""
    return in_chunks(_solubility, liquid, T, near, size=STATES_AT_ONCE)


def _solubility(liquid: ActivityModel, T: Array, near: Array) -> Split:
    gaps = find_gaps(liquid, T)
    wanted = near[0, gaps.state]
    order = np.lexsort((np.maximum(wanted - gaps.x_i[:, 0], gaps.x_ii[:, 0] - wanted), gaps.state))
    state, first = np.unique(gaps.state[order], return_index=True)
    x_i, x_ii = near.T.copy(), np.full(near.T.shape, np.nan)
    x_i[state], x_ii[state] = gaps.x_i[order[first]], gaps.x_ii[order[first]]
    code = codes(
        len(T),
        (~is_valid(near, T), Status.INVALID_INPUT),
        (gaps.failed, Status.NOT_CONVERGED),
        (np.isnan(x_ii[:, 0]), Status.ONE_PHASE),
    )
    return as_split(code, T, x_i, x_ii)


def as_split(code: Codes, T: Array, x_i: Array, x_ii: Array) -> Split:
    """Liquids, a row a state, that were found without a feed: it is taken as equal amounts of them."""
    n, c = x_i.shape
    phases = np.select([code == Status.ONE_PHASE, code <= Status.METASTABLE], [1, 2]).astype(np.int8)
    x_i, x_ii = np.where(phases[:, None] > 0, x_i, np.nan), np.where(phases[:, None] > 1, x_ii, np.nan)
    z = np.where(phases[:, None] > 1, (x_i + x_ii) / 2, x_i)
    share = np.where(phases > 0, 1 / phases, np.nan)
    no_pressure, no_vapor = np.full(n, np.nan), np.full((n, c), np.nan)
    return Split(
        code, T, no_pressure, z, phases, x_i, x_ii, no_vapor, share, 1 - share, 0 * share, np.zeros(n, bool)
    )
