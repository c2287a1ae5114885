"""Bubble points. A liquid that splits boils with the activities that its two liquids share."""

import numpy as np

from phasedb.models.batched import Array, Index, Mask
from phasedb.models.gamma_phi import GammaPhi
from phasedb.solvers.activity.equilibrium import DISTINCT, StableState, equilibrate
from phasedb.solvers.activity.gibbs import minimize_gibbs
from phasedb.solvers.activity.mixing import ABSENT, isotherm, logarithm
from phasedb.solvers.activity.temperature import estimate, find_temperature, try_temperature
from phasedb.solvers.activity.vapor import is_extrapolated, partial_pressures
from phasedb.solvers.batches import codes, in_chunks, narrowed
from phasedb.solvers.results import Codes, Saturation, Status


@in_chunks()
def bubble_p(system: GammaPhi, T: Array, x: Array, *, stability: bool = True) -> Saturation:
    liquid = isotherm(system.liquid, T)
    state = equilibrate(liquid, x) if stability else None
    ln_gamma = state.ln_gamma(x) if state else liquid.ln_gamma(x)
    y = partial_pressures(system, T, x, ln_gamma)
    P = y.sum(0)
    y /= P
    failed = ~((P > 0) & (np.inf > P))
    hopeless = failed & np.isfinite(ln_gamma).all(0)
    code = _codes(failed, hopeless, state)
    return _result(system, T, np.where(code, np.nan, P), x, y, state, code)


class _Boiling:
    """ln(bubble pressure / P) over T, in three ways of rising cost. It keeps the last vapour and liquids."""

    def __init__(self, system: GammaPhi, P: Array, x: Array) -> None:
        self.system, self.P, self.x = system, P, x
        self.y = np.full(x.shape, np.nan)
        self.state = StableState.unknown(*x.shape)

    def _of(self, index: Index) -> tuple[GammaPhi, Array]:
        return narrowed(self.system, index, len(self.P)), self.x.take(index, axis=-1)

    def _excess(self, part: GammaPhi, T: Array, x: Array, ln_gamma: Array, index: Index) -> Array:
        P = self.P[index]
        pressures = partial_pressures(part, T, x, ln_gamma, P)
        total = pressures.sum(0)
        self.y[:, index] = pressures / total
        return np.log(np.maximum(total / P, ABSENT))

    def as_one_liquid(self, T: Array, index: Index) -> Array:
        part, x = self._of(index)
        return self._excess(part, T, x, part.liquid.at(T).ln_gamma(x), index)

    def as_two_liquids(self, T: Array, index: Index) -> Array:
        """Follows the two liquids that were last found, without asking whether they are stable."""
        part, x = self._of(index)
        liquid = part.liquid.at(T)
        moved = minimize_gibbs((liquid, liquid), np.maximum(x, ABSENT), self.state.liquids[..., index])
        ln_x, amount = moved.point[:-1], moved.point[-1]
        ln_larger = np.where(amount[0] > amount[1], ln_x[:, 0], ln_x[:, 1])
        apart = moved.converged & (amount.min(0) > 0) & (np.abs(ln_x[:, 0] - ln_x[:, 1]).max(0) > DISTINCT)
        self.state.liquids[..., index[apart]] = moved.point[..., apart]
        ln_gamma = ln_larger + liquid.ln_gamma(np.exp(ln_larger)) - logarithm(x)
        return self._excess(part, T, x, ln_gamma, index)

    def as_stable_liquids(self, T: Array, index: Index) -> Array:
        part, x = self._of(index)
        found = equilibrate(part.liquid.at(T), x, start=self.state.liquids[..., index])
        self.state.put(index, found)
        return self._excess(part, T, x, found.ln_gamma(x), index)


@in_chunks()
def bubble_t(system: GammaPhi, P: Array, x: Array, *, stability: bool = True) -> Saturation:
    boiling = _Boiling(system, P, x)
    start, slope = estimate(system.psat, P, x)
    if not stability:
        T, hopeless = find_temperature(boiling.as_one_liquid, start, slope)
        return _result(system, T, P, x, boiling.y, None, _codes(np.isnan(T), hopeless, None))

    T, hopeless = try_temperature(boiling.as_one_liquid, start, slope), np.zeros(len(P), bool)
    tested = np.where(np.isnan(T), start, T)
    boiling.state = equilibrate(system.liquid.at(tested), x)
    again = np.isnan(T) | (boiling.state.n_liquids != 1)
    if again.any():
        # The cheap way settles most splits, and the thorough way then only confirms them.
        T_two = try_temperature(
            boiling.as_two_liquids, np.where(boiling.state.n_liquids == 2, tested, np.nan), slope
        )
        start = np.where(again, np.where(np.isnan(T_two), start, T_two), np.nan)
        T_stable, hopeless = find_temperature(boiling.as_stable_liquids, start, slope)
        T = np.where(again, T_stable, T)
    code = _codes(np.isnan(T), hopeless, boiling.state)
    return _result(system, np.where(code, np.nan, T), P, x, boiling.y, boiling.state, code)


def _codes(failed: Mask, hopeless: Mask, state: StableState | None) -> Codes:
    cases = [(hopeless, Status.NO_SOLUTION), (failed, Status.NOT_CONVERGED)]
    if state:
        cases.append((state.n_liquids > 2, Status.THREE_LIQUIDS))
    return codes(len(failed), *cases)


def _result(
    system: GammaPhi, T: Array, P: Array, x: Array, y: Array, state: StableState | None, code: Codes
) -> Saturation:
    x_i, x_ii, liquids = x.copy(), np.full(x.shape, np.nan), np.ones(len(T), np.int8)
    if state:
        split = state.n_liquids == 2
        x_i[:, split], x_ii[:, split] = state.labelled(x)[0].swapaxes(0, 1)[..., split]
        liquids[split] = 2
    extrapolated = is_extrapolated(system, T, x)
    if code.any():
        failed = code != Status.OK
        y[:, failed] = x_i[:, failed] = x_ii[:, failed] = np.nan
        liquids[failed] = extrapolated[failed] = 0
    return Saturation(code, T, P, x.T, y.T, extrapolated, liquids, x_i.T, x_ii.T)
