"""Properties of one phase. A state with a single root gives that root, whichever phase is asked for."""

from typing import Literal, TypeAlias

import numpy as np

from phasedb.errors import PhaseDBError
from phasedb.models.batched import Array
from phasedb.models.fluids import Fluid
from phasedb.physics import R
from phasedb.solvers.eos.labels import is_liquid_like

Root: TypeAlias = Literal["liquid", "vapor", "stable"]

IS_LIQUID = {"liquid": True, "vapor": False, "stable": None}
T_DIFFERENCE = 1e-2  # K


def volumes(fluid: Fluid, T: Array, P: Array, x: Array, phase: Root) -> Array:
    """Molar volumes in m3/mol, (n,)."""
    with np.errstate(all="ignore"):
        return fluid.at(T).volume(P, x.T, _is_liquid(phase))


def ln_phi(fluid: Fluid, T: Array, P: Array, x: Array, phase: Root) -> Array:
    """Logarithms of the fugacity coefficients, (n, c)."""
    with np.errstate(all="ignore"):
        return fluid.at(T).phase(P, x.T, _is_liquid(phase)).ln_phi.T


def ln_gamma(fluid: Fluid, T: Array, P: Array, x: Array) -> Array:
    """(n, c), against the pure liquids at the same T and P. NaN where the mixture or the component has none."""
    with np.errstate(all="ignore"):
        isotherm = fluid.at(T)

        def liquid_ln_phi(x: Array) -> Array:
            liquid = isotherm.phase(P, x, True)
            return np.where(is_liquid_like(isotherm, x, liquid.openness), liquid.ln_phi, np.nan)

        pure = [liquid_ln_phi(np.repeat(unit[:, None], len(x), 1))[i] for i, unit in enumerate(np.eye(x.shape[1]))]
        return (liquid_ln_phi(x.T) - pure).T


def h_excess(fluid: Fluid, T: Array, P: Array, x: Array) -> Array:
    """The liquid's excess enthalpy in J/mol, (n,), by the Gibbs-Helmholtz equation."""
    rise = ln_gamma(fluid, T + T_DIFFERENCE, P, x) - ln_gamma(fluid, T - T_DIFFERENCE, P, x)
    return -R * T**2 * np.where(x > 0, x * rise, 0).sum(1) / (2 * T_DIFFERENCE)


def _is_liquid(phase: str) -> bool | None:
    if phase not in IS_LIQUID:
        raise PhaseDBError(f"{phase!r} is no phase. Choose one of: {', '.join(IS_LIQUID)}")
    return IS_LIQUID[phase]
