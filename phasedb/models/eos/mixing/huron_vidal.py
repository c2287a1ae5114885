"""Huron-Vidal: the excess Gibbs energy at infinite pressure is that of NRTL.

a J = sum_i x_i a_i J_i - g^E, where J is the integral of the attraction term from V = b on: 0.6232/b for
Peng-Robinson, ln(2)/b for Soave. The five-parameter integral diverges there, so it is taken with c = b.
"""

from dataclasses import dataclass
from typing import Self

from phasedb.models.activity.nrtl import NRTL
from phasedb.models.batched import Array
from phasedb.models.eos.core import Core
from phasedb.models.eos.mixing.base import MixingRule
from phasedb.models.inputs import Inputs


@dataclass(frozen=True)
class HuronVidal(MixingRule):
    reference = "Huron and Vidal (1979)"
    parameters = NRTL.parameters

    nrtl: NRTL

    @classmethod
    def build(cls, inputs: Inputs) -> Self:
        return cls(NRTL.build(inputs))

    def mix(self, T: Array, x: Array, a: Array, pure: Core, mixed: Core) -> tuple[Array, Array]:
        energies = a * pure.unskewed().integral(0.0) - self.nrtl.at(T).ln_gamma(x)
        integral, slopes = mixed.unskewed().integrals(0.0, pure)
        mixture = (x * energies).sum(0) / integral
        return mixture, (energies - mixture * slopes) / integral
