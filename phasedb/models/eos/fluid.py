"""A cubic equation with its mixing rule, as the solvers see it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from phasedb.models.batched import Array, Mask
from phasedb.models.eos.core import Core
from phasedb.models.eos.mixing.base import MixingRule
from phasedb.models.fluids import Fluid, FluidIsotherm, FluidPhase, PseudoCritical
from phasedb.physics import R

if TYPE_CHECKING:
    from phasedb.models.eos.equations.base import CubicEquation


@dataclass(frozen=True)
class CubicIsotherm(FluidIsotherm):
    T: Array
    a: Array  # of the components, over RT
    core: Core
    covolume: Array
    rule: MixingRule

    def one_fluid(self, x: Array) -> tuple[Core, Array]:
        """The constants and the `a` of a mixture."""
        core = self.core.mixed(x)
        return core, self.rule.mix(self.T, x, self.a, self.core, core)[0]

    def phase(self, P: Array, x: Array, liquid: Mask | bool | None = None) -> FluidPhase:
        p = P / (R * self.T)
        core = self.core.mixed(x)
        a, a_slopes = self.rule.mix(self.T, x, self.a, self.core, core)
        v = core.free_volume(a, p, liquid)
        integral, slopes = core.integrals(v, self.core)
        ln_phi = self.covolume * p - np.log(p * v) - a_slopes * integral - a * slopes
        return FluidPhase(ln_phi, core.openness(v))

    def volume(self, P: Array, x: Array, liquid: Mask | bool | None = None) -> Array:
        core, a = self.one_fluid(x)
        return core.free_volume(a, P / (R * self.T), liquid) + (x * self.covolume).sum(0)

    def pressure(self, x: Array, expansion: Array) -> Array:
        core, a = self.one_fluid(x)
        return core.pressure(a, core.critical().v * expansion) * R * self.T

    def pseudo_critical(self, x: Array) -> PseudoCritical:
        core, a = self.one_fluid(x)
        critical = core.critical()
        return PseudoCritical(core.openness(critical.v), a / critical.a)

    def supercritical(self) -> Mask:
        return self.a < self.core.critical().a

    def ln_boiling_pressure(self, x: Array) -> Array:
        return self._ln_boiling_pressure(*self.one_fluid(x))

    def ln_k_estimate(self, P: Array) -> Array:
        return self._ln_boiling_pressure(self.core, self.a) + self.covolume * P / (R * self.T) - np.log(P)

    def _ln_boiling_pressure(self, core: Core, a: Array) -> Array:
        """The pressure on the critical isochore or, if that is higher, the liquid's fugacity there."""
        v = core.critical().v
        isochore = core.pressure(a, v)
        p = np.maximum(isochore, 1e-6 / v)
        liquid, vapor = core.free_volumes(a, p)
        fugacity = np.where(liquid < 0.5 * np.minimum(v, vapor), core.gibbs(a, p, liquid), -np.inf)
        return np.maximum(np.log(np.maximum(isochore, 1e-300)), fugacity) + np.log(R * self.T)


@dataclass(frozen=True)
class CubicFluid(Fluid):
    equation: CubicEquation
    rule: MixingRule

    @property
    def critical_temperatures(self) -> Array:
        return self.equation.tc

    def at(self, T: Array) -> CubicIsotherm:
        equation = self.equation
        a = equation.a_critical * equation.alpha(T) / (R * T)
        return CubicIsotherm(T, a, equation.core, equation.covolume(), self.rule)

    def extrapolated(self, T: Array) -> Mask:
        return self.equation.extrapolated(T)
