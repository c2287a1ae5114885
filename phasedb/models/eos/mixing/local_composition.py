"""Adachi's local-composition rule, in our reading of his summary, which does not define its symbols.

a/b = sum_i x_i a_i/b_i - RT sum_i x_i (sum_j x_j W_ji C_ji)/(sum_k x_k W_ki),
W_ji = Z_ji [1 - alpha C_ji x_j exp(-alpha C_ji x_j)], with Z_ii = 1 and C_ii = 0.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from phasedb.errors import PhaseDBError
from phasedb.models.batched import Array
from phasedb.models.eos.core import Core
from phasedb.models.eos.mixing.base import MixingRule
from phasedb.models.inputs import Inputs
from phasedb.models.parameters import Parameter, Scope

C = Parameter("c", Scope.DIRECTED, "", "interaction energy over RT", (-10, 30), (0.5, 2), fitted=True, linear=True)
Z = Parameter("z", Scope.DIRECTED, "", "weight of the neighbour", (0.01, 20), (1,), fitted=True)
ALPHA = Parameter("alpha", Scope.SYMMETRIC, "", "non-randomness", (0, 1), (0.3,), default=0.3)


@dataclass(frozen=True)
class LocalComposition(MixingRule):
    reference = "Adachi (1987), chapter 5 (unverified reading)"
    parameters = (C, Z, ALPHA)

    c: Array
    z: Array
    alpha_c: Array

    @classmethod
    def build(cls, inputs: Inputs) -> Self:
        c, z = inputs.parameter(C), inputs.parameter(Z) + np.eye(len(inputs))[:, :, None]
        if (z <= 0).any():
            raise PhaseDBError("The weights z of local-composition must be positive: set them above 0")
        return cls(c, z, inputs.parameter(ALPHA) * c)

    def mix(self, T: Array, x: Array, a: Array, pure: Core, mixed: Core) -> tuple[Array, Array]:
        exponent = self.alpha_c * x[:, None]
        dip = exponent * np.exp(-exponent)
        weights = x[:, None] * self.z * (1 - dip)
        total = weights.sum(0)
        mean_c = (weights * self.c).sum(0) / total
        weight_slopes = self.z * (1 - dip * (2 - exponent))
        gradient = (weight_slopes * (self.c - mean_c) * (x / total)).sum(1)
        energies = a / pure.b - (mean_c + gradient - (x * gradient).sum(0))
        energy = (x * energies).sum(0)
        return mixed.b * energy, mixed.b * energies + pure.b * energy
