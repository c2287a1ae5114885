"""Bubble and dew points.

Of two dew points the usual one is nearer to the gas: the lower pressure, or the higher temperature. The other is
retrograde. Of two bubble temperatures, the usual one is that at which the liquid starts to boil on heating.
"""

from functools import partial

import numpy as np

from phasedb.models.batched import Array, Index
from phasedb.models.fluids import Fluid
from phasedb.solvers.batches import in_chunks, kept
from phasedb.solvers.eos.boundary import Boundary, Ending, is_found
from phasedb.solvers.eos.paths import COMPRESSED, EXPANDED, Path, all_liquid, path_at
from phasedb.solvers.eos.search import search, search_from
from phasedb.solvers.eos.stability import Partner, TrialPhase, lowest_trial
from phasedb.solvers.eos.three_phase import three_phase
from phasedb.solvers.eos.trials import chunk_size, normalised
from phasedb.solvers.results import Codes, Saturation, Status

RESTARTS = 3
# Where to look for a second liquid: by the unstable answer or by the lightest component's boiling point, and how
# far towards the liquid from there. Too near, that liquid is still a gas; too far, it may have dissolved.
SPLIT_STARTS = ((True, 0.0), (True, 0.05), (False, 0.7), (False, 0.01))


@in_chunks(chunk_size)
def saturate(
    fluid: Fluid,
    given: Array,
    z: Array,
    *,
    isothermal: bool,
    bubble: bool,
    directions: tuple[float, ...],
    stability: bool = True,
) -> Saturation:
    """`directions` are the sides of the boundary on which the feed may be one phase, the preferred one first."""
    path = path_at(fluid, given, isothermal)
    boundary = search(path, z, bubble, directions)
    code = np.where(boundary.ending == Ending.UNFINISHED, Status.NOT_CONVERGED, Status.NO_SOLUTION)
    code = np.where(is_found(boundary), Status.OK, code).astype(np.int8)
    liquids = np.full((2, *z.shape), np.nan)
    if stability and len(z) > 1:
        _make_stable(path, z, bubble, directions[0], boundary, code, liquids)
    return saturation_at(fluid, path, z, bubble, boundary, code, liquids)


def saturation_at(
    fluid: Fluid, path: Path, z: Array, bubble: bool, boundary: Boundary, code: Codes, liquids: Array
) -> Saturation:
    """`liquids`, (2, c, n), is NaN where the liquid does not split."""
    ok = code == Status.OK
    isotherm, P = path.at(np.where(ok, boundary.s, np.nan))
    T, P = np.array(isotherm.T), np.array(P)
    incipient = np.where(ok, normalised(z, boundary.ln_k)[0], np.nan)
    x, y = (z, incipient) if bubble else (incipient, z)
    extrapolated = (fluid.extrapolated(T) & (z > 0)).any(0) & ok
    splits = np.isfinite(liquids[0, 0])
    x_i, x_ii = np.where(liquids[1, 0] > liquids[0, 0], liquids[::-1], liquids)
    x_i = np.where(ok & ~splits, x, x_i)
    count = ok.astype(np.int8) + splits
    return Saturation(code, T, P, x.T, y.T, extrapolated, count, x_i.T, x_ii.T)


bubble_p = partial(saturate, isothermal=True, bubble=True, directions=(COMPRESSED,))
bubble_t = partial(saturate, isothermal=False, bubble=True, directions=(COMPRESSED, EXPANDED))
dew_p = partial(saturate, isothermal=True, bubble=False, directions=(EXPANDED,))
dew_t = partial(saturate, isothermal=False, bubble=False, directions=(EXPANDED,))
retrograde_dew = partial(saturate, bubble=False, directions=(COMPRESSED,))


def _make_stable(
    path: Path, z: Array, bubble: bool, outward: float, boundary: Boundary, code: np.ndarray, liquids: Array
) -> None:
    """Replace, in place, each answer that another phase undercuts; what cannot be replaced is unstable."""
    index = np.flatnonzero(code == Status.OK)
    trial = _test(path, z, bubble, boundary, index)
    index, rival = index[trial.unstable], trial.ln_k[:, trial.unstable]
    code[index] = Status.UNSTABLE
    if bubble and outward == COMPRESSED:
        _split_liquids(path, z, boundary, code, liquids)
        index, rival = index[code[index] == Status.UNSTABLE], rival[:, code[index] == Status.UNSTABLE]
    for _ in range(RESTARTS):
        if not len(index):
            break
        again = search_from(path.take(index), z[:, index], bubble, boundary.s[index], outward, rival)
        index = index[is_found(again)]
        boundary.put(index, again, is_found(again))
        trial = _test(path, z, bubble, boundary, index)
        code[index[~trial.unstable]] = Status.OK
        index, rival = index[trial.unstable], trial.ln_k[:, trial.unstable]


def _test(path: Path, z: Array, bubble: bool, boundary: Boundary, index: Index) -> TrialPhase:
    fluid, P = path.take(index).at(boundary.s[index])
    partner = Partner(boundary.ln_k.take(index, axis=1), not bubble)
    return lowest_trial(fluid, P, z.take(index, axis=1), bubble, partner)


def _split_liquids(path: Path, z: Array, boundary: Boundary, code: np.ndarray, liquids: Array) -> None:
    """Give three-phase points to the liquids that have no stable bubble point as one phase."""
    for from_plain_answer, margin in SPLIT_STARTS:
        failed = (code != Status.OK) & (code != Status.THREE_LIQUIDS) & (z.max(0) < 1)
        index = np.flatnonzero(code == Status.UNSTABLE if from_plain_answer else failed)
        if not len(index):
            continue
        part, feed = path.take(index), z.take(index, axis=1)
        point = three_phase(
            part, feed, margin + (boundary.s[index] if from_plain_answer else all_liquid(part, feed))
        )
        code[index] = np.where(point.code == Status.NO_SOLUTION, code[index], point.code)
        index, s, dense, light, vapor = kept(point.code == Status.OK, index, *point[1:])
        boundary.s[index] = s
        boundary.ln_k[:, index] = np.where(z[:, index] > 0, np.log(vapor / z[:, index]), 0)
        liquids[:, :, index] = dense, light
