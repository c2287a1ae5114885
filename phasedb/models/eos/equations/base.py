"""What every equation supplies to the core: constants and alpha(T). `srk.py` is the example to copy."""

import warnings
from dataclasses import dataclass

import numpy as np

from phasedb.errors import PhaseDBError, PhaseDBWarning
from phasedb.models.batched import Array, Mask
from phasedb.models.declaration import Declaration
from phasedb.models.eos.core import Core
from phasedb.models.eos.fluid import CubicFluid
from phasedb.models.eos.mixing import MIXING_RULES
from phasedb.models.inputs import Inputs
from phasedb.physics import R


@dataclass(frozen=True)
class CubicEquation(Declaration):
    kind = "equation of state"
    modifiers = MIXING_RULES
    has_volume, needs_vapor_pressures = True, False

    tc: Array
    a_critical: Array  # Pa m6/mol2
    core: Core
    m: Array  # the slope of alpha

    @classmethod
    def build_system(cls, inputs: Inputs, modifier: str) -> CubicFluid:
        return CubicFluid(cls.build(inputs), MIXING_RULES[modifier].build(inputs))

    def alpha(self, T: Array) -> Array:
        """(c, n). Soave's form, unless the equation has its own."""
        return (1 + self.m * (1 - np.sqrt(T / self.tc))) ** 2

    def covolume(self) -> Array:
        """What is added to the free volume to give the molar volume."""
        return self.core.b

    def extrapolated(self, T: Array) -> Mask:
        """Where a stored correlation is used outside its range, (c, n)."""
        return np.zeros((len(self.tc), len(T)), dtype=bool)


def scales(inputs: Inputs) -> tuple[Array, Array, Array]:
    """Tc, and the units RTc/Pc of the reduced volumes and (RTc)^2/Pc of the reduced attraction."""
    tc, pc = inputs.constants("tc_k"), inputs.constants("pc_pa")
    require(inputs, (tc > 0) & (pc > 0), "The critical temperature and pressure must be positive")
    volume = R * tc / pc
    return tc, volume, R * tc * volume


def require(inputs: Inputs, sound: Mask, rule: str) -> None:
    if not sound.all():
        raise PhaseDBError(f"{rule}: correct the values of {_names(inputs, ~sound)}, or choose another model")


def warn_above(inputs: Inputs, omega: Array, limit: float, equation: str) -> None:
    if (omega > limit).any():
        warnings.warn(
            f"{equation} gives poor vapour pressures above an acentric factor of {limit} "
            f"({_names(inputs, omega > limit)}); `cubic` follows the stored vapour pressure instead",
            PhaseDBWarning,
            stacklevel=2,
        )


def _names(inputs: Inputs, chosen: Mask) -> str:
    return ", ".join(name for name, yes in zip(inputs.names, chosen.ravel(), strict=True) if yes)
