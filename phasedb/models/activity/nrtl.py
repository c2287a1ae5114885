"""NRTL: g^E/RT = sum_i x_i (sum_j x_j tau_ji G_ji) / (sum_k x_k G_ki).

tau_ij = a_ij + b_ij/T and G_ij = exp(-alpha_ij tau_ij).
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from phasedb.models.activity.base import ActivityModel, LiquidIsotherm
from phasedb.models.batched import Array, dot, transposed
from phasedb.models.inputs import Inputs
from phasedb.models.parameters import Parameter, Scope

A = Parameter("a", Scope.DIRECTED, "", "constant term of tau", (-50, 50), (0,), linear=True)
B = Parameter(
    "b", Scope.DIRECTED, "K", "term of tau in 1/T", (-10000, 10000), (100, -300, 800), fitted=True, linear=True
)
ALPHA = Parameter("alpha", Scope.SYMMETRIC, "", "non-randomness", (0.01, 1), (0.3,), linear=True)


@dataclass(frozen=True)
class NRTLIsotherm(LiquidIsotherm):
    g: Array
    g_tau: Array

    def ln_gamma(self, x: Array) -> Array:
        total = dot(transposed(self.g), x)
        mean_tau = dot(transposed(self.g_tau), x) / total
        weight = x / total
        return mean_tau + dot(self.g_tau, weight) - dot(self.g, weight * mean_tau)

    def g_excess(self, x: Array) -> Array:
        return (x * dot(transposed(self.g_tau), x) / dot(transposed(self.g), x)).sum(0)


@dataclass(frozen=True)
class NRTL(ActivityModel):
    reference = "Renon and Prausnitz (1968)"
    parameters = (A, B, ALPHA)

    a: Array
    b: Array
    alpha: Array

    @classmethod
    def build(cls, inputs: Inputs) -> Self:
        a, b = inputs.terms(A, B)
        return cls(a, b, inputs.parameter(ALPHA))

    def at(self, T: Array) -> LiquidIsotherm:
        tau = self.a + self.b / T
        g = np.exp(-self.alpha * tau)
        return NRTLIsotherm(g, g * tau)
