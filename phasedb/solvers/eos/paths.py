"""The line on which a bubble or dew point is sought: an isotherm or an isobar.

Its coordinate s is ln P or -8 ln T. Either grows towards the liquid, and moves ln K at about the same rate.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from phasedb.models.batched import Array, Batched, Mask
from phasedb.models.fluids import Fluid, FluidIsotherm
from phasedb.solvers.eos.trials import repeated

COMPRESSED, EXPANDED = 1.0, -1.0  # the two directions of s; cooling counts as compression
PRESSURES = (1e-60, 1e9)  # Pa
REDUCED_TEMPERATURES = (0.1, 3.0)  # of the lowest and of the highest critical temperature
LN_T_SCALE = 8.0
PIVOT_ITERATIONS = 12
PIVOT_TOLERANCE = 1e-7


class Path(Batched, ABC):
    @abstractmethod
    def at(self, s: Array) -> tuple[FluidIsotherm, Array]:
        """The fluid and the pressure."""

    @abstractmethod
    def coordinate(self, T: Array, P: Array) -> Array:
        """The s of a state on the path."""

    @abstractmethod
    def limits(self) -> tuple[Array | float, Array | float]:
        """The range of s that is searched."""

    @abstractmethod
    def pivot(self, z: Array) -> Array:
        """Where z would boil if it were a pure fluid. Below its critical point that is a two-phase state."""

    @abstractmethod
    def spread(self, z: Array, pivot: Array, u: Array) -> Array:
        """The s, (k, n), at u from -1 (gas) to 1 (liquid). Even steps crowd where envelopes can be thin."""

    @abstractmethod
    def is_conclusive(self, z: Array, pivot: Array) -> Mask:
        """Where a phase that is followed from the pivot to its end shows that the path has no boundary."""


@dataclass(frozen=True)
class IsothermalPath(Path):
    fluid: FluidIsotherm

    def at(self, s: Array) -> tuple[FluidIsotherm, Array]:
        return self.fluid, np.exp(s)

    def coordinate(self, T: Array, P: Array) -> Array:
        return np.log(P)

    def limits(self) -> tuple[float, float]:
        return np.log(PRESSURES[0]), np.log(PRESSURES[1])

    def pivot(self, z: Array) -> Array:
        return np.clip(self.fluid.ln_boiling_pressure(z), *self.limits())

    def spread(self, z: Array, pivot: Array, u: Array) -> Array:
        return np.minimum(np.log(self.fluid.pressure(z, np.exp(-0.5 * np.sinh(3 * u)))), self.limits()[1])

    def is_conclusive(self, z: Array, pivot: Array) -> Mask:
        return np.ones(len(pivot), dtype=bool)


@dataclass(frozen=True)
class IsobaricPath(Path):
    fluid: Fluid
    P: Array

    def at(self, s: Array) -> tuple[FluidIsotherm, Array]:
        return self.fluid.at(np.exp(-s / LN_T_SCALE)), np.broadcast_to(self.P, s.shape)

    def coordinate(self, T: Array, P: Array) -> Array:
        return _coordinate(T)

    def limits(self) -> tuple[Array, Array]:
        tc, (low, high) = self.fluid.critical_temperatures, REDUCED_TEMPERATURES
        return _coordinate(high * tc.max(0)), _coordinate(low * tc.min(0))

    def pivot(self, z: Array) -> Array:
        # Secant steps in Tc/T, in which ln psat is nearly straight.
        tc = self._pseudo_critical(z)
        inverse, slope, step, last = np.ones(len(tc)), np.full(len(tc), -7.0), np.nan * tc, np.nan * tc
        going = np.ones(len(tc), dtype=bool)
        for _ in range(PIVOT_ITERATIONS):
            excess = self.fluid.at(tc / inverse).ln_boiling_pressure(z) - np.log(self.P)
            chord = (excess - last) / step
            slope, last = np.where(chord < 0, chord, slope), excess
            step = np.clip(-excess / slope, -0.3 * inverse, inverse) * going
            inverse = inverse + step
            # Only near the critical point is the range of two roots narrow.
            going &= np.abs(step) > PIVOT_TOLERANCE + 0.01 * (inverse - 1) ** 2
            if not going.any():
                break
        return np.minimum(_coordinate(np.minimum(tc / inverse, 1.1 * self._highest_critical(z))), self.limits()[1])

    def spread(self, z: Array, pivot: Array, u: Array) -> Array:
        # A trace of a heavy component condenses far above the pivot, a compressed gas far below it.
        hottest = np.minimum(_coordinate(1.2 * self._highest_critical(z)), pivot - 1)
        coldest = np.maximum(_coordinate(0.4 * self._pseudo_critical(z)), pivot + 1)
        return pivot + np.where(u < 0, pivot - hottest, coldest - pivot) * np.sinh(4 * u) / np.sinh(4)

    def is_conclusive(self, z: Array, pivot: Array) -> Mask:
        return self.at(pivot)[0].pseudo_critical(z).coldness > 1.2

    def _highest_critical(self, z: Array) -> Array:
        return (self.fluid.critical_temperatures * (z > 0)).max(0)

    def _pseudo_critical(self, z: Array) -> Array:
        return (z * self.fluid.critical_temperatures).sum(0)


def path_at(fluid: Fluid, given: Array, isothermal: bool) -> Path:
    return IsothermalPath(fluid.at(given)) if isothermal else IsobaricPath(fluid, given)


def all_liquid(path: Path, z: Array) -> Array:
    """A state at which even the most volatile component of z is just liquid."""
    c, n = z.shape
    pure = path.take(repeated(n, c)).pivot(np.repeat(np.eye(c), n, axis=1)).reshape(c, n)
    return np.where(z > 0, pure, -np.inf).max(0)


def _coordinate(T: Array) -> Array:
    return -LN_T_SCALE * np.log(T)
