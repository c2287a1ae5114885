"""Nagatani's modified Wilson equation: alpha_ij = x_j."""

from typing import Self

import numpy as np

from phasedb.models.activity.modified_wilson import ENERGY, C, ModifiedWilson
from phasedb.models.inputs import Inputs


class Nagatani(ModifiedWilson):
    reference = "Nagatani et al. (1984), as given by Kobuchi et al. (2014)"
    parameters = (ENERGY, C)

    @classmethod
    def build(cls, inputs: Inputs) -> Self:
        return cls(inputs.parameter(ENERGY), inputs.parameter(C), constant=np.zeros(1), crowding=np.zeros(1))
