"""An equation of state with its mixing rule: all that the solvers see."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, Literal, NamedTuple

import numpy as np

from phasedb.models.batched import Array, Batched, Mask
from phasedb.models.eos.core import Core
from phasedb.models.eos.mixing.base import MixingRule
from phasedb.physics import R

if TYPE_CHECKING:
    from phasedb.models.eos.equations.base import Equation


class Phase(NamedTuple):
    ln_phi: Array
    v: Array  # free volume V - b
    openness: Array  # free volume over molecular size: larger in the vapour, even where its molar volume is not


class OneFluid(NamedTuple):
    """A mixture taken as a pure fluid of frozen composition."""

    core: Core
    a: Array


@dataclass(frozen=True)
class FluidIsotherm(Batched):
    """A fluid with all that depends on temperature worked out."""

    T: Array
    a: Array  # of the components, over RT
    core: Core
    covolume: Array
    rule: MixingRule

    def one_fluid(self, x: Array) -> OneFluid:
        core = self.core.mixed(x)
        return OneFluid(core, self.rule.mix(self.T, x, self.a, self.core, core)[0])

    def phase(self, P: Array, x: Array, liquid: Mask | bool | None = None) -> Phase:
        """On the liquid root, on the vapour root or, for None, on the one of lower Gibbs energy."""
        p = P / (R * self.T)
        core = self.core.mixed(x)
        a, a_slopes = self.rule.mix(self.T, x, self.a, self.core, core)
        dense, dilute = core.free_volumes(a, p)
        v = dense
        if dense is not dilute:
            if liquid is None:
                liquid = core.gibbs(a, p, dense) < core.gibbs(a, p, dilute)
            v = np.where(liquid, dense, dilute)
        integral, slopes = core.integrals(v, self.core)
        ln_phi = self.covolume * p - np.log(p * v) - a_slopes * integral - a * slopes
        return Phase(ln_phi, v, v / np.sqrt(core.q1 * core.q2))

    def volume(self, x: Array, v: Array) -> Array:
        """The molar volume at the free volume v."""
        return v + (x * self.covolume).sum(0)


@dataclass(frozen=True)
class Fluid(Batched):
    has_volume: ClassVar[Literal[True]] = True

    equation: Equation
    rule: MixingRule

    @property
    def liquid(self) -> Fluid:
        return self

    @property
    def n_components(self) -> int:
        return len(self.equation.tc)

    def at(self, T: Array) -> FluidIsotherm:
        equation = self.equation
        a = equation.a_critical * equation.alpha(T) / (R * T)
        return FluidIsotherm(T, a, equation.core, equation.covolume(), self.rule)
