"""The bubble point of a liquid that splits: two liquids and a first bubble."""

from typing import NamedTuple

import numpy as np

from phasedb.models.batched import Array, Index, Mask
from phasedb.solvers.eos.boundary import is_found
from phasedb.solvers.eos.equilibrium import equilibrium
from phasedb.solvers.eos.labels import is_condensed, is_liquid_like
from phasedb.solvers.eos.paths import COMPRESSED, Path
from phasedb.solvers.eos.search import search_from
from phasedb.solvers.eos.split import phases_of
from phasedb.solvers.eos.stability import Partner, lowest_trial
from phasedb.solvers.eos.trials import largest, normalised
from phasedb.solvers.results import Status
from phasedb.solvers.roots import newton

TOLERANCE = 1e-10
DISTINCT = 1e-3  # in ln K or ln v
ATTEMPTS = 3


class ThreePhase(NamedTuple):
    code: np.ndarray
    s: Array
    dense: Array
    light: Array
    vapor: Array


def three_phase(path: Path, z: Array, s: Array) -> ThreePhase:
    """Split the liquid at s and boil its lighter part; from there, solve for all three phases at once.

    Another attempt starts from where the last one ended, since the stable liquids there may be other ones.
    """
    n = len(s)
    result = ThreePhase(np.full(n, Status.NO_SOLUTION, np.int8), s.copy(), *np.full((3, *z.shape), np.nan))
    index = np.arange(n)
    for attempt in range(ATTEMPTS):
        three, splits, start = _start(path.take(index), z.take(index, axis=1), result.s[index])
        if attempt:
            result.code[index[three]] = Status.THREE_LIQUIDS
            splits, start = splits[~three[splits]], start[:, ~three[splits]]
        index = index[splits]
        if not len(index):
            break
        for whole, values in zip(result, _solve(path.take(index), z.take(index, axis=1), start), strict=True):
            whole[..., index] = values
        index = index[result.code[index] != Status.OK]
        if not len(index):
            break
    return result


def _start(path: Path, z: Array, s: Array) -> tuple[Mask, Index, Array]:
    """Where there are three liquids; the states with liquids that can boil; and for those a start for `_solve`."""
    fluid, P = path.at(s)
    fractions, ratios = phases_of(z, equilibrium(fluid, P, z, True)[1])
    x = [normalised(z, ratio)[0] for ratio in ratios]
    openness = np.array([fluid.phase(P, composition, True).openness for composition in x])
    # The two densest phases are the liquids. An absent phase is NaN, and sorts last.
    order = np.argsort(openness, axis=0)
    dense, light, third = np.take_along_axis(ratios, order[:, None], axis=0)
    openness, fractions = (np.take_along_axis(values, order, axis=0) for values in (openness, fractions))
    three = is_condensed(fluid, normalised(z, third)[0], openness[2])

    x_light = normalised(z, light)[0]
    index = np.flatnonzero(is_liquid_like(fluid, x_light, openness[1]))
    path, x_light = path.take(index), x_light.take(index, axis=1)
    boundary = search_from(path, x_light, True, path.pivot(x_light), COMPRESSED)
    start = np.vstack(
        [(dense - light)[:, index], boundary.ln_k, np.log(fractions[1] / fractions[0])[index], boundary.s]
    )
    return three, index[is_found(boundary)], start[:, is_found(boundary)]


def _phases(z: Array, unknowns: Array) -> list[Array]:
    """Unscaled light, dense and vapour from: ln(dense/light), ln(vapour/light), ln of the liquids' ratio, s."""
    k_dense, k_vapor = np.exp(unknowns[:-2]).reshape(2, *z.shape)
    ratio = np.exp(unknowns[-2])
    light = z * (1 + ratio) / (ratio + k_dense)
    return [light, light * k_dense, light * k_vapor]


def _solve(path: Path, z: Array, start: Array) -> ThreePhase:
    c = len(z)

    def residual(unknowns: Array, index: Index) -> Array:
        fluid, P = path.take(index).at(unknowns[-1])
        amounts = _phases(z.take(index, axis=1), unknowns)
        totals = [phase.sum(0) for phase in amounts]
        light, dense, vapor = (
            fluid.phase(P, phase / total, liquid).ln_phi
            for phase, total, liquid in zip(amounts, totals, (True, True, False), strict=True)
        )
        sums = np.log(totals[1] / totals[0]), np.log(totals[2] / totals[0])
        return np.vstack([unknowns[:c] + dense - light, unknowns[c:-2] + vapor - light, *sums])

    unknowns = newton(residual, start, 3.0, TOLERANCE)
    light, dense, vapor = (phase / phase.sum(0) for phase in _phases(z, unknowns))
    fluid, P = path.at(unknowns[-1])
    gas = fluid.phase(P, vapor, False)
    found = (
        (largest(unknowns[:c]) > DISTINCT)
        & (np.log(gas.openness / fluid.phase(P, light, True).openness) > DISTINCT)
        & ~is_condensed(fluid, vapor, gas.openness)
    )
    unstable = lowest_trial(fluid, P, light, True, Partner(unknowns[c:-2], False)).unstable
    code = np.where(found, np.where(unstable, Status.UNSTABLE, Status.OK), Status.NO_SOLUTION)
    return ThreePhase(code, np.where(found, unknowns[-1], start[-1]), dense, light, vapor)
