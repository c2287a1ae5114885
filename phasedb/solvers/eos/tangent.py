"""The tangent-plane distance of a trial phase, and how it changes with that phase and along a path."""

from typing import NamedTuple

import numpy as np

from phasedb.models.batched import Array, Mask
from phasedb.solvers.eos.paths import Path
from phasedb.solvers.eos.trials import LARGEST_LN, hessian, largest, nudged, repeated, shortening, slopes
from phasedb.solvers.linear import solve_definite

ROUNDING = 4e-15  # of ln phi, relative
STIFF = 1e-8  # a fluid that needs a smaller difference of s has slopes far above their rounding
NEAR_CRITICAL = 0.01  # in ln of the openness


class Tangent(NamedTuple):
    """Lengths are the largest change in any ln K or in ln of the openness."""

    error: Array  # largest difference of ln f
    gap: Array  # the length from the feed to the trial phase
    opening: Array  # ln of the trial phase's openness over the feed's
    size: Array  # the length from the trial phase to the minimum of the distance
    relax: Array  # a safe step of ln K towards that minimum
    distance: Array  # at the minimum
    slope: Array  # its derivative by s
    drift: Array  # d ln K/ds of the minimum
    speed: Array  # the length that the minimum moves for each unit of s
    collapsing: Mask  # the minimum is the feed itself
    coarse: Mask  # the difference of s is too large for so compressible a fluid


def copies_for(path: Path, z: Array) -> Path:
    """The path once for each phase that `linearise` evaluates, so that one call does them all."""
    return path.take(repeated(z.shape[1], len(z) + 3))


def linearise(copies: Path, z: Array, bubble: bool, ln_k: Array, s: Array, difference: Array) -> Tangent:
    """About the trial phase z K, whose fractions sum to 1. Derivatives by s are taken over `difference`."""
    (c, n), w, further = z.shape, z * np.exp(np.minimum(ln_k, LARGEST_LN)), s + difference
    difference = further - s
    # In this order: the trial phase, it nudged, it further along the path, the feed, and that further along.
    trial, trial_further, feed, feed_further = 0, c, c + 1, c + 2
    fluid, P = copies.at(np.concatenate([s] * c + [further, s, further]))
    is_feed = np.arange((c + 3) * n) >= feed * n
    phases = fluid.phase(P, np.concatenate([*nudged(w), w, z, z], axis=1), is_feed == bubble)
    ln_phi, openness = phases.ln_phi.reshape(c, c + 3, n), np.log(phases.openness).reshape(c + 3, n)
    opening = openness[trial] - openness[feed]

    # The differences of ln f, and their derivatives by s. An absent component has no say.
    ratio = ln_phi[:, trial] - ln_phi[:, feed]
    present = z[:, None] > 0
    terms = np.empty((c, 2, n))
    terms[:, 0] = ln_k + ratio
    terms[:, 1] = (ln_phi[:, trial_further] - ln_phi[:, feed_further] - ratio) / difference
    terms *= present
    means = (w[:, None] * terms).sum(0)
    downhill = means - terms

    near = np.abs(opening) < NEAR_CRITICAL
    if near.any():
        # Here the distance is of the fourth order in w - z and drowns in rounding. Integrate its gradient instead.
        middle = fluid.take(slice(0, n)).phase(P[:n], (w + z) / 2, not bubble)
        halfway = np.log1p(np.expm1(ln_k) / 2) + middle.ln_phi - ln_phi[:, feed]
        integrals = (z * np.expm1(ln_k) * ((4 * halfway + terms[:, 0]) / 6, terms[:, 1] / 2)).sum(1)
        # The quadrature may only refine: by an azeotrope, or across two roots, it is the cruder of the two.
        rounding = (
            ROUNDING * (1 + largest(ln_phi[:, trial])) / np.array([np.ones(n), np.maximum(difference, STIFF)])
        )
        means = np.where(near & (np.abs(integrals - means) < rounding), integrals, means)

    steps = solve_definite(hessian(ln_phi[:, :c]), downhill) * present
    step, drift = steps[:, 0], steps[:, 1]
    gains = ((w * step)[:, None] * downhill).sum(0)
    openings = (slopes(openness[:c])[:, None] * steps).sum(0)
    openings[1] += (openness[trial_further] - openness[feed_further] - opening) / difference
    size, speed = np.maximum(largest(steps), np.abs(openings))
    error, gap = largest(terms[:, 0]), np.maximum(largest(ln_k), np.abs(opening))
    gap_after = np.maximum(largest(ln_k + step), np.abs(opening + openings[0]))
    return Tangent(
        error=error,
        gap=gap,
        opening=opening,
        size=size,
        relax=step * shortening(step, openings[0], gap, error),
        distance=means[0] - 0.5 * gains[0],
        slope=means[1] - gains[1],
        drift=drift,
        speed=speed,
        collapsing=gap_after < 0.1 * np.minimum(gap, 1),
        coarse=largest(openness[[trial_further, feed_further]] - openness[[trial, feed]]) > 0.01 * gap,
    )
