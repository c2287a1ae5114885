"""A binary's two liquids at a tenth of the solvers' cost, for the trials of a fit. Reports use the solvers.

With u = ln(x1/x2), mu = ln(a1/a2) rises with u except inside a miscibility gap. Newton's method finds the
common tangent from outside the stretches where mu falls, and a grid shows that no liquid lies below it.
"""

from __future__ import annotations

import numpy as np

from phasedb.measurements import Measurements
from phasedb.models.activity.base import ActivityModel, LiquidIsotherm
from phasedb.models.batched import Array, Mask
from phasedb.solvers.activity.mixing import binary

_HALF = np.array([*np.arange(1, 20) / 10, *np.arange(2, 4, 0.25), 4, 4.5, 5, 6, 7, 9, 12])
GRID = np.concatenate([-_HALF[::-1], [0.0], _HALF])  # of u
MARGINAL = 2  # falling steps; a gap that narrow is about to close, and counts as none unless it is found at once
MAX_ITERATIONS = 15
TOLERANCE = 1e-7  # of the last step in u, after which the error is far smaller
STEP = 1e-6


def _potentials(isotherm: LiquidIsotherm, u: Array) -> tuple[Array, Array, Array]:
    """x1, mu and the Gibbs energy of mixing, in the shape of u."""
    x = binary(u.ravel())
    ln_activity = np.log(x) + isotherm.ln_gamma(x)
    first, mu, g = x[0], ln_activity[0] - ln_activity[1], (x * ln_activity).sum(0)
    return first.reshape(u.shape), mu.reshape(u.shape), g.reshape(u.shape)


def _tangent(isotherm: LiquidIsotherm, falling: Mask, g_grid: Array) -> Array:
    """u of both liquids, (2, n), around the falling steps of the grid; NaN where there is no stable pair."""
    inner = np.array([GRID[falling.argmax(0)], GRID[::-1][falling[::-1].argmax(0)]])
    outwards = np.array([[-1.0], [1.0]])
    fourfold = isotherm.take(np.tile(np.arange(inner.shape[1]), 4))
    u = inner + outwards * (inner[1] - inner[0]) / 2
    for _ in range(MAX_ITERATIONS):
        x, mu, g = _potentials(fourfold, np.concatenate([u, u + STEP]))
        step = ((g[1] - g[0]) / (x[1] - x[0]) - mu[:2]) * STEP / (mu[2:] - mu[:2])
        u = np.where((u + step - inner) * outwards > 0, u + step, (u + inner) / 2)
        if not (np.abs(step) > TOLERANCE).any():
            break
    height = g_grid - g[0] - mu[0] * (binary(GRID)[0][:, None] - x[0])
    return np.where((np.abs(step) <= TOLERANCE).all(0) & (height.min(0) > -TOLERANCE), u, np.nan)


def liquids(liquid: ActivityModel, points: Measurements) -> tuple[Array, Array, Mask]:
    """The liquids beside the measured ones, as `predict` gives them, and the points that need the solvers."""
    n, isotherm = len(points), liquid.at(points.t)
    first, second = points.x_i[:, 0], points.x_ii[:, 0]
    midpoint = (first + second) / 2
    _, mu, g = _potentials(isotherm.take(np.tile(np.arange(n), len(GRID))), GRID[:, None].repeat(n, 1))
    falling = mu[1:] < mu[:-1]
    u = np.full((2, n), np.nan)
    if len(split := np.flatnonzero(falling.any(0))):
        u[:, split] = _tangent(isotherm.take(split), falling[:, split], g[:, split])
    if len(several := np.flatnonzero((falling.sum(0) > MARGINAL) & np.isnan(u[0]))):
        # These are separate gaps, of which the nearest counts.
        near = np.where(np.isnan(midpoint), np.fmax(first, second), midpoint)[several]
        distance = np.where(falling[:, several], np.abs(binary(GRID)[0, 1:, None] - near), np.inf)
        stretch = (~falling[:, several]).cumsum(0)
        nearest = falling[:, several] & (stretch == stretch[distance.argmin(0), np.arange(len(several))])
        u[:, several] = _tangent(isotherm.take(several), nearest, g[:, several])
    poor, rich = binary(u).transpose(1, 2, 0)
    centre = (poor[:, 0] + rich[:, 0]) / 2
    swap = np.where(np.isnan(midpoint), (first < centre) | (second > centre), first < second)[:, None]
    blank = np.where((midpoint <= poor[:, 0]) | (midpoint >= rich[:, 0]), np.nan, 0.0)[:, None]
    unsettled = (falling.sum(0) > MARGINAL) & np.isnan(u[0])
    return np.where(swap, poor, rich) + blank, np.where(swap, rich, poor) + blank, unsettled
