"""Where to start looking for a bubble or dew point, and when to conclude that there is none."""

import numpy as np

from phasedb.models.batched import Array, R
from phasedb.solvers.eos.boundary import Boundary, Outcome, follow, is_found
from phasedb.solvers.eos.labels import is_condensed
from phasedb.solvers.eos.paths import Path, ln_boiling_pressure
from phasedb.solvers.eos.trials import normalised, repeated

BACKWARD_STARTS = [4, 8]  # rows of an isobar's scan, from which gas that comes out on cooling is sought


def search(path: Path, z: Array, bubble: bool) -> Boundary:
    """From the pivot, and where that settles nothing from the whole scan. The first start that succeeds counts."""
    pivot = path.pivot(z)
    boundary = search_from(path, z, bubble, pivot)
    open_ = ~is_found(boundary)
    if open_.any():
        # A pure fluid boils at its pivot or nowhere.
        open_ &= (z.max(0) < 1) & ~((boundary.outcome == Outcome.NONE) & path.crosses_boiling(z, pivot))
    if open_.any():
        index = np.flatnonzero(open_)
        scanned = _scan(path.take(index), z[:, index], bubble)
        found = is_found(scanned).reshape(-1, len(index))
        solved = found.any(0)
        boundary.put(index[solved], scanned, (found.argmax(0) * len(index) + np.arange(len(index)))[solved])
    return boundary


def search_from(
    path: Path, z: Array, bubble: bool, s: Array, ln_k: Array | None = None, outward: Array | None = None
) -> Boundary:
    """One attempt. A second liquid does not count as a bubble."""
    if ln_k is None:
        ln_k = _first_trial(path, z, bubble, s)
    if outward is None:
        outward = np.full(len(s), 1.0 if bubble else -1.0)
    boundary = follow(path, z, bubble, s, ln_k, outward)
    if bubble:
        fluid, P = path.at(boundary.s)
        y = normalised(z, boundary.ln_k)[0]
        boundary.outcome[is_found(boundary) & is_condensed(fluid, y, fluid.phase(P, y, False).v)] = Outcome.NONE
    return boundary


def _scan(path: Path, z: Array, bubble: bool) -> Boundary:
    starts = path.scan(z)
    outward = np.full(starts.shape, 1.0 if bubble else -1.0)
    if bubble and not path.isothermal:
        starts = np.concatenate([starts, starts[BACKWARD_STARTS]])
        outward = np.concatenate([outward, -outward[BACKWARD_STARTS]])
    index = repeated(z.shape[1], len(starts))
    return search_from(path.take(index), z[:, index], bubble, starts.ravel(), outward=outward.ravel())


def _first_trial(path: Path, z: Array, bubble: bool, s: Array) -> Array:
    """ln K of an ideal gas over the liquid, or of an ideal solution under the vapour. Either errs on the far side."""
    fluid, P = path.at(s)
    ln_phi = fluid.phase(P, z, bubble).ln_phi
    if bubble:
        return ln_phi
    ln_psat = ln_boiling_pressure(fluid.core, fluid.a, fluid.T)
    return ln_phi + np.log(P) - ln_psat - fluid.covolume * P / (R * fluid.T)
