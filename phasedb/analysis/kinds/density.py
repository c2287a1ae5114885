"""The density of a liquid, pure or mixed."""

from typing import cast

import numpy as np

from phasedb.analysis.kinds.base import Calculated, Case, Method, Recipe, at_t_and_x
from phasedb.models.batched import Array
from phasedb.models.fluids import Fluid
from phasedb.physics import ATMOSPHERE
from phasedb.solvers import dispatch
from phasedb.solvers.results import Result, Status

MOLAR_MASS = "molar_mass_kg_mol"


def _pressures(case: Case, x: Array) -> Array:
    """Where none is stated: 1 atm, or the bubble pressure of a liquid that would boil there."""
    P = case.points.p.copy()
    if (unstated := np.isnan(P)).any():
        T = case.points.t[unstated]
        boiling = dispatch.saturation("bubble_p", case.system.take(unstated), T, x[unstated], stability=False)
        P[unstated] = np.fmax(boiling.p, ATMOSPHERE)
    return P


@np.errstate(all="ignore")
def _density(case: Case) -> Calculated:
    from phasedb.solvers.eos.labels import is_liquid_like

    T, x = case.points.t, np.nan_to_num(case.points.x, nan=1.0)  # a pure liquid has no x
    x /= x.sum(1, keepdims=True)
    P, isotherm = _pressures(case, x), cast(Fluid, case.system).at(T)
    volume = isotherm.volume(P, x.T, True)
    superheated = ~np.isnan(case.points.p) & (isotherm.volume(P, x.T) > volume)
    # Without a liquid root the one that comes back is the vapour's.
    found = np.isfinite(volume) & is_liquid_like(isotherm, x.T, isotherm.phase(P, x.T, True).openness)
    code = np.select([~found, superheated], [Status.NO_SOLUTION, Status.METASTABLE], Status.OK)
    return Result(code.astype(np.int8)), {"rho": (x * case.constants[MOLAR_MASS]).sum(1) / volume}


DENSITY = Method(_density, "rho", given=None)
RECIPE = Recipe(
    lambda points, _: [(at_t_and_x(points), DENSITY)], volume=True, constants=(MOLAR_MASS,), one_liquid=True
)
