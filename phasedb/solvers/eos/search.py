"""Where to start looking for a bubble or dew point, and when to conclude that there is none."""

import numpy as np

from phasedb.models.batched import Array, Mask
from phasedb.solvers.eos.boundary import Boundary, Ending, follow, is_found
from phasedb.solvers.eos.labels import is_condensed
from phasedb.solvers.eos.paths import COMPRESSED, Path
from phasedb.solvers.eos.scan import promising_starts
from phasedb.solvers.eos.trials import at_nudged, normalised, slopes

# A trial phase has one component enriched: by this factor near the spinodal, and to this fraction far from it.
NEAR_FACTOR = 2.0
FAR_FRACTION = 0.7
SCAN_SIZE = 3072  # states times the square of their components, which bounds the memory of a scan


def search(path: Path, z: Array, bubble: bool, directions: tuple[float, ...]) -> Boundary:
    """From the pivot, and where that settles nothing from every start that a scan of the path suggests."""
    pivot = path.pivot(z)
    boundary = search_from(path, z, bubble, pivot, directions[0])
    open_ = ~is_found(boundary)
    if open_.any():
        # A pure fluid boils at its pivot or nowhere.
        open_ &= z.max(0) < 1
        if (directions[0] == COMPRESSED) == bubble:
            open_ &= ~((boundary.ending == Ending.NONE) & path.is_conclusive(z, pivot))
    remaining, size = np.flatnonzero(open_), max(1, SCAN_SIZE // len(z) ** 2)
    for first_state in range(0, len(remaining), size):
        index = remaining[first_state : first_state + size]
        owners, attempts = _scan(path.take(index), z.take(index, axis=1), bubble, pivot[index], directions)
        found = np.flatnonzero(is_found(attempts))
        if not bubble:
            found = found[np.argsort(attempts.s[found], kind="stable")]
        solved, first = np.unique(owners[found], return_index=True)
        boundary.put(index[solved], attempts, found[first])
    return boundary


def search_from(
    path: Path, z: Array, bubble: bool, s: Array, outward: Array | float, ln_k: Array | None = None
) -> Boundary:
    """One attempt. The boundary of two liquids does not count."""
    if ln_k is None:
        ln_k = _first_trial(path, z, bubble, s)
    boundary = follow(path, z, bubble, s, ln_k, np.full(len(s), outward))
    fluid, P = path.at(boundary.s)
    y = normalised(z, boundary.ln_k)[0] if bubble else z
    boundary.ending[is_found(boundary) & is_condensed(fluid, y, fluid.phase(P, y, False).openness)] = Ending.NONE
    return boundary


def _scan(
    path: Path, z: Array, bubble: bool, pivot: Array, directions: tuple[float, ...]
) -> tuple[np.ndarray, Boundary]:
    """Attempts in the order of preference, and the state that each belongs to."""
    near, far = promising_starts(path, z, bubble, pivot)
    starts = np.concatenate([near, far])
    rows, owners = np.nonzero(np.isfinite(starts))
    s = starts[rows, owners]
    part, feed = path.take(owners), z.take(owners, axis=1)
    trials = [_enriched_trial(part, feed, bubble, s, rows >= len(near))]
    if not bubble:
        # A drop of a nearly pure liquid, such as water under oil vapour, has a narrow basin.
        fluid, P = part.at(s)
        ln_phi = fluid.phase(P, feed, False).ln_phi
        trials += [ln_phi - fluid.phase(P, pure[:, None], True).ln_phi for pure in np.eye(len(z))]
    owners, s = np.tile(owners, len(trials)), np.tile(s, len(trials))
    outward, ln_k = np.repeat(directions, len(s)), np.concatenate(trials * len(directions), axis=1)
    owners, s = np.tile(owners, len(directions)), np.tile(s, len(directions))
    return owners, search_from(path.take(owners), z.take(owners, axis=1), bubble, s, outward, ln_k)


def _enriched_trial(path: Path, z: Array, bubble: bool, s: Array, far: Mask) -> Array:
    """ln K of a phase richer in the component that most opens up a liquid feed, or most condenses a gas."""
    fluid, P = path.at(s)
    opening = slopes(at_nudged(fluid, P, z, bubble)[1]) / z
    chosen = np.where(z > 0, opening if bubble else -opening, -np.inf).argmax(0)
    factor = np.where(far, 1 + FAR_FRACTION / (1 - FAR_FRACTION) / z, NEAR_FACTOR)
    return np.where(np.arange(len(z))[:, None] == chosen, np.log(factor), 0)


def _first_trial(path: Path, z: Array, bubble: bool, s: Array) -> Array:
    """ln K of an ideal gas over the liquid, or of an ideal solution under the vapour. Both err on the far side."""
    fluid, P = path.at(s)
    ln_phi = fluid.phase(P, z, bubble).ln_phi
    return ln_phi if bubble else ln_phi - fluid.ln_k_estimate(P)
