"""Adachi's van der Waals equation: P = RT/(V - b) - a/V^2, with alpha = 10^[m (1 - Tr)]."""

from typing import Self

from phasedb.models.batched import Array
from phasedb.models.eos.core import Core
from phasedb.models.eos.equations.base import CubicEquation, scales, warn_above
from phasedb.models.inputs import Inputs


class VdwAdachi(CubicEquation):
    reference = "Adachi (1987), chapter 4"

    @classmethod
    def build(cls, inputs: Inputs) -> Self:
        tc, volume, attraction = scales(inputs)
        omega = inputs.constants("omega")
        warn_above(inputs, omega, 0.6, "vdw-adachi")
        m = 0.228165 + 0.791981 * omega - 0.648552 * omega**2 + 0.654505 * omega**3
        return cls(tc, 27 / 64 * attraction, Core.proportional(volume / 8, 2, 1), m)

    def alpha(self, T: Array) -> Array:
        return 10 ** (self.m * (1 - T / self.tc))
