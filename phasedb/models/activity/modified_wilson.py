"""What the modified Wilson equations of Kobuchi et al. (2014), Table 5, have in common.

g^E/RT = -C sum_i x_i ln(sum_j Lambda_ij x_j), Lambda_ij = exp(-alpha_ij r_ij/RT), and in all of them
alpha_ij = constant + (1 - constant) x_j - crowding x_i.
"""

from dataclasses import dataclass

import numpy as np

from phasedb.models.activity.base import ActivityModel, LiquidIsotherm
from phasedb.models.batched import Array, dot, transposed
from phasedb.models.parameters import Parameter, Scope
from phasedb.physics import R

ENERGY = Parameter(
    "r", Scope.DIRECTED, "J/mol", "g_ij - g_ii", (-20000, 40000), (1000, -1500, 6000), fitted=True, linear=True
)
C = Parameter("c", Scope.SYSTEM, "", "multiplier of g^E", (0.5, 5), (1.5,), default=1.5, linear=True)


@dataclass(frozen=True)
class ModifiedWilsonIsotherm(LiquidIsotherm):
    tau: Array
    c: Array
    constant: Array
    crowding: Array

    def _lambdas(self, x: Array) -> Array:
        exponent = (self.crowding * x - self.constant)[:, None] - (1 - self.constant) * x
        exponent *= self.tau
        return np.exp(exponent, out=exponent)

    def ln_gamma(self, x: Array) -> Array:
        lambdas = self._lambdas(x)
        total = dot(lambdas, x)
        weight = x / total
        felt = dot(transposed(lambdas), weight)
        rate = np.multiply(lambdas, self.tau, out=lambdas)
        # What each mole fraction adds to g^E/(C RT) through the alphas.
        shift = (1 - self.constant) * x * dot(transposed(rate), weight) - self.crowding * weight * dot(rate, x)
        return self.c * (1 - (x * shift).sum(0) + shift - np.log(total) - felt)

    def g_excess(self, x: Array) -> Array:
        return -self.c * (x * np.log(dot(self._lambdas(x), x))).sum(0)


@dataclass(frozen=True)
class ModifiedWilson(ActivityModel):
    r: Array
    c: Array
    constant: Array
    crowding: Array

    def at(self, T: Array) -> LiquidIsotherm:
        return ModifiedWilsonIsotherm(self.r / (R * T), self.c, self.constant, self.crowding)
