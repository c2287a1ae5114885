"""Regular solution with the Flory-Huggins entropy, phi being volume fractions:

g^E/RT = (sum_i x_i v_i) (sum_ij phi_i phi_j A_ij)/(2 RT) + sum_i x_i ln(phi_i/x_i)

A_ij = (delta_i - delta_j)^2 + 2 l_ij delta_i delta_j, with v and delta at the temperature.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from phasedb.models.activity.base import ActivityModel, LiquidIsotherm
from phasedb.models.batched import Array, dot
from phasedb.models.inputs import Inputs
from phasedb.models.parameters import Parameter, Scope
from phasedb.models.pure.cohesion import Cohesion
from phasedb.physics import R

L = Parameter(
    "l", Scope.SYMMETRIC, "", "departure from the geometric mean", (-1, 1), (0, -0.1, 0.05),
    default=0.0, fitted=True, aliases=("k",), linear=True,
)  # fmt: skip


@dataclass(frozen=True)
class RegularSolutionIsotherm(LiquidIsotherm):
    v: Array
    exchange: Array  # A/RT

    def ln_gamma(self, x: Array) -> Array:
        size = self.v / (x * self.v).sum(0)
        phi = x * size
        felt = dot(self.exchange, phi)
        return self.v * (felt - (phi * felt).sum(0) / 2) + np.log(size) + 1 - size

    def g_excess(self, x: Array) -> Array:
        volume = (x * self.v).sum(0)
        phi = x * self.v / volume
        return volume * (phi * dot(self.exchange, phi)).sum(0) / 2 + (x * np.log(self.v / volume)).sum(0)


@dataclass(frozen=True)
class RegularSolution(ActivityModel):
    reference = "Shimoyama et al. (2007)"
    parameters = (L,)

    cohesion: Cohesion
    departure: Array

    @classmethod
    def build(cls, inputs: Inputs) -> Self:
        return cls(Cohesion.build(inputs), inputs.parameter(L))

    def at(self, T: Array) -> LiquidIsotherm:
        v, delta = self.cohesion.at(T)
        exchange = (delta[:, None] - delta) ** 2 + 2 * self.departure * delta[:, None] * delta
        return RegularSolutionIsotherm(v, exchange / (R * T))
