"""Dew points: where the first liquid touches the vapour's tangent plane.

Of all the liquids that have equal fugacities with a vapour at some pressure, the stable one is that which
condenses first. So the search goes on until no liquid lies below the plane.
"""

from collections.abc import Callable

import numpy as np

from phasedb.models.batched import Array, Index, Mask
from phasedb.models.gamma_phi import GammaPhi
from phasedb.solvers.activity.mixing import isotherm, ln_fractions, ln_sum, logarithm
from phasedb.solvers.activity.stability import BELOW_PLANE, lowest_minimum, nearest_minimum
from phasedb.solvers.activity.temperature import TOLERANCE, estimate, find_temperature
from phasedb.solvers.activity.vapor import Vapor, is_extrapolated
from phasedb.solvers.batches import codes, in_chunks, narrowed
from phasedb.solvers.results import Saturation, Status
from phasedb.solvers.roots import secant

ROUNDS = 5  # of changing to a liquid that condenses earlier
LN_P_LIMIT = 300.0


class _Drop:
    """The liquid that is being followed for each vapour."""

    def __init__(self, system: GammaPhi, y: Array, T: Array) -> None:
        self.system, self.y, self.ln_y = system, y, logarithm(y)
        self.plane = self.ln_y - np.where(y > 0, system.psat.ln_p(T), 0)
        self.ln_x = ln_fractions(self.plane)

    def distance(self, T: Array, P: Array, index: Index, ideal: bool = False) -> Array:
        """From the vapour's plane up to the liquid: about ln(dew pressure / P)."""
        part, y = narrowed(self.system, index, self.y.shape[1]), self.y[:, index]
        vapor = Vapor(part.psat.ln_p(T), None, P) if ideal else Vapor.at(part, T, P)
        plane = self.ln_y[:, index] + np.where(y > 0, vapor.ln_gamma(y), 0)
        drop = nearest_minimum(isotherm(part.liquid, T), plane, self.ln_x[:, index])
        self.plane[:, index] = plane
        self.ln_x[:, index[drop.converged]] = drop.point[:, drop.converged]
        return np.where(drop.converged, drop.value, np.nan)

    def follow(self, solve: Callable[[Index], Mask], T: Array, stability: bool) -> Mask:
        """Where `solve`, which may write into T, comes to a liquid that passes the test."""
        passed, index = np.zeros(len(T), bool), np.arange(len(T))
        for _ in range(ROUNDS):
            index = index[solve(index)]
            if not stability or not len(index):
                passed[index] = True
                break
            liquid = isotherm(narrowed(self.system.liquid, index, len(T)), T[index])
            trial = lowest_minimum(liquid, self.plane[:, index], self.ln_x[:, None, index])
            earlier = trial.value < BELOW_PLANE - TOLERANCE
            passed[index] = trial.converged & ~earlier
            index = index[earlier]
            self.ln_x[:, index] = trial.point[:, earlier]
        return passed

    def result(self, T: Array, P: Array, passed: Mask, hopeless: Mask) -> Saturation:
        code = codes(len(T), (hopeless, Status.NO_SOLUTION), (~passed, Status.NOT_CONVERGED))
        x = np.where(passed, np.exp(self.ln_x) * (self.y > 0), np.nan).T
        extrapolated = is_extrapolated(self.system, T, self.y) & passed
        absent = np.full(x.shape, np.nan)
        return Saturation(code, T, P, x, self.y.T, extrapolated, passed.astype(np.int8), x.copy(), absent)


@in_chunks()
def dew_p(system: GammaPhi, T: Array, y: Array, *, stability: bool = True) -> Saturation:
    drop = _Drop(system, y, T)
    P, hopeless = np.exp(-ln_sum(drop.plane)), np.zeros(len(T), bool)

    def solve(index: Index) -> Mask:
        ones = np.ones(len(index))
        ideal = np.log(P[index]) + drop.distance(T[index], P[index], index, ideal=True)
        ln_p = secant(
            lambda v, some: drop.distance(T[index[some]], np.exp(v), index[some]),
            ideal, -ones, -LN_P_LIMIT * ones, LN_P_LIMIT * ones, 1.0, TOLERANCE,
        )  # fmt: skip
        hopeless[index] = np.isnan(ln_p) & (np.isfinite(ideal) | (P[index] == 0))
        P[index] = np.exp(ln_p)
        return np.isfinite(ln_p)

    passed = drop.follow(solve, T, stability)
    return drop.result(T, np.where(passed, P, np.nan), passed, hopeless)


@in_chunks()
def dew_t(system: GammaPhi, P: Array, y: Array, *, stability: bool = True) -> Saturation:
    T, slope = estimate(system.psat, P, y, dew=True)
    drop, hopeless = _Drop(system, y, T), np.zeros(len(P), bool)

    def solve(index: Index) -> Mask:
        T[index], hopeless[index] = find_temperature(
            lambda t, some: drop.distance(t, P[index[some]], index[some]), T[index], slope[index]
        )
        return np.isfinite(T[index])

    passed = drop.follow(solve, T, stability)
    return drop.result(np.where(passed, T, np.nan), P, passed, hopeless)
