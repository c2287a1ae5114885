"""Bubble points. A liquid that splits boils with the activities that its two liquids share."""

import numpy as np

from phasedb.models.batched import Array, Index, Mask
from phasedb.models.gamma_phi import GammaPhi
from phasedb.solvers.activity.batches import codes, in_chunks, is_valid, isotherm, narrowed
from phasedb.solvers.activity.equilibrium import Equilibrium, equilibrate
from phasedb.solvers.activity.mixing import ln_sum
from phasedb.solvers.activity.temperature import estimate, find_temperature
from phasedb.solvers.activity.vapor import is_extrapolated, ln_partial_pressures
from phasedb.solvers.results import Saturation, Status


def bubble_p(system: GammaPhi, T: Array, x: Array, stability: bool = True) -> Saturation:
    return in_chunks(lambda *chunk: _bubble_p(*chunk, stability=stability), system, T, x)


def bubble_t(system: GammaPhi, P: Array, x: Array, stability: bool = True) -> Saturation:
    return in_chunks(lambda *chunk: _bubble_t(*chunk, stability=stability), system, P, x)


def _bubble_p(system: GammaPhi, T: Array, x: Array, stability: bool) -> Saturation:
    liquid = isotherm(system.liquid, T)
    state = equilibrate(liquid, x) if stability else None
    ln_activity = _activities(state, x) if state else np.log(x) + liquid.ln_gamma(x)
    y = np.exp(ln_partial_pressures(system, T, ln_activity))
    P = y.sum(0)
    y /= P
    failed = ~((P > 0) & (np.inf > P))
    hopeless = failed & (ln_activity.max(0) < np.inf)
    return _result(system, T, P, x, y, state, is_valid(x, T), failed, hopeless, solved=P)


def _bubble_t(system: GammaPhi, P: Array, x: Array, stability: bool) -> Saturation:
    c, n = x.shape
    valid = is_valid(x, P)
    ln_x, ln_given, ln_y = np.log(x), np.log(P), np.full((c, n), np.nan)
    state = Equilibrium.unknown(c, n)

    def excess(part: GammaPhi, T: Array, index: Index, ln_activity: Array) -> Array:
        ln_p = ln_partial_pressures(part, T, ln_activity)
        ln_total = ln_sum(ln_p)
        ln_y[:, index] = ln_p - ln_total
        return ln_total - ln_given[index]

    def as_one_liquid(T: Array, index: Index) -> Array:
        part = narrowed(system, index, n)
        ln_gamma = part.liquid.at(T).ln_gamma(x.take(index, axis=-1))
        return excess(part, T, index, ln_x.take(index, axis=-1) + ln_gamma)

    def as_stable_liquids(T: Array, index: Index) -> Array:
        part, feed = narrowed(system, index, n), x.take(index, axis=-1)
        found = equilibrate(part.liquid.at(T), feed)
        state.put(index, found)
        return excess(part, T, index, _activities(found, feed))

    start, slope = estimate(system.psat, P, x)
    start[~valid] = np.nan
    T, hopeless = find_temperature(as_one_liquid, start, slope)
    if stability:
        state = equilibrate(system.liquid.at(T), x)
        again = valid & (state.n_liquids != 1)
        if again.any():
            split_t, split_hopeless = find_temperature(as_stable_liquids, np.where(again, start, np.nan), slope)
            T, hopeless = np.where(again, split_t, T), np.where(again, split_hopeless, hopeless)
    return _result(system, T, P, x, np.exp(ln_y), state if stability else None, valid, np.isnan(T), hopeless, T)


def _activities(state: Equilibrium, x: Array) -> Array:
    return np.where(x > 0, state.plane, -np.inf)


def _result(
    system: GammaPhi,
    T: Array,
    P: Array,
    x: Array,
    y: Array,
    state: Equilibrium | None,
    valid: Mask,
    failed: Mask,
    hopeless: Mask,
    solved: Array,
) -> Saturation:
    """`solved` is the one of T and P that was calculated."""
    code = codes(
        len(T), (~valid, Status.INVALID_INPUT), (hopeless, Status.NO_SOLUTION), (failed, Status.NOT_CONVERGED)
    )
    if state:
        code[(code == Status.OK) & (state.n_liquids > 2)] = Status.THREE_LIQUIDS
        x_i, x_ii = state.labelled(x)[0].swapaxes(0, 1)
        liquids = np.where(state.n_liquids == 2, 2, 1).astype(np.int8)
    else:
        x_i, x_ii, liquids = x.copy(), np.full(x.shape, np.nan), np.ones(len(T), np.int8)
    extrapolated = is_extrapolated(system, T, x)
    if code.any():
        bad = code != Status.OK
        solved[bad] = y[:, bad] = x_i[:, bad] = x_ii[:, bad] = np.nan
        liquids[bad] = extrapolated[bad] = 0
    return Saturation(code, T, P, x.T, y.T, extrapolated, liquids, x_i.T, x_ii.T)
