"""Higashiuchi's modified Wilson equation: alpha_ij = x_j + D (1 - x_i - x_j). A binary needs no D."""

from typing import Self

import numpy as np

from phasedb.models.activity.modified_wilson import ENERGY, C, ModifiedWilson
from phasedb.models.inputs import Inputs
from phasedb.models.parameters import Parameter, Scope, Slot

D = Parameter(
    "d", Scope.SYSTEM, "", "weight of the other components in alpha", (-2, 2), (0.3, 0), fitted=True, linear=True
)


class Higashiuchi(ModifiedWilson):
    reference = "Higashiuchi et al. (1990), as given by Kobuchi et al. (2014)"
    parameters = (ENERGY, D, C)

    @classmethod
    def build(cls, inputs: Inputs) -> Self:
        r = inputs.parameter(ENERGY)
        d = inputs.parameter(D) if len(inputs) > 2 else np.zeros(1)
        return cls(r, inputs.parameter(C), constant=d, crowding=d)

    @classmethod
    def slots(cls, inputs: Inputs, parameter: Parameter) -> list[Slot]:
        return super().slots(inputs, parameter) if parameter != D or len(inputs) > 2 else []
