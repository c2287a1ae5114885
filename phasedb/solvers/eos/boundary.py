"""Follow an incipient phase along a path, to where its tangent-plane distance vanishes.

Newton's method keeps the trial phase at a minimum of that distance, and the path is followed only while it
is there. No step closes more than half of the gap between the two phases, so the iteration cannot fall
into y = x. It gets there only by degrees, and that is the proof that the feed is past its critical point.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phasedb.models.batched import Array, Batched, Mask
from phasedb.solvers.eos.paths import Path
from phasedb.solvers.eos.trials import (
    DIFFERENCE,
    hessian,
    largest,
    normalised,
    nudged,
    repeated,
    shortening,
    slopes,
)
from phasedb.solvers.linear import solve_definite

TOLERANCE = 1e-9  # on ln f, before a last Newton step
RESOLUTION = 0.02  # that last step, over the gap between the phases
SMALLEST_GAP = 2e-4  # in ln K or ln v; rounding hides whether closer phases are distinct
LONGEST_STEP = 3.0
SMALLEST_DIFFERENCE = 1e-12
NEAR_CRITICAL = 0.01  # a gap
MAX_RETREATS = 5
MAX_ITERATIONS = 80


class Outcome(IntEnum):
    FOUND = 0
    NONE = 1  # the phases merged, or stayed apart to the end of the path
    LOST = 2  # no such phase was seen from this start
    UNFINISHED = 3


class Boundary(NamedTuple):
    outcome: NDArray[np.int8]
    s: Array
    ln_k: Array  # of the incipient phase over the feed

    def put(self, index: np.ndarray, other: Boundary, chosen: np.ndarray) -> None:
        for mine, theirs in zip(self, other, strict=True):
            mine[..., index] = theirs[..., chosen]


class _Local(NamedTuple):
    """The tangent-plane distance near a trial phase."""

    error: Array  # largest difference of ln f
    relax: Array  # the step of ln K towards the minimum
    size: Array  # how far off that minimum is, measured like the gap
    drift: Array  # d ln K/ds of the minimum
    speed: Array  # how fast it drifts, measured like the gap
    distance: Array  # at the minimum
    slope: Array  # its derivative by s
    opening: Array  # ln of the trial phase's openness over the feed's
    gap: Array  # how far apart the two phases are
    collapsing: Mask  # the minimum is the feed itself
    coarse: Mask  # the difference of s is too large for so compressible a fluid


@dataclass
class _Search(Batched):
    """The states that are still iterating. The anchor is the last place where the trial phase had settled."""

    index: np.ndarray
    z: Array
    s: Array
    ln_k: Array
    outward: Array
    radius: Array
    retreats: Array
    difference: Array  # of s, for derivatives
    anchor_s: Array
    anchor_ln_k: Array
    anchor_drift: Array
    anchor_distance: Array
    anchor_gap: Array


def follow(path: Path, z: Array, bubble: bool, s: Array, ln_k: Array, outward: Array) -> Boundary:
    """The boundary at which the two-phase region ends in the direction `outward`, +1 or -1 in s."""
    n = len(s)
    result = Boundary(np.full(n, Outcome.UNFINISHED, np.int8), s.copy(), ln_k.copy())
    unset = np.full(n, np.nan)
    radius, retreats, difference = np.full(n, LONGEST_STEP), np.zeros(n), np.full(n, DIFFERENCE)
    search = _Search(
        np.arange(n), z, s, ln_k, outward, radius, retreats, difference, unset, ln_k, ln_k, unset, unset
    )
    copies = path.take(repeated(n, len(z) + 3))
    for _ in range(MAX_ITERATIONS if n else 0):
        w, ln_k = normalised(search.z, search.ln_k)
        search.ln_k = np.where(search.z > 0, ln_k, 0)
        outcome = _advance(search, _linearise(copies, search, w, bubble), bubble, *path.limits())
        done = outcome != Outcome.UNFINISHED
        if done.any():
            result.put(search.index[done], Boundary(outcome, search.s, search.ln_k), done)
            if done.all():
                break
            going = np.flatnonzero(~done)
            search, path = search.take(going), path.take(going)
            copies = path.take(repeated(len(going), len(z) + 3))
    return result


def _linearise(copies: Path, search: _Search, w: Array, bubble: bool) -> _Local:
    (c, n), z, s = w.shape, search.z, search.s
    further = s + search.difference
    fluid, P = copies.at(np.concatenate([s] * c + [further, s, further]))
    is_feed = np.arange((c + 3) * n) >= (c + 1) * n
    phases = fluid.phase(P, np.concatenate([*nudged(w), w, z, z], axis=1), is_feed == bubble)
    ln_phi, openness = phases.ln_phi.reshape(c, c + 3, n), np.log(phases.openness).reshape(c + 3, n)

    ratio = ln_phi[:, 0] - ln_phi[:, c + 1]
    terms = np.empty((c, 2, n))
    terms[:, 0] = search.ln_k + ratio
    terms[:, 1] = (ln_phi[:, c] - ln_phi[:, c + 2] - ratio) / (further - s)
    # An absent component keeps ln K = 0, so that its limiting values have no say.
    present = z > 0
    terms *= present[:, None]
    means = (w[:, None] * terms).sum(0)
    downhill = means - terms
    opening = openness[0] - openness[c + 1]
    near = np.abs(opening) < NEAR_CRITICAL
    if near.any():
        # Here the distance is of the fourth order in w - z and would drown in rounding; its gradient does not.
        middle = fluid.take(slice(0, n)).phase(P[:n], (w + z) / 2, not bubble)
        halfway = np.log1p(np.expm1(search.ln_k) / 2) + middle.ln_phi - ln_phi[:, c + 1]
        one_root = np.abs((np.log(middle.openness) - openness[c + 1]) / opening - 0.5) < 0.05
        integrands = (4 * halfway + terms[:, 0]) / 6, terms[:, 1] / 2
        integrals = (z * np.expm1(search.ln_k) * integrands).sum(1)
        means = np.where(near & one_root & (largest(search.ln_k) < NEAR_CRITICAL), integrals, means)
    steps = solve_definite(hessian(ln_phi[:, :c]), downhill) * present[:, None]
    gains = ((w * steps[:, 0])[:, None] * downhill).sum(0)
    distance, slope = means[0] - 0.5 * gains[0], means[1] - gains[1]
    gap = np.maximum(largest(search.ln_k), np.abs(opening))
    openings = (slopes(openness[:c])[:, None] * steps).sum(0)
    openings[1] += (openness[c] - openness[c + 2] - opening) / (further - s)
    error, (size, speed) = largest(terms[:, 0]), np.maximum(largest(steps), np.abs(openings))
    relax = steps[:, 0] * shortening(steps[:, 0], openings[0], gap, error)
    collapsing = np.maximum(largest(search.ln_k + steps[:, 0]), np.abs(opening + openings[0])) < 0.1 * np.minimum(
        gap, 1
    )
    coarse = largest(openness[[c, c + 2]] - openness[[0, c + 1]]) > 0.01 * gap
    return _Local(error, relax, size, steps[:, 1], speed, distance, slope, opening, gap, collapsing, coarse)


def _advance(search: _Search, local: _Local, bubble: bool, low: Array | float, high: Array | float) -> np.ndarray:
    """Take one step, and tell which states have finished."""
    gap = local.gap
    travelled = search.s - search.anchor_s
    anchored = np.isfinite(travelled)
    settled = local.size < 0.25 * np.minimum(gap, 2)
    wrong_side = ((local.opening > 0) != bubble) & (anchored | settled)
    collapsed = local.collapsing | (gap < 0.2 * np.minimum(search.anchor_gap, 1)) | (gap < SMALLEST_GAP)
    lost = wrong_side | collapsed | ~np.isfinite(local.size + local.slope)
    settled &= ~lost
    if local.coarse.any():
        finer = local.coarse & settled & (search.difference > SMALLEST_DIFFERENCE)
        search.difference = np.where(finer, search.difference / 20, search.difference)
        settled &= ~finer

    # Where the distance falls outwards, this is the far side of the two-phase region: go on across it.
    facing = local.slope * search.outward > 0
    step = np.where(facing, -local.distance / local.slope, search.outward * 2 * gap * gap)
    outside = settled & (local.distance > 0)
    turned = outside & (step * travelled < 0)
    search.radius = np.where(turned, np.minimum(search.radius, 0.6 * np.abs(travelled)), search.radius)
    missed = turned & (search.anchor_distance > 0) & (np.abs(local.slope * travelled) < 0.5 * local.distance)
    resolved = local.size + local.speed * np.abs(step) < RESOLUTION * gap
    longest = np.minimum(search.radius, 0.5 * gap / local.speed)
    step = np.where(settled, np.minimum(np.maximum(step, -longest), longest), 0)
    s = np.minimum(np.maximum(search.s + step, low), high)
    at_limit = (s == search.s) & (np.abs(step) > 1e-6)

    found = settled & facing & (local.error < TOLERANCE) & resolved

    outcome = np.full(len(s), Outcome.UNFINISHED, np.int8)
    ln_k = search.ln_k + local.relax + local.drift * (s - search.s)
    if lost.any():
        search.retreats = search.retreats + lost
        search.radius = np.where(lost, np.abs(travelled) / 3, search.radius)
        s = np.where(lost, search.anchor_s + travelled / 3, s)
        ln_k = np.where(lost, search.anchor_ln_k + search.anchor_drift * travelled / 3, ln_k)
        outcome[lost & (~anchored | (search.retreats > MAX_RETREATS))] = Outcome.LOST
        outcome[lost & (search.anchor_gap < 3 * SMALLEST_GAP)] = Outcome.NONE
    outcome[missed] = Outcome.LOST
    outcome[at_limit] = Outcome.NONE
    outcome[found] = Outcome.FOUND

    search.anchor_s = np.where(settled, search.s, search.anchor_s)
    search.anchor_ln_k = np.where(settled, search.ln_k + local.relax, search.anchor_ln_k)
    search.anchor_distance = np.where(settled, local.distance, search.anchor_distance)
    search.anchor_drift = np.where(settled, local.drift, search.anchor_drift)
    search.anchor_gap = np.where(settled, gap, search.anchor_gap)
    search.s, search.ln_k = s, ln_k
    return outcome


def is_found(boundary: Boundary) -> Mask:
    return boundary.outcome == Outcome.FOUND
