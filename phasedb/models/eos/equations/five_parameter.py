"""The most general cubic: P = RT/(V - b) - a (V - c)/[(V - b)(V - d)(V + e)], with Soave's alpha.

No generalised coefficients are known to us, so each component's constants are the user's.
"""

from typing import Self

from phasedb.models.eos.core import Core
from phasedb.models.eos.equations.base import CubicEquation, require, scales
from phasedb.models.inputs import Inputs
from phasedb.models.parameters import Parameter, Scope

# Fits start from the constants of Peng and Robinson.
CONSTANTS = (
    Parameter("omega_a", Scope.COMPONENT, "", "a Pc/(R Tc)^2 at Tc", (0.2, 0.8), (0.45724,)),
    Parameter("omega_b", Scope.COMPONENT, "", "b Pc/(R Tc)", (0.04, 0.15), (0.0778,)),
    Parameter("omega_c", Scope.COMPONENT, "", "c Pc/(R Tc)", (0, 0.2), (0.0778,)),
    Parameter("omega_d", Scope.COMPONENT, "", "d Pc/(R Tc)", (-0.2, 0.1), (0.03223,)),
    Parameter("omega_e", Scope.COMPONENT, "", "e Pc/(R Tc)", (-0.04, 0.5), (0.18782,)),
    Parameter("kappa", Scope.COMPONENT, "", "slope of sqrt(alpha) in 1 - sqrt(Tr)", (-0.5, 3), (0.7,)),
)


class FiveParameter(CubicEquation):
    reference = "Adachi (1987), chapter 3"
    parameters = CONSTANTS

    @classmethod
    def build(cls, inputs: Inputs) -> Self:
        tc, volume, attraction = scales(inputs)
        slots = [slot for constant in CONSTANTS for slot in constant.slots(len(inputs))]
        inputs.require_slots([slot for slot in slots if inputs.stated(slot) is None])  # name all gaps at once
        a, *volumes, kappa = map(inputs.parameter, CONSTANTS)
        b, c, d, e = (reduced * volume for reduced in volumes)
        sound = (a > 0) & (b > 0) & (b > d) & (b > -e)
        require(inputs, sound, "five-parameter needs omega_a > 0 and omega_b above 0, omega_d and -omega_e")
        return cls(tc, a * attraction, Core(b, 2 * b - d + e, b - d, b + e, b - c), kappa)
