"""Adachi's family of cubics, in which omega_ac fixes all that matters to phase equilibria.

In units of RTc/Pc the critical conditions give z = 1 - omega_ac^(1/3), u = 1 - 3z and q = z^3.
alpha is solved from the stored vapour pressure, and is exp[m (1 - Tr)] above Tc.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from phasedb.models.batched import Array, Mask
from phasedb.models.eos.core import Core
from phasedb.models.eos.equations.base import CubicEquation, require, scales
from phasedb.models.inputs import Inputs
from phasedb.models.parameters import Parameter, Scope
from phasedb.models.pure.vapor_pressure import VaporPressures
from phasedb.physics import R

OMEGA_AC = Parameter("omega_ac", Scope.COMPONENT, "", "a Pc/(R Tc)^2 at Tc", (0.35, 0.6), (27 / 64,), 27 / 64)
SHIFT = Parameter("shift", Scope.COMPONENT, "", "added to b Pc/(R Tc); moves volumes only", (-0.05, 0.05), (0,), 0)

# A stored curve seldom ends at the stored critical point, so from this Tr on ln alpha runs straight to 0 at Tc.
LAST_SOLVED = 0.99
SLOPE_FROM = 0.7
LOWEST_LN_P = -200.0
MAX_ITERATIONS = 20
TOLERANCE = 1e-9


@dataclass(frozen=True)
class Cubic(CubicEquation):
    reference = "Adachi (1987), chapter 4"
    parameters = (OMEGA_AC, SHIFT)

    psat: VaporPressures
    shift: Array

    @classmethod
    def build(cls, inputs: Inputs) -> Self:
        tc, volume, attraction = scales(inputs)
        omega_ac = inputs.parameter(OMEGA_AC)
        require(inputs, (omega_ac >= 0.3) & (omega_ac <= 0.9), "omega_ac must lie between 0.3 and 0.9")
        z = 1 - np.cbrt(omega_ac)
        factor = z**1.5 * volume
        # q = 2 b^2 gives the volumes of srk and pr at their omega_ac.
        core = Core(factor / np.sqrt(2), (1 - 3 * z) * volume, factor, factor)
        psat, a_critical = VaporPressures.build(inputs.vapor_pressures()), omega_ac * attraction
        m = np.log(_attraction(core, psat, SLOPE_FROM * tc) / a_critical) / (1 - SLOPE_FROM)
        return cls(tc, a_critical, core, m, psat, inputs.parameter(SHIFT) * volume)

    def alpha(self, T: Array) -> Array:
        solved = _attraction(self.core, self.psat, np.minimum(T, LAST_SOLVED * self.tc)) / self.a_critical
        below = 1 - T / self.tc
        bridged = solved ** np.clip(below / (1 - LAST_SOLVED), 0, 1)
        return np.where(below > 0, bridged, np.exp(self.m * below))

    def covolume(self) -> Array:
        return self.core.b + self.shift

    def extrapolated(self, T: Array) -> Mask:
        return self.psat.outside(T) & (self.tc > T)


def _attraction(core: Core, psat: VaporPressures, T: Array) -> Array:
    """The a at which each component boils at its stored vapour pressure. T is (c, n)."""
    ln_p = np.array([curve.ln_p(row) for curve, row in zip(psat.curves, T, strict=True)])
    p = np.exp(np.maximum(ln_p, LOWEST_LN_P)) / (R * T)
    # The start makes the critical volume the middle root, so that the other two exist.
    v = core.critical().v
    a = np.maximum(1 / v - p, 0.1 / v) / core.attraction(v)
    for _ in range(MAX_ITERATIONS):
        liquid, vapor = core.free_volumes(a, p)
        slope = core.integral(liquid) - core.integral(vapor)
        step = (p * (liquid - vapor) - np.log(liquid / vapor)) / np.where(slope > 0, slope, 1) - a * (slope > 0)
        a = a + step
        if not (np.abs(step) > TOLERANCE * a).any():
            break
    return a * R * T
