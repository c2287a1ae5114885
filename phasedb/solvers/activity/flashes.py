"""Flashes: of liquids alone at T, and with a vapour at T and P."""

from dataclasses import replace

import numpy as np

from phasedb.models.activity.base import ActivityModel
from phasedb.models.batched import Array, Mask
from phasedb.models.gamma_phi import GammaPhi
from phasedb.solvers.activity.equilibrium import StableState, equilibrate
from phasedb.solvers.activity.mixing import isotherm
from phasedb.solvers.activity.vapor import LN_INVOLATILE, Vapor, is_extrapolated, partial_pressures
from phasedb.solvers.batches import codes, in_chunks
from phasedb.solvers.results import Split, Status


@in_chunks()
def lle(liquid: ActivityModel, T: Array, z: Array) -> Split:
    """The stable liquid or liquids. The pressure has no effect on them."""
    return _result(equilibrate(isotherm(liquid, T), z), T, np.full(len(T), np.nan), z, np.zeros(len(T), bool))


@in_chunks()
def flash(system: GammaPhi, T: Array, P: Array, z: Array) -> Split:
    liquid = isotherm(system.liquid, T)
    state = equilibrate(liquid, z)
    # Above the bubble pressure the vapour model is not asked: it need not hold there.
    bubble_pressure = partial_pressures(system, T, z, state.ln_gamma(z)).sum(0)
    boiling = np.flatnonzero(~(bubble_pressure <= P))
    if len(boiling):
        vapor = Vapor.at(system.take(boiling), T[boiling], P[boiling])
        # An absent component stands as a trace, which would keep a liquid if it could not evaporate.
        vapor = replace(vapor, ln_psat=np.where(z[:, boiling] > 0, vapor.ln_psat, np.maximum(vapor.ln_psat, 0)))
        state.put(boiling, equilibrate(liquid.take(boiling), z[:, boiling], vapor, state.liquids[..., boiling]))
    return _result(state, T, P, z, is_extrapolated(system, T, z))


def _result(state: StableState, T: Array, P: Array, z: Array, extrapolated: Mask) -> Split:
    has_vapor = state.vapor[-1] > 0
    count = state.n_liquids + has_vapor
    code = codes(
        len(T),
        (np.isnan(count), Status.NOT_CONVERGED),
        (state.n_liquids > 2, Status.THREE_LIQUIDS),
        (count == 1, Status.ONE_PHASE),
    )
    ok = code <= Status.ONE_PHASE
    x, amount = state.labelled(z)
    in_vapor = (z > 0) & (state.vapor[:-1] > LN_INVOLATILE / 2)
    x = np.concatenate([x, np.where(has_vapor, np.exp(state.vapor[:-1]) * in_vapor, np.nan)[:, None]], axis=1)
    amount = np.concatenate([amount, state.vapor[-1:]])
    x = np.where((count == 1) & (amount > 0), z[:, None], x)  # a single phase is the feed, to the last digit
    x_i, x_ii, y = np.where(ok, x, np.nan).transpose(1, 2, 0)
    fraction_i, fraction_ii, fraction_vapor = np.where(ok, amount / amount.sum(0), np.nan)
    phases = np.where(ok, count, 0).astype(np.int8)
    return Split(code, T, P, z.T, phases, x_i, x_ii, y, fraction_i, fraction_ii, fraction_vapor, extrapolated & ok)
