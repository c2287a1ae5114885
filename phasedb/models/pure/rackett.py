"""Saturated liquid volume by the modified Rackett equation (Spencer and Danner 1972).

v = (R Tc/Pc) Z^(1 + (1 - T/Tc)^(2/7))
"""

from dataclasses import dataclass

import numpy as np

from phasedb.models.batched import Array, Batched
from phasedb.models.inputs import Inputs
from phasedb.physics import T25, R


def rackett_factor(inputs: Inputs, position: int) -> float | None:
    """The stored Z, or else the estimate of Yamada and Gunn (1973) from the acentric factor."""
    if stored := inputs.constant(position, "z_rackett"):
        return stored
    omega = inputs.constant(position, "omega")
    estimate = 0.0 if omega is None else 0.29056 - 0.08775 * omega
    return estimate if estimate > 0 else None


def factor_for_volume(v25: float, tc: float, pc: float) -> float:
    """The Z that gives this volume at 25 C."""
    return (v25 * pc / (R * tc)) ** (1 / (1 + (1 - T25 / tc) ** (2 / 7)))


@dataclass(frozen=True)
class Rackett(Batched):
    tc: Array
    pc: Array
    z: Array

    def volume(self, T: Array) -> Array:
        """m3/mol. Above the critical temperature it keeps its value there."""
        return R * self.tc / self.pc * self.z ** (1 + np.maximum(1 - T / self.tc, 0) ** (2 / 7))
