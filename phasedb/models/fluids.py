"""All that the solvers ask of an equation of state: phases, volumes and starting estimates.

`eos/fluid.py` answers for the cubics, and `tests/solvers/hard_spheres.py` is the smallest example to copy.
"""

from abc import ABC, abstractmethod
from typing import ClassVar, Literal, NamedTuple

import numpy as np

from phasedb.models.batched import Array, Batched, Mask
from phasedb.models.declaration import OwnLiquid


class FluidPhase(NamedTuple):
    ln_phi: Array  # (c, n). The solvers difference it, so it must be smooth to rounding
    openness: Array  # free or molar volume over molecular size: larger in the vapour, even where its volume is not


class PseudoCritical(NamedTuple):
    """Of a mixture taken as a pure fluid of frozen composition. Exact for a pure fluid, and else an estimate."""

    openness: Array  # at its critical point
    coldness: Array  # its attraction over RT, as a multiple of that at its critical point: about Tc/T


class FluidIsotherm(Batched, ABC):
    """A fluid with all that depends on temperature worked out."""

    T: Array

    @abstractmethod
    def phase(self, P: Array, x: Array, liquid: Mask | bool | None = None) -> FluidPhase:
        """On the liquid root, on the vapour root or, for None, on the one of lower Gibbs energy.

        A state with a single root gives that root, whichever is asked for.
        """

    @abstractmethod
    def volume(self, P: Array, x: Array, liquid: Mask | bool | None = None) -> Array:
        """The molar volume of that phase, in m3/mol."""

    @abstractmethod
    def pressure(self, x: Array, expansion: Array) -> Array:
        """At `expansion`, (..., n), times the pseudo-critical openness."""

    @abstractmethod
    def pseudo_critical(self, x: Array) -> PseudoCritical: ...

    @abstractmethod
    def supercritical(self) -> Mask:
        """Which components are above their critical temperatures, (c, n)."""

    @abstractmethod
    def ln_boiling_pressure(self, x: Array) -> Array:
        """About ln(psat/Pa) at a frozen composition, continued along its critical isochore.

        Below its critical point the fluid must have a liquid and a vapour root there, however narrow their range.
        """

    @abstractmethod
    def ln_k_estimate(self, P: Array) -> Array:
        """About ln(y/x) of an ideal gas over an ideal solution, (c, n)."""


class Fluid(OwnLiquid, ABC):
    has_volume: ClassVar[Literal[True]] = True

    @property
    @abstractmethod
    def critical_temperatures(self) -> Array:
        """Of the components, (c, 1) or (c, n). They set the range of a search, so estimates will do."""

    @abstractmethod
    def at(self, T: Array) -> FluidIsotherm: ...

    def extrapolated(self, T: Array) -> Mask:
        """Where a stored correlation is used outside its range, (c, n)."""
        return np.zeros((self.n_components, len(T)), dtype=bool)

    @property
    def n_components(self) -> int:
        return len(self.critical_temperatures)
