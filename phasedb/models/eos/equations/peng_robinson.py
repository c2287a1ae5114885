"""Peng-Robinson, with the alpha of 1976: P = RT/(V - b) - a/[V (V + b) + b (V - b)]."""

from typing import Self

from phasedb.models.eos.core import Core
from phasedb.models.eos.equations.base import CubicEquation, scales
from phasedb.models.inputs import Inputs

# The exact solution of the critical conditions, of which 0.07780 and 0.45724 are the rounded values.
_PACKING = 1 / (1 + (4 - 8**0.5) ** (1 / 3) + (4 + 8**0.5) ** (1 / 3))
OMEGA_B = _PACKING / (3 + _PACKING)
OMEGA_A = (8 + 40 * _PACKING) / (49 - 37 * _PACKING)


class PengRobinson(CubicEquation):
    reference = "Peng and Robinson (1976)"

    @classmethod
    def build(cls, inputs: Inputs) -> Self:
        tc, volume, attraction = scales(inputs)
        omega = inputs.constants("omega")
        m = 0.37464 + 1.54226 * omega - 0.26992 * omega**2
        return cls(tc, OMEGA_A * attraction, Core.proportional(OMEGA_B * volume, 4, 2**0.5), m)
