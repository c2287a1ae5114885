"""Schmidt-Wenzel: P = RT/(V - b) - a/[V^2 + (1 + 3 omega) b V - 3 omega b^2]."""

from typing import Self

import numpy as np

from phasedb.models.batched import Array
from phasedb.models.eos.core import Core
from phasedb.models.eos.equations.base import CubicEquation, scales, warn_above
from phasedb.models.eos.roots import outer_roots
from phasedb.models.inputs import Inputs


class SchmidtWenzel(CubicEquation):
    reference = "Schmidt and Wenzel (1980)"

    @classmethod
    def build(cls, inputs: Inputs) -> Self:
        tc, volume, attraction = scales(inputs)
        omega = inputs.constants("omega")
        warn_above(inputs, omega, 0.4, "schmidt-wenzel")
        # (6 omega + 1) B^3 + 3 B^2 + 3 B = 1, solved for 1/B since the leading term can vanish.
        three = np.full_like(omega, 3)
        packing = 1 / outer_roots(-three, -three, -(6 * omega + 1))[1]
        z = 1 / (3 * (1 + packing * omega))
        b = packing * z * volume
        m = 0.465 + 1.347 * omega - 0.528 * omega**2
        return cls(tc, (1 - z * (1 - packing)) ** 3 * attraction, Core.three_parameter(b, 3 * omega * b), m)

    def alpha(self, T: Array) -> Array:
        reduced = T / self.tc
        m = self.m + (5 * np.minimum(reduced, 1) - 3 * self.m - 1) ** 2 / 70
        return (1 + m * (1 - np.sqrt(reduced))) ** 2
