"""The quadratic rule: a = sum_ij x_i x_j (1 - l_ij) sqrt(a_i a_j)."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from phasedb.models.batched import Array
from phasedb.models.eos.core import Core
from phasedb.models.eos.mixing.base import MixingRule
from phasedb.models.inputs import Inputs
from phasedb.models.parameters import Parameter, Scope

L = Parameter(
    "l", Scope.SYMMETRIC, "", "departure of a_ij from the geometric mean", (-1, 1), (0, -0.1, 0.1),
    default=0, fitted=True, aliases=("k",), linear=True,
)  # fmt: skip


@dataclass(frozen=True)
class Quadratic(MixingRule):
    reference = "van der Waals (1890)"
    parameters = (L,)

    one_minus_l: Array

    @classmethod
    def build(cls, inputs: Inputs) -> Self:
        return cls(1 - inputs.parameter(L))

    def mix(self, T: Array, x: Array, a: Array, pure: Core, mixed: Core) -> tuple[Array, Array]:
        root = np.sqrt(a)
        half_slopes = root * (self.one_minus_l * (x * root)).sum(1)
        return (x * half_slopes).sum(0), 2 * half_slopes
