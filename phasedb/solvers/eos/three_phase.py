"""The bubble point of a liquid that splits: two liquids and a first bubble."""

from typing import NamedTuple

import numpy as np

from phasedb.models.batched import Array, Index, Mask
from phasedb.solvers.eos.boundary import is_found
from phasedb.solvers.eos.labels import is_condensed, is_liquid_like
from phasedb.solvers.eos.paths import Path
from phasedb.solvers.eos.search import search_from
from phasedb.solvers.eos.split import minimise, phases_of, with_new_phase
from phasedb.solvers.eos.stability import lowest_trial
from phasedb.solvers.eos.trials import largest, normalised
from phasedb.solvers.roots import newton

TOLERANCE = 1e-10
DISTINCT = 1e-3  # in ln K or ln v
ATTEMPTS = 3


class ThreePhase(NamedTuple):
    found: Mask
    s: Array
    dense: Array
    light: Array
    vapor: Array


def three_phase(path: Path, z: Array, s: Array) -> ThreePhase:
    """Split the liquid at s and boil its lighter part; from there, solve for all three phases at once."""
    n = len(s)
    result = ThreePhase(np.zeros(n, dtype=bool), s.copy(), *np.full((3, *z.shape), np.nan))
    index = np.arange(n)
    for _ in range(ATTEMPTS):
        splits, start = _start(path.take(index), z[:, index], result.s[index])
        index = index[splits]
        if not len(index):
            break
        part = _solve(path.take(index), z[:, index], start)
        result.s[index] = start[-1]
        for whole, values in zip(result, part, strict=True):
            whole[..., index[part.found]] = values[..., part.found]
        index = index[~part.found]
        if not len(index):
            break
    return result


def _start(path: Path, z: Array, s: Array) -> tuple[Index, Array]:
    """The states that have two liquids which can boil, and for them the unknowns of `_phases`."""
    fluid, P = path.at(s)
    trial = lowest_trial(fluid, P, z, True, vapor=False)
    index = np.flatnonzero(trial.unstable)
    fluid, P, z = fluid.take(index), P[index], z[:, index]
    whole = np.zeros((1, *z.shape))
    division = minimise(fluid, P, z, with_new_phase(fluid, P, z, whole, trial.ln_k[:, index], True), True)
    fractions, ratios = phases_of(z, division.ln_shares)
    first, second = (fluid.phase(P, normalised(z, ratio)[0], True) for ratio in ratios)
    swap = first.openness > second.openness
    dense, light = np.where(swap, ratios[::-1], ratios)
    x = normalised(z, light)[0]
    keep = np.flatnonzero(division.converged & is_liquid_like(fluid, x, np.where(swap, first.v, second.v)))

    path, x = path.take(index[keep]), x[:, keep]
    boundary = search_from(path, x, True, path.pivot(x))
    fraction = np.where(swap, fractions[0], fractions[1])
    start = np.vstack([(dense - light)[:, keep], boundary.ln_k, fraction[keep], boundary.s])
    return index[keep][is_found(boundary)], start[:, is_found(boundary)]


def _phases(z: Array, unknowns: Array) -> list[Array]:
    """Unscaled light, dense and vapour from: ln(dense/light), ln(vapour/light), the light fraction, s."""
    k_dense, k_vapor = np.exp(unknowns[:-2]).reshape(2, *z.shape)
    light = z / (unknowns[-2] + (1 - unknowns[-2]) * k_dense)
    return [light, light * k_dense, light * k_vapor]


def _solve(path: Path, z: Array, start: Array) -> ThreePhase:
    c, n = z.shape
    # The fraction enters as its logit: a trace of either liquid then keeps its precision.
    start = start.copy()
    start[-2] = np.log(start[-2] / np.maximum(1 - start[-2], 1e-15))

    def with_fraction(unknowns: Array) -> Array:
        return np.vstack([unknowns[:-2], 1 / (1 + np.exp(-unknowns[-2])), unknowns[-1]])

    def residual(unknowns: Array, index: Index) -> Array:
        fluid, P = path.take(index).at(unknowns[-1])
        amounts = _phases(z.take(index, axis=1), with_fraction(unknowns))
        totals = [phase.sum(0) for phase in amounts]
        light, dense, vapor = (
            fluid.phase(P, phase / total, liquid).ln_phi
            for phase, total, liquid in zip(amounts, totals, (True, True, False), strict=True)
        )
        sums = np.log(totals[1] / totals[0]), np.log(totals[2] / totals[0])
        return np.vstack([unknowns[:c] + dense - light, unknowns[c:-2] + vapor - light, *sums])

    unknowns = newton(residual, start, 3.0, TOLERANCE)
    light, dense, vapor = (phase / phase.sum(0) for phase in _phases(z, with_fraction(unknowns)))
    fluid, P = path.at(unknowns[-1])
    gas = fluid.phase(P, vapor, False)
    found = (
        (largest(unknowns[:c]) > DISTINCT)
        & (np.log(gas.openness / fluid.phase(P, light, True).openness) > DISTINCT)
        & ~is_condensed(fluid, vapor, gas.v)
    )
    return ThreePhase(found, unknowns[-1], dense, light, vapor)
