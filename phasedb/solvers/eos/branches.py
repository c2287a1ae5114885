"""Which of two dew points, or of two bubble temperatures, a measured state belongs to.

Between the two, the tangent-plane distance of the new phase turns. Only a state beyond that turn can belong to the
second, and that is known without solving for a second, which the model may not even have.
"""

from dataclasses import replace

import numpy as np

from phasedb.models.batched import Array, Mask
from phasedb.models.fluids import Fluid
from phasedb.solvers.batches import codes, kept
from phasedb.solvers.eos.boundary import is_found
from phasedb.solvers.eos.labels import is_subcritical
from phasedb.solvers.eos.paths import COMPRESSED, EXPANDED, Path, path_at
from phasedb.solvers.eos.saturation import retrograde_dew, saturate, saturation_at
from phasedb.solvers.eos.search import search_from
from phasedb.solvers.eos.trials import normalised, repeated
from phasedb.solvers.results import Saturation, Status

LEAST_RETROGRADE_PRESSURE = 5e5  # Pa; it takes a dense gas. Which stored jobs are corrected rests on this
# Shares of the way from the measured state back to the usual answer. A dilute gas has a long, dull way to go.
STATIONS = np.array([1, 0.6, 0.3, 0.15, 0.06, 0])[:, None]
BEYOND = 1e-3  # in s: one more station, for the slope at the measured state
SUBSTITUTIONS = 8
LEVEL = 1e-12  # a distance that changes by less has stopped: the phases have merged
RESOLVED = 1e-6  # in s: a usual answer this near is the measured state
TIP = np.log(2)  # in s: a usual answer this near may lie by the tip, where the branches meet


def _ln_ratio(w: Array, z: Array) -> Array:
    return np.where(w > 0, np.log(w / z), 0)


def _turns(path: Path, z: Array, w: Array, bubble: bool, way: Array, measured: Array) -> Mask:
    """Whether the distance of the new phase, which is w at the usual answer, turns on the way from there."""
    s = np.vstack([measured - STATIONS * way, measured + np.copysign(BEYOND, way)])
    index = repeated(len(way), len(s))
    fluid, P = path.take(index).at(s.ravel())
    z, w = z.take(index, axis=1), w.take(index, axis=1)
    feed, ln_k = fluid.phase(P, z, bubble).ln_phi, _ln_ratio(w, z)
    for _ in range(SUBSTITUTIONS):
        target = feed - fluid.phase(P, w, not bubble).ln_phi
        distance = (w * (ln_k - target)).sum(0)
        w, ln_k = normalised(z, target)
    steps = np.diff(distance.reshape(s.shape), axis=0)
    return (steps > -LEVEL).any(0) & ((steps < LEVEL).any(0) | (not bubble))


def _retrograde(fluid: Fluid, given: Array, y: Array, isothermal: bool) -> Saturation:
    """Past the model's critical point the branch goes on as bubble points; x is the new phase there too."""
    found = retrograde_dew(fluid, given, y, isothermal=isothermal)
    if len(index := np.flatnonzero(~found.ok)):
        states = fluid.take(index), given[index], y[index]
        boiling = saturate(*states, isothermal=isothermal, bubble=True, directions=(COMPRESSED,))
        turned = replace(boiling, x=boiling.y, x_i=boiling.y, y=boiling.x)
        found.put(index[boiling.liquids == 1], turned.rows(boiling.liquids == 1))
    return found


def _untested_retrograde(fluid: Fluid, given: Array, usual: Saturation, isothermal: bool) -> Saturation:
    """The same for the trials of a fit, mostly without a scan. Of two candidates the inner one is not stable."""
    path, y = path_at(fluid, given, isothermal), np.ascontiguousarray(usual.y.T)
    start = path.coordinate(usual.t, usual.p) + BEYOND
    edge = search_from(path, y, False, start, COMPRESSED, _ln_ratio(usual.x.T, y))
    boiling = search_from(path, y, True, path.pivot(y), COMPRESSED)
    outer = is_found(boiling) & ~(is_found(edge) & (edge.s > boiling.s))
    edge.put(outer, boiling, outer)
    code = codes(len(given), (~is_found(edge), Status.NO_SOLUTION))
    found = saturation_at(fluid, path, y, False, edge, code, np.full((2, *y.shape), np.nan))
    if len(index := np.flatnonzero(~found.ok)):
        found.put(index, _retrograde(fluid.take(index), given[index], usual.y[index], isothermal))
    return found


@np.errstate(all="ignore")
def move_to_own_branch(
    fluid: Fluid, usual: Saturation, measured: Array, isothermal: bool, bubble: bool, stability: bool
) -> None:
    """Replace, in place, the usual answers where the measured P or T, which may be NaN, belongs to the other."""
    T, P = (usual.t, measured) if isothermal else (measured, usual.p)
    given, (z, w) = T if isothermal else P, (usual.x, usual.y) if bubble else (usual.y, usual.x)
    if bubble:
        possible = ((fluid.critical_temperatures < T) & (z.T > 0)).any(0)
    else:
        possible = (P > LEAST_RETROGRADE_PRESSURE) & ((usual.p < P) | (usual.t > T))
    index = np.flatnonzero(possible & (usual.liquids == 1) & (z.max(1) < 1))
    if len(index) and not bubble:
        # Such a vapour has one dew point, even where a poor model has it all liquid at the measured state.
        index = index[~is_subcritical(fluid.take(index).at(T[index]), z[index].T)]
    if not len(index):
        return
    path = path_at(fluid.take(index), given[index], isothermal)
    end = path.coordinate(T[index], P[index])
    way = end - path.coordinate(usual.t[index], usual.p[index])
    turns = _turns(path, z[index].T, w[index].T, bubble, way, end) & (np.abs(way) > RESOLVED)
    if not turns.any():
        return
    index, way = kept(turns, index, way)
    part, given = fluid.take(index), given[index]
    if bubble:
        other = saturate(
            part, given, z[index], isothermal=False, bubble=True, directions=(EXPANDED,), stability=stability
        )
    elif stability:
        other = _retrograde(part, given, z[index], isothermal)
    else:
        other = _untested_retrograde(part, given, usual.rows(index), isothermal)
    # Nearness as a fit counts it, so that its cost has no step where a point changes branch.
    first, second = (
        np.abs((each.p if isothermal else each.t) - measured[index]) for each in (usual.rows(index), other)
    )
    # Far from the tip a dew point leaves the usual branch even if the other has no answer, or a worse one.
    moves = second < first if bubble else ~(second > first) | (way > TIP)
    usual.put(index[moves], other.rows(moves))
