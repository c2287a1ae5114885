"""Patel-Teja, generalised in the acentric factor: P = RT/(V - b) - a/[V (V + b) + c (V - b)]."""

from typing import Self

from phasedb.models.eos.core import Core
from phasedb.models.eos.equations.base import CubicEquation, scales
from phasedb.models.eos.roots import outer_roots
from phasedb.models.inputs import Inputs


class PatelTeja(CubicEquation):
    reference = "Patel and Teja (1982)"

    @classmethod
    def build(cls, inputs: Inputs) -> Self:
        tc, volume, attraction = scales(inputs)
        omega = inputs.constants("omega")
        z = 0.329032 - 0.076799 * omega + 0.0211947 * omega**2
        b, c = outer_roots(2 - 3 * z, 3 * z**2, -(z**3))[0], 1 - 3 * z
        a = 3 * z**2 + 3 * (1 - 2 * z) * b + b**2 + c
        m = 0.452413 + 1.30982 * omega - 0.295937 * omega**2
        return cls(tc, a * attraction, Core.three_parameter(b * volume, c * volume), m)
