"""Share a feed among two or three phases so that the Gibbs energy is least.

The unknowns are the logarithms of each component's shares, (phases, c, n), so the mass balance always
holds and traces keep their precision. Every step lowers the energy, so the phases cannot merge again.
"""

from typing import NamedTuple

import numpy as np

from phasedb.models.batched import Array, Mask
from phasedb.models.fluids import FluidIsotherm
from phasedb.solvers.batches import kept
from phasedb.solvers.eos.trials import LARGEST_LN, at_nudged, hessian, largest, normalised, repeated
from phasedb.solvers.linear import solve_definite

TOLERANCE = 1e-10  # on ln f
RESOLUTION = 1e-4  # on the next step, since near a critical point ln f hardly depends on the shares
ROUNDING = 2e-14  # of ln f and of the Gibbs energy over RT
LONGEST_STEP = 2.0
VANISHED = 1e-13  # a phase that holds no more than this share of any component
MAX_ITERATIONS = 60
PORTIONS = np.array([0.99, 0.8, 0.5, 0.2, 0.04, 4e-3, 2e-4, 1e-5])


class Division(NamedTuple):
    converged: Mask
    ln_shares: Array


def phases_of(z: Array, ln_shares: Array) -> tuple[Array, Array]:
    """The fractions of the phases, (phases, n), and their ln(x/z), (phases, c, n)."""
    fractions = (z * np.exp(ln_shares)).sum(1)
    return fractions, ln_shares - np.log(fractions)[:, None]


def with_new_phase(
    fluid: FluidIsotherm, P: Array, z: Array, ln_shares: Array, ln_k: Array, liquid: bool | None
) -> Array:
    """The shares once the best of a few portions of the phase z K has been drawn from the others."""
    n = z.shape[1]
    index = repeated(n, len(PORTIONS))
    most = np.where(z > 0, ln_k, -np.inf).max(0)
    drawn = np.minimum(ln_k - most, 0)[:, index] + np.repeat(np.log(PORTIONS), n)
    options = np.concatenate([ln_shares[..., index] + np.log1p(-np.exp(drawn)), drawn[None]])
    feed, copies = z[:, index], fluid.take(index)
    energy = np.zeros(len(index))
    for fraction, ratio in zip(*phases_of(feed, options), strict=True):
        x = normalised(feed, ratio)[0]
        energy += fraction * (x * (ratio + copies.phase(P[index], x, liquid).ln_phi)).sum(0)
    best = np.nan_to_num(energy, nan=np.inf).reshape(len(PORTIONS), n).argmin(0)
    return options[..., best * n + np.arange(n)]


def minimise(fluid: FluidIsotherm, P: Array, z: Array, ln_shares: Array, liquid: bool | None) -> Division:
    """Newton's method with backtracking. With liquid=None each phase takes its stable root."""
    n = z.shape[1]
    result = Division(np.zeros(n, dtype=bool), ln_shares.copy())
    index, base, step, least = np.arange(n), ln_shares, np.zeros(ln_shares.shape), np.full(n, np.inf)
    for _ in range(MAX_ITERATIONS):
        if not len(index):
            break
        ln_shares = base + step
        ln_shares -= np.logaddexp.reduce(ln_shares, axis=0)
        energy, error, newton = _newton_step(fluid, P, z, ln_shares, liquid, index)
        better = energy < least + ROUNDING * (1 + np.abs(energy))
        base, step = np.where(better, ln_shares, base), np.where(better, newton, step / 3)
        least = np.where(better, energy, least)
        converged = better & (error < TOLERANCE) & ((largest(newton).max(0) < RESOLUTION) | (error < ROUNDING))
        result.converged[index], result.ln_shares[..., index] = converged, base
        going = ~converged & np.isfinite(least) & (base.max(1).min(0) > np.log(VANISHED))
        index, base, step, least = kept(going, index, base, step, least)
    return result


def _newton_step(
    fluid: FluidIsotherm, P: Array, z: Array, ln_shares: Array, liquid: bool | None, index: np.ndarray
) -> tuple[Array, Array, Array]:
    """The Gibbs energy, the largest difference of ln f, and the step, in which the first phase stands still."""
    count, c, n = ln_shares.shape
    z, shares = z.take(index, axis=1), np.exp(ln_shares)
    ratios = phases_of(z, ln_shares)[1]
    x = np.concatenate(z * np.exp(np.minimum(ratios, LARGEST_LN)), axis=1)
    copies = np.tile(index, count)
    ln_phi = at_nudged(fluid.take(copies), P[copies], x, liquid)[0]
    curvature = hessian(ln_phi)
    potentials = ratios + ln_phi[:, 0].reshape(c, count, n).swapaxes(0, 1)
    # d ln f_i/d ln n_j in each phase. Nearly equal phases need it to obey Gibbs-Duhem exactly.
    slopes = (curvature - (x[:, None] * curvature).sum(0)).reshape(c, c, count, n)

    others = range(1, count)
    blocks = [
        [slopes[:, :, k] * ((k == m) - shares[m]) + slopes[:, :, 0] * shares[m] for m in others] for k in others
    ]
    jacobian = np.concatenate([np.concatenate(row, axis=1) for row in blocks])
    downhill = np.concatenate(potentials[0] - potentials[1:])
    newton, error = solve_definite(jacobian, downhill[:, None])[:, 0], largest(downhill)
    step = np.zeros(ln_shares.shape)
    step[1:] = (newton * np.minimum(1, np.maximum(LONGEST_STEP, error) / largest(newton))).reshape(-1, c, n)
    return (z * shares * potentials).sum((0, 1)), error, step
