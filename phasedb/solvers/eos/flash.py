"""Flashes at given T and P, with the phases named."""

from functools import partial

import numpy as np

from phasedb.models.batched import Array, Mask
from phasedb.models.fluids import Fluid, FluidIsotherm
from phasedb.solvers.batches import in_chunks
from phasedb.solvers.eos.equilibrium import equilibrium
from phasedb.solvers.eos.labels import is_condensed, is_liquid_like
from phasedb.solvers.eos.split import phases_of
from phasedb.solvers.eos.trials import chunk_size, normalised, repeated
from phasedb.solvers.results import Split, Status

# Feeds that look for a binary's gaps, crowded towards the pure ends.
GAP_FEEDS = 1 / (1 + np.exp(-np.concatenate([[-9, -6, -4], np.linspace(-3, 3, 25), [4, 6, 9]])))


def flash(system: Fluid, T: Array, P: Array, z: Array) -> Split:
    """The stable state, of up to two liquids and a vapour."""
    return in_chunks(partial(_flash, liquid=None), system, T, P, z, size=chunk_size(system))


def lle(fluid: Fluid, T: Array, z: Array, P: Array) -> Split:
    """The stable state among liquids, even if they would boil. no_solution where a phase cannot be liquid."""
    return in_chunks(partial(_flash, liquid=True), fluid, T, P, z, size=chunk_size(fluid))


def solubility(fluid: Fluid, T: Array, near: Array, P: Array) -> Split:
    """A binary's two liquids, of the gap nearest to the composition `near`; one_phase if there is none."""
    return in_chunks(_solubility, fluid, T, P, near, size=1024)


def _solubility(fluid: Fluid, T: Array, P: Array, near: Array) -> Split:
    at_near = _flash(fluid, T, P, near, True)
    index = np.flatnonzero(at_near.phases < 2)
    n, isotherm = len(index), fluid.at(T)
    # Where the exchange potential falls along the grid, the liquid is inside a gap.
    copies = index[repeated(n, len(GAP_FEEDS))]
    x1 = np.repeat(GAP_FEEDS, n)
    x, grid = np.array([x1, 1 - x1]), isotherm.take(copies)
    phase = grid.phase(P[copies], x, True)
    exchange = np.log(x1 / (1 - x1)) + phase.ln_phi[0] - phase.ln_phi[1]
    exchange = np.where(is_liquid_like(grid, x, phase.openness), exchange, np.nan).reshape(len(GAP_FEEDS), n)
    middles = (GAP_FEEDS[1:] + GAP_FEEDS[:-1]) / 2
    away = np.where(np.diff(exchange, axis=0) < 0, np.abs(middles[:, None] - near[0, index]), np.inf)
    has_gap = np.isfinite(away.min(0))
    index, feed = index[has_gap], middles[away.argmin(0)[has_gap]]
    at_near.put(index, _flash(fluid.take(index), T[index], P[index], np.array([feed, 1 - feed]), True))
    return at_near


def _flash(fluid: Fluid, T: Array, P: Array, z: Array, liquid: bool | None) -> Split:
    isotherm = fluid.at(T)
    code, ln_shares = equilibrium(isotherm, P, z, liquid)
    extrapolated = np.any(fluid.extrapolated(T) & (z > 0), axis=0)
    return _labelled(isotherm, T, P, z, code, ln_shares, extrapolated, liquid)


def _labelled(
    fluid: FluidIsotherm,
    T: Array,
    P: Array,
    z: Array,
    code: np.ndarray,
    ln_shares: Array,
    extrapolated: Mask,
    liquid: bool | None,
) -> Split:
    """Sort the phases into liquid I, liquid II and the vapour. Only the most open phase can be a vapour."""
    fractions, ratios = phases_of(z, ln_shares)
    present = fractions > 0
    count = present.sum(0)
    x = np.array([normalised(z, ratio)[0] for ratio in ratios])
    openness = np.where(present, [fluid.phase(P, composition, liquid).openness for composition in x], -np.inf)
    lightest = openness.argmax(0)
    light = np.take_along_axis(x, lightest[None, None], axis=0)[0], openness.max(0)
    liquid_like = is_liquid_like(fluid, *light)
    if liquid:
        code[~liquid_like] = Status.NO_SOLUTION
        has_vapor = ~liquid_like
    else:
        has_vapor = np.where(count == 1, ~liquid_like, ~is_condensed(fluid, *light))
    code[(code == Status.OK) & (count - has_vapor > 2)] = Status.THREE_LIQUIDS

    # Ranks in the order I, II, vapour: an absent phase fills the place that is left.
    is_vapor = has_vapor & (np.arange(3)[:, None] == lightest)
    order = np.argsort(np.where(is_vapor, 2, np.where(present, -x[:, 0], 1)), axis=0, kind="stable")
    blank = np.where(code <= Status.ONE_PHASE, 0, np.nan)
    x_i, x_ii, y = (np.take_along_axis(x, order[:, None], axis=0) + blank).swapaxes(1, 2)
    first, second, vapor = np.take_along_axis(fractions / fractions.sum(0), order, axis=0) + blank
    count = np.where(code <= Status.ONE_PHASE, count, 0).astype(np.int8)
    return Split(code, T, P, z.T.copy(), count, x_i, x_ii, y, first, second, vapor, extrapolated)
