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
from phasedb.solvers.eos.tangent import Tangent, copies_for, linearise
from phasedb.solvers.eos.trials import DIFFERENCE, normalised

TOLERANCE = 1e-9  # on ln f, before a last Newton step
RESOLUTION = 0.02  # that last step, over the gap between the phases
SMALLEST_GAP = 2e-4  # in ln K or ln v; rounding hides whether closer phases are distinct
LONGEST_STEP = 3.0
SMALLEST_DIFFERENCE = 1e-12
MAX_RETREATS = 5
MAX_ITERATIONS = 80


class Ending(IntEnum):
    FOUND = 0
    NONE = 1  # the phases merged, or stayed apart to the end of the path
    LOST = 2  # no such phase was seen from this start
    UNFINISHED = 3


class Boundary(NamedTuple):
    ending: NDArray[np.int8]
    s: Array
    ln_k: Array  # of the incipient phase over the feed

    def put(self, index: np.ndarray, other: Boundary, chosen: np.ndarray) -> None:
        """Take over the chosen states of the other as the states at `index`."""
        self.ending[index], self.s[index] = other.ending[chosen], other.s[chosen]
        self.ln_k[:, index] = other.ln_k[:, chosen]


@dataclass
class _BoundarySearch(Batched):
    """The states that are still iterating. The anchor is the last place where the trial phase had settled."""

    index: np.ndarray
    z: Array
    s: Array
    ln_k: Array
    outward: Array
    radius: Array  # the longest step of s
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
    result = Boundary(np.full(n, Ending.UNFINISHED, np.int8), s.copy(), ln_k.copy())
    unset = np.full(n, np.nan)
    radius, retreats, difference = np.full(n, LONGEST_STEP), np.zeros(n), np.full(n, DIFFERENCE)
    search = _BoundarySearch(
        np.arange(n), z, s, ln_k, outward, radius, retreats, difference, unset, ln_k, ln_k, unset, unset
    )
    copies = copies_for(path, z)
    for _ in range(MAX_ITERATIONS if n else 0):
        search.ln_k = np.where(search.z > 0, normalised(search.z, search.ln_k)[1], 0)
        local = linearise(copies, search.z, bubble, search.ln_k, search.s, search.difference)
        ending = _advance(search, local, bubble, *path.limits())
        done = ending != Ending.UNFINISHED
        if done.any():
            result.put(search.index[done], Boundary(ending, search.s, search.ln_k), done)
            if done.all():
                break
            going = np.flatnonzero(~done)
            search, path = search.take(going), path.take(going)
            copies = copies_for(path, search.z)
    return result


def _advance(
    search: _BoundarySearch, local: Tangent, bubble: bool, low: Array | float, high: Array | float
) -> np.ndarray:
    """Take one step, and tell which states have finished."""
    gap = local.gap
    travelled = search.s - search.anchor_s
    anchored = np.isfinite(travelled)
    settled = local.size < 0.25 * np.minimum(gap, 2)
    wrong_side = ((local.opening > 0) != bubble) & (anchored | settled)
    collapsed = local.collapsing | (gap < 0.2 * np.minimum(search.anchor_gap, 1)) | (gap < SMALLEST_GAP)
    facing = local.slope * search.outward > 0
    overshot = settled & ~facing & (local.distance > 0) & (search.anchor_distance < 0)
    lost = wrong_side | collapsed | overshot | ~np.isfinite(local.size + local.slope)
    settled &= ~lost
    if local.coarse.any():
        finer = local.coarse & settled & (search.difference > SMALLEST_DIFFERENCE)
        search.difference = np.where(finer, search.difference / 20, search.difference)
        settled &= ~finer

    # Where the distance falls outwards, this is the far side of the two-phase region: go on across it.
    stride = np.fmax(2 * gap * gap, 2 * np.abs(travelled))
    step = np.where(facing, -local.distance / local.slope, search.outward * stride)
    outside = settled & (local.distance > 0)
    turned = outside & (step * travelled < 0)
    search.radius = np.where(turned, np.minimum(search.radius, 0.6 * np.abs(travelled)), search.radius)
    # The distance is convex along the path, so a minimum between two such places cannot reach zero.
    missed = turned & (search.anchor_distance > 0) & (np.abs(local.slope * travelled) < 0.5 * local.distance)
    resolved = local.size + local.speed * np.abs(step) < RESOLUTION * gap
    longest = np.minimum(
        np.minimum(search.radius, 0.5 * gap / local.speed), np.where(anchored, 2 * stride, np.inf)
    )
    step = np.where(settled, np.minimum(np.maximum(step, -longest), longest), 0)
    s = np.minimum(np.maximum(search.s + step, low), high)
    at_limit = (s == search.s) & (np.abs(step) > 1e-6)

    found = settled & facing & (local.error < TOLERANCE) & resolved

    ending = np.full(len(s), Ending.UNFINISHED, np.int8)
    ln_k = search.ln_k + local.relax + local.drift * (s - search.s)
    if lost.any():
        # The last step along the path was too long: take a third of it.
        search.retreats = search.retreats + lost
        search.radius = np.where(lost, np.abs(travelled) / 3, search.radius)
        s = np.where(lost, search.anchor_s + travelled / 3, s)
        ln_k = np.where(lost, search.anchor_ln_k + search.anchor_drift * travelled / 3, ln_k)
        ending[lost & (~anchored | (search.retreats > MAX_RETREATS))] = Ending.LOST
        ending[lost & (search.anchor_gap < 3 * SMALLEST_GAP)] = Ending.NONE
    ending[missed] = Ending.LOST
    ending[at_limit] = Ending.NONE
    ending[found] = Ending.FOUND

    search.anchor_s = np.where(settled, search.s, search.anchor_s)
    search.anchor_ln_k = np.where(settled, search.ln_k + local.relax, search.anchor_ln_k)
    search.anchor_distance = np.where(settled, local.distance, search.anchor_distance)
    search.anchor_drift = np.where(settled, local.drift, search.anchor_drift)
    search.anchor_gap = np.where(settled, gap, search.anchor_gap)
    search.s, search.ln_k = s, ln_k
    return ending


def is_found(boundary: Boundary) -> Mask:
    return boundary.ending == Ending.FOUND
