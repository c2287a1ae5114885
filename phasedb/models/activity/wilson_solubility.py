"""Wilson's equation with energies from solubility parameters. Unverified: no source prints it in this form.

Lambda_ij = (v_j/v_i) exp(-(g_ij - g_ii)/RT), g_ij = -(1 - eps_ij) (2/z) sqrt(v_i v_j) delta_i delta_j.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from phasedb.errors import PhaseDBError
from phasedb.models.activity.base import ActivityModel, LiquidIsotherm
from phasedb.models.activity.wilson import WilsonIsotherm
from phasedb.models.batched import Array
from phasedb.models.inputs import Inputs
from phasedb.models.parameters import Parameter, Scope
from phasedb.models.pure.cohesion import Cohesion
from phasedb.physics import R

EPS = Parameter(
    "eps",
    Scope.SYMMETRIC,
    "",
    "departure from the geometric mean",
    (-1, 1),
    (0.02, -0.05, 0.15),
    fitted=True,
    linear=True,
)
Z = Parameter("z", Scope.SYSTEM, "", "coordination number", (1, 20), (2,), default=2.0)


@dataclass(frozen=True)
class WilsonSolubility(ActivityModel):
    reference = "after Kobuchi et al. (2014); unverified"
    parameters = (EPS, Z)

    cohesion: Cohesion
    attraction: Array  # (1 - eps) 2/z

    @classmethod
    def build(cls, inputs: Inputs) -> Self:
        z = inputs.parameter(Z)
        if z[0] <= 0:
            raise PhaseDBError(f"The coordination number z is {z[0]:g}. Give a positive value")
        return cls(Cohesion.build(inputs), (1 - inputs.parameter(EPS)) * 2 / z)

    def at(self, T: Array) -> LiquidIsotherm:
        v, delta = self.cohesion.at(T)
        root = delta * np.sqrt(v / (R * T))
        depth = self.attraction * root[:, None] * root  # -g_ij/RT
        own = np.einsum("iin->in", depth)
        return WilsonIsotherm(v / v[:, None] * np.exp(depth - own[:, None]), np.ones(1))
