"""The miscibility gaps of a binary. Each holds a stretch where the Gibbs energy is concave, so look there."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from phasedb.models.activity.base import ActivityModel, LiquidIsotherm
from phasedb.models.batched import Array, Index, Mask
from phasedb.solvers.activity.flashes import lle
from phasedb.solvers.activity.mixing import binary, isotherm
from phasedb.solvers.batches import codes, in_chunks
from phasedb.solvers.results import Codes, Split, Status

SPACING = 0.25
SCAN = np.arange(-12, 12 + SPACING, SPACING)  # ln(x1/x2)
SUSPECT = 0.1  # a curvature (1 in an ideal mixture) below which a flash is tried
STATES_AT_ONCE = 256

_HALF = np.array([*np.arange(1, 20) / 10, *np.arange(2, 4, 0.25), 4, 4.5, 5, 6, 7, 9, 12])
GRID = np.concatenate([-_HALF[::-1], [0.0], _HALF])  # ln(x1/x2); with no flash to follow, fine where gaps close
GRID_X = binary(GRID)[..., None]
MARGINAL = 2  # concave steps; a gap that narrow is about to close, and counts as none unless it is found at once
ITERATIONS = 15
TOLERANCE = 1e-7  # of the last step in ln(x1/x2), after which the error is far smaller
STEP = 1e-6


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


def solubility(liquid: ActivityModel, T: Array, near: Array, stability: bool = True) -> Split:
    """A binary's two liquids, of the gap nearest to a composition. The feed is the middle of the gap.

    Without `stability` they are tested against a grid alone, and a gap that is about to close may be missed.
    """
    if stability:
        return _solubility(liquid, T, near)
    ends, doubtful = _from_grid(liquid.at(T), near[:, 0])
    single, (x_ii, x_i) = np.isnan(ends[0]), binary(ends).transpose(1, 2, 0)
    split = as_split(
        codes(len(T), (single, Status.ONE_PHASE)), T.copy(), np.where(single[:, None], near, x_i), x_ii
    )
    if doubtful.any():
        split.put(doubtful, solubility(liquid.take(doubtful), T[doubtful], near[doubtful]))
    return split


def lever_rule(gap: Split, z: Array) -> Split:
    """The state of a binary feed, given the gap that is nearest to it."""
    share = (z[:, 0] - gap.x_ii[:, 0]) / (gap.x_i[:, 0] - gap.x_ii[:, 0])
    outside = (share <= 0) | (share >= 1)
    code = np.where(outside, np.int8(Status.ONE_PHASE), gap.code)
    split = as_split(code, gap.t, np.where(outside[:, None], z, gap.x_i), gap.x_ii)
    share = np.where(split.phases == 2, share, split.fraction_i)
    return replace(split, z=z, fraction_i=share, fraction_ii=1 - share)


@in_chunks(lambda _: STATES_AT_ONCE)
def _solubility(liquid: ActivityModel, T: Array, near: Array) -> Split:
    gaps = find_gaps(liquid, T)
    wanted = near[0, gaps.state]
    order = np.lexsort((np.maximum(wanted - gaps.x_i[:, 0], gaps.x_ii[:, 0] - wanted), gaps.state))
    state, first = np.unique(gaps.state[order], return_index=True)
    x_i, x_ii = near.T.copy(), np.full(near.T.shape, np.nan)
    x_i[state], x_ii[state] = gaps.x_i[order[first]], gaps.x_ii[order[first]]
    code = codes(len(T), (gaps.failed, Status.NOT_CONVERGED), (np.isnan(x_ii[:, 0]), Status.ONE_PHASE))
    return as_split(code, T, x_i, x_ii)


def _from_grid(liquid: LiquidIsotherm, near: Array) -> tuple[Array, Mask]:
    """ln(x1/x2) at both ends of the gap, (2, n), or NaN; and the states that need a flash."""
    n = len(near)
    _, mu, g = _potentials(liquid.take(np.tile(np.arange(n), len(GRID))), GRID_X.repeat(n, -1))
    concave, ends = mu[1:] < mu[:-1], np.full((2, n), np.nan)
    if len(split := np.flatnonzero(concave.any(0))):
        ends[:, split] = _common_tangent(liquid.take(split), concave[:, split], g[:, split])
    wide = concave.sum(0) > MARGINAL
    if len(several := np.flatnonzero(wide & np.isnan(ends[0]))):
        # These are separate gaps, of which the nearest counts.
        concave = concave[:, several]
        nearest = np.where(concave, np.abs(GRID_X[0, 1:] - near[several]), np.inf).argmin(0)
        stretch = (~concave).cumsum(0)
        concave &= stretch == stretch[nearest, np.arange(len(several))]
        ends[:, several] = _common_tangent(liquid.take(several), concave, g[:, several])
    return ends, wide & np.isnan(ends[0])


def _potentials(liquid: LiquidIsotherm, x: Array) -> tuple[Array, Array, Array]:
    """x1, ln(a1/a2) and the Gibbs energy of mixing, each (k, n), of liquids (2, k, n)."""
    ln_a = np.log(x) + liquid.ln_gamma(x.reshape(2, -1)).reshape(x.shape)
    return x[0], ln_a[0] - ln_a[1], (x * ln_a).sum(0)


def _common_tangent(liquid: LiquidIsotherm, concave: Mask, g_grid: Array) -> Array:
    """By Newton's method from outside the concave steps; NaN where it fails, or the grid dips below it."""
    inner = np.array([GRID[concave.argmax(0)], GRID[::-1][concave[::-1].argmax(0)]])
    outwards = np.array([[-1.0], [1.0]])
    fourfold = liquid.take(np.tile(np.arange(inner.shape[1]), 4))
    ends = inner + outwards * (inner[1] - inner[0]) / 2
    for _ in range(ITERATIONS):
        x, mu, g = _potentials(fourfold, binary(np.concatenate([ends, ends + STEP])))
        step = ((g[1] - g[0]) / (x[1] - x[0]) - mu[:2]) * STEP / (mu[2:] - mu[:2])
        ends = np.where((ends + step - inner) * outwards > 0, ends + step, (ends + inner) / 2)
        if not (np.abs(step) > TOLERANCE).any():
            break
    height = g_grid - g[0] - mu[0] * (GRID_X[0] - x[0])
    return np.where((np.abs(step) <= TOLERANCE).all(0) & (height.min(0) > -TOLERANCE), ends, np.nan)


def as_split(code: Codes, T: Array, x_i: Array, x_ii: Array) -> Split:
    """Liquids, a row a state, that were found without a feed: it is taken as equal amounts of them."""
    n, c = x_i.shape
    phases = np.where(code == Status.ONE_PHASE, 1, 2 * (code <= Status.METASTABLE)).astype(np.int8)
    x_i, x_ii = np.where(phases[:, None] > 0, x_i, np.nan), np.where(phases[:, None] > 1, x_ii, np.nan)
    z = np.where(phases[:, None] > 1, (x_i + x_ii) / 2, x_i)
    share = np.where(phases > 0, 1 / phases, np.nan)
    no_pressure, no_vapor = np.full(n, np.nan), np.full((n, c), np.nan)
    return Split(
        code, T, no_pressure, z, phases, x_i, x_ii, no_vapor, share, 1 - share, 0 * share, np.zeros(n, bool)
    )
