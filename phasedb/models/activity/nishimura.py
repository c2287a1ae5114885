"""Nishimura's modified Wilson equation: alpha_ij = (1 - beta) x_j + beta."""

from typing import Self

import numpy as np

from phasedb.models.activity.modified_wilson import ENERGY, C, ModifiedWilson
from phasedb.models.inputs import Inputs
from phasedb.models.parameters import Parameter, Scope

# A binary's data cannot fix beta beside the two energies, so a fit varies it only on request.
BETA = Parameter("beta", Scope.SYSTEM, "", "constant part of alpha", (0, 1), (0.6,), linear=True)


class Nishimura(ModifiedWilson):
    reference = "Nishimura et al. (1985), as given by Kobuchi et al. (2014)"
    parameters = (ENERGY, BETA, C)
    transferable = False  # the energies go with one system's beta

    @classmethod
    def build(cls, inputs: Inputs) -> Self:
        r = inputs.parameter(ENERGY)
        beta = inputs.parameter(BETA) if len(inputs) > 1 else np.zeros(1)
        return cls(r, inputs.parameter(C), constant=beta, crowding=np.zeros(1))
