"""Adachi-Lu-Sugie: P = RT/(V - b1) - a/[(V - b2)(V + b3)]."""

from typing import Self

from phasedb.models.eos.core import Core
from phasedb.models.eos.equations.base import CubicEquation, require, scales
from phasedb.models.inputs import Inputs


class AdachiLuSugie(CubicEquation):
    reference = "Adachi, Lu and Sugie (1983)"

    @classmethod
    def build(cls, inputs: Inputs) -> Self:
        tc, volume, attraction = scales(inputs)
        omega = inputs.constants("omega")
        a = 0.44869 + 0.04024 * omega + 0.01111 * omega**2 - 0.00576 * omega**3
        b1 = (0.08974 - 0.03452 * omega + 0.00330 * omega**2) * volume
        b2 = (0.03686 + 0.00405 * omega - 0.01073 * omega**2 + 0.00157 * omega**3) * volume
        b3 = (0.15400 + 0.14122 * omega - 0.00272 * omega**2 - 0.00484 * omega**3) * volume
        require(inputs, (b1 > b2) & (b1 > -b3), "The acentric factor is beyond the range of adachi-lu-sugie")
        m = 0.4070 + 1.3787 * omega - 0.2933 * omega**2
        return cls(tc, a * attraction, Core(b1, 2 * b1 - b2 + b3, b1 - b2, b1 + b3), m)
