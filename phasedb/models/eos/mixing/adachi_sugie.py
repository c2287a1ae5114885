"""Adachi-Sugie: a_ij = [1 - l_ij - m_ij (x_i - x_j)] sqrt(a_i a_j), with m_ji = -m_ij."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from phasedb.models.batched import Array
from phasedb.models.eos.core import Core
from phasedb.models.eos.mixing.base import MixingRule
from phasedb.models.eos.mixing.quadratic import L, Quadratic
from phasedb.models.inputs import Inputs
from phasedb.models.parameters import Parameter, Scope

M = Parameter(
    "m", Scope.ANTISYMMETRIC, "", "dependence of a_ij on x_i - x_j", (-1, 1), (0,), 0, fitted=True, linear=True
)


@dataclass(frozen=True)
class AdachiSugie(MixingRule):
    reference = "Adachi (1987), chapter 6"
    parameters = (L, M)

    quadratic: Quadratic
    m: Array

    @classmethod
    def build(cls, inputs: Inputs) -> Self:
        return cls(Quadratic.build(inputs), inputs.parameter(M))

    def mix(self, T: Array, x: Array, a: Array, pure: Core, mixed: Core) -> tuple[Array, Array]:
        quadratic, slopes = self.quadratic.mix(T, x, a, pure, mixed)
        root = np.sqrt(a)
        weighted = x * root
        rows = weighted * (self.m * weighted).sum(1)
        cubic = -2 * (x * rows).sum(0)
        return quadratic + cubic, slopes + 2 * root * (self.m * (x * weighted)).sum(1) - 4 * rows - cubic
