"""Soave-Redlich-Kwong: P = RT/(V - b) - a/[V (V + b)]."""

from typing import Self

from phasedb.models.eos.core import Core
from phasedb.models.eos.equations.base import CubicEquation, scales
from phasedb.models.inputs import Inputs

OMEGA_B = (2 ** (1 / 3) - 1) / 3
OMEGA_A = 1 / (27 * OMEGA_B)


class SoaveRedlichKwong(CubicEquation):
    reference = "Soave (1972)"

    @classmethod
    def build(cls, inputs: Inputs) -> Self:
        tc, volume, attraction = scales(inputs)
        omega = inputs.constants("omega")
        m = 0.480 + 1.574 * omega - 0.176 * omega**2
        return cls(tc, OMEGA_A * attraction, Core.proportional(OMEGA_B * volume, 3, 2**0.5), m)
