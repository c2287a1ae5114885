"""Flashes at given T and P, with the phases named."""

import numpy as np

from phasedb.models.batched import Array
from phasedb.models.fluids import Fluid
from phasedb.solvers.batches import in_chunks
from phasedb.solvers.eos.equilibrium import equilibrium
from phasedb.solvers.eos.labels import is_condensed, is_liquid_like
from phasedb.solvers.eos.split import phases_of
from phasedb.solvers.eos.trials import chunk_size, normalised, repeated
from phasedb.solvers.results import Split, Status

# Feeds that look for a binary's gaps, crowded towards the pure ends.
GAP_FEEDS = 1 / (1 + np.exp(-np.concatenate([[-9, -6, -4], np.linspace(-3, 3, 25), [4, 6, 9]])))


@in_chunks(chunk_size)
def flash(system: Fluid, T: Array, P: Array, z: Array) -> Split:
    """The stable state, of up to two liquids and a vapour."""
    return _flash(system, T, P, z, None)


@in_chunks(chunk_size)
def lle(fluid: Fluid, T: Array, P: Array, z: Array) -> Split:
    """The stable state among liquids, even if they would boil. no_solution where a phase cannot be liquid."""
    return _flash(fluid, T, P, z, True)


@in_chunks(lambda _: 1024)
def solubility(fluid: Fluid, T: Array, P: Array, near: Array) -> Split:
    """A binary's two liquids, of the gap nearest to the composition `near`; one_phase if there is none."""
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


def _flash(system: Fluid, T: Array, P: Array, z: Array, liquid: bool | None) -> Split:
    """The phases, sorted into liquid I, liquid II and the vapour. Only the most open phase can be a vapour."""
    fluid = system.at(T)
    code, ln_shares = equilibrium(fluid, P, z, liquid)
    extrapolated = np.any(system.extrapolated(T) & (z > 0), axis=0)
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
