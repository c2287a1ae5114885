"""Vapour-pressure correlations, in K and Pa."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from phasedb.models.batched import Array, Batched, Mask
from phasedb.models.inputs import Psat, PsatCorrelation
from phasedb.models.pure.ranges import joints

# Zero in floating point at any temperature, so that a pure salt has no bubble point and no vapour holds it.
NON_VOLATILE = PsatCorrelation("antoine", (-1000.0, 0.0, 0.0))


def _antoine(T: Array, k: Array) -> Array:
    shifted = T + k[2]
    # At the pole the pressure has fallen to zero; past it the equation would rise again.
    return k[0] - k[1] / np.maximum(shifted, 1e-3, out=shifted)


def _dippr101(T: Array, k: Array) -> Array:
    ln_t = np.log(T)
    return k[0] + k[1] / T + k[2] * ln_t + k[3] * np.exp(k[4] * ln_t)


def _wagner(third: float, fourth: float, T: Array, k: Array) -> Array:
    tau = np.maximum(1 - T / k[4], 0)
    return np.log(k[5]) + (tau * (k[0] + k[1] * np.sqrt(tau)) + k[2] * tau**third + k[3] * tau**fourth) * k[4] / T


def _antoine_extended(T: Array, k: Array) -> Array:
    excess = np.maximum((T - k[3]) / k[4], 0)
    return _antoine(T, k) + excess ** k[5] + k[6] * excess**8 + k[7] * excess**12


class Form(NamedTuple):
    equation: str
    coefficients: tuple[str, ...]
    ln_p: Callable[[Array, Array], Array]


_WAGNER = "ln(p/Pc) = (A t + B t^1.5 + C t^{} + D t^{}) Tc/T, t = 1 - T/Tc"
FORMS = {
    "antoine": Form("ln p = A - B/(T + C)", ("A", "B", "C"), _antoine),
    "antoine-extended": Form(
        "ln p = A - B/(T + C) + s^n + E s^8 + F s^12, s = max(0, (T - T0)/Tc)",
        ("A", "B", "C", "T0", "Tc", "n", "E", "F"),
        _antoine_extended,
    ),
    "dippr101": Form("ln p = A + B/T + C ln T + D T^E", ("A", "B", "C", "D", "E"), _dippr101),
    "wagner25": Form(_WAGNER.format(2.5, 5), ("A", "B", "C", "D", "Tc", "Pc"), partial(_wagner, 2.5, 5)),
    "wagner36": Form(_WAGNER.format(3, 6), ("A", "B", "C", "D", "Tc", "Pc"), partial(_wagner, 3, 6)),
}


class VaporPressure(Batched, ABC):
    """One component's curve."""

    @staticmethod
    def build(given: Psat) -> VaporPressure:
        ranges = [OneRange.of(each) for each in ([given] if isinstance(given, PsatCorrelation) else given)]
        return ranges[0] if len(ranges) == 1 else JoinedRanges.of(ranges)

    @abstractmethod
    def ln_p(self, T: Array) -> Array: ...

    @abstractmethod
    def outside(self, T: Array) -> Mask: ...


@dataclass(frozen=True)
class OneRange(VaporPressure):
    """Antoine's equation is extrapolated as it stands.

    The other forms can turn round outside their range, so there ln p goes on as the tangent in 1/T.
    """

    form: str
    coefficients: Array
    t_min: Array
    t_max: Array

    @classmethod
    def of(cls, correlation: PsatCorrelation) -> Self:
        form, coefficients, t_min, t_max = correlation
        t_max = t_max or np.inf
        if form.startswith("wagner"):
            t_max = min(t_max, coefficients[4])
        return cls(form, np.array(coefficients, dtype=float)[:, None], np.array([t_min or 0.0]), np.array([t_max]))

    @property
    def limits(self) -> tuple[float, float]:
        return self.t_min.item(), self.t_max.item()

    def ln_p(self, T: Array) -> Array:
        equation = FORMS[self.form].ln_p
        if self.form == "antoine" or not self.outside(T).any():
            return equation(T, self.coefficients)
        edge = np.minimum(np.maximum(T, self.t_min), self.t_max)
        inside = edge * np.where(edge < T, 1 - 1e-4, 1 + 1e-4)
        at_edge = equation(edge, self.coefficients)
        slope = (equation(inside, self.coefficients) - at_edge) / (1 / inside - 1 / edge)
        return at_edge + slope * (1 / T - 1 / edge)

    def heat(self, T: Array) -> Array:
        """-d ln p / d(1/T), in K."""
        return (self.ln_p(T * (1 + 1e-5)) - self.ln_p(T * (1 - 1e-5))) * T / 2e-5

    def outside(self, T: Array) -> Mask:
        return (self.t_min > T) | (self.t_max < T)


@dataclass(frozen=True)
class JoinedRanges(VaporPressure):
    """Several ranges as one continuous curve."""

    pieces: tuple[OneRange, ...]  # from cold to hot
    bridges: Array  # where those between them start and end, (pieces - 1, 2, 1)
    limits: Array  # of every range, (2, ranges, 1)

    @classmethod
    def of(cls, ranges: Sequence[OneRange]) -> Self:
        used, bridges = joints(ranges)
        limits = np.array([each.limits for each in ranges]).T[..., None]
        return cls(tuple(ranges[i] for i in used), np.reshape(bridges, (-1, 2, 1)), limits)

    def _bridged(self, of: Callable[[OneRange, Array], Array], T: Array) -> Array:
        found = of(self.pieces[0], T)
        for (cold, hot), (start, end) in zip(pairwise(self.pieces), self.bridges, strict=True):
            low, high = of(cold, start), of(hot, end)
            between = low + (high - low) * (T - start) * end / ((end - start) * T)
            found = np.where(start >= T, found, np.where(end > T, between, of(hot, T)))
        return found

    def ln_p(self, T: Array) -> Array:
        return self._bridged(OneRange.ln_p, T)

    def about(self, T: Array) -> OneRange:
        """The tangent with the ranges' own slope: that of a bridge would pass for an enthalpy."""
        heat = self._bridged(OneRange.heat, T)
        return OneRange("antoine", np.array([self.ln_p(T) + heat / T, heat, 0 * heat]), T, T)

    def outside(self, T: Array) -> Mask:
        return np.all((self.limits[0] > T) | (self.limits[1] < T), axis=0)


@dataclass(frozen=True)
class VaporPressures(Batched):
    """The curves of a mixture's components."""

    curves: tuple[VaporPressure, ...]

    @classmethod
    def build(cls, correlations: Sequence[Psat]) -> Self:
        return cls(tuple(map(VaporPressure.build, correlations)))

    def ln_p(self, T: Array) -> Array:
        """ln(p/Pa), (c, n)."""
        return np.array([curve.ln_p(T) for curve in self.curves])

    def outside(self, T: Array) -> Mask:
        """Where a correlation is used outside its range, (c, n)."""
        return np.array([curve.outside(T) for curve in self.curves])
