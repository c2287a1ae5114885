"""The general cubic, written in the free volume v = V - b.

    P/RT = 1/v - a (v + s) / [v (v^2 + u v + q)]

Here `a` is the attraction parameter over RT, in m3/mol. The skew s is zero in all but the five-parameter
equation. Since b does not appear, it moves volumes and no phase equilibrium (Adachi 1987, chapter 4).
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from phasedb.models.batched import Array, Batched, Mask
from phasedb.models.eos.roots import outer_roots

SERIES_BELOW = 1e-3


class Critical(NamedTuple):
    """The critical point of a fluid whose composition is frozen."""

    v: Array
    a: Array


@dataclass(frozen=True)
class Core(Batched):
    """The volume constants of components, (c, n), or of a mixture, (n,). Each mixes linearly.

    q = q1 q2. Its factors are real even where the roots of the denominator are a complex pair.
    """

    b: Array
    u: Array
    q1: Array
    q2: Array
    s: Array | None = None
    ratios: tuple[float, float] | None = None  # u/b and q1/b = q2/b, if they are the same for all substances

    @classmethod
    def proportional(cls, b: Array, u_ratio: float, q_ratio: float) -> Core:
        """With u = u_ratio b and q = (q_ratio b)^2."""
        factor = q_ratio * b
        return cls(b, u_ratio * b, factor, factor, None, (u_ratio, q_ratio))

    @classmethod
    def three_parameter(cls, b: Array, c: Array) -> Core:
        """With the denominator V (V + b) + c (V - b)."""
        return cls(b, 3 * b + c, np.sqrt(2) * b, np.sqrt(2) * b)

    def mixed(self, x: Array) -> Core:
        b = (x * self.b).sum(0)
        if self.ratios:
            return self.proportional(b, *self.ratios)
        s = None if self.s is None else (x * self.s).sum(0)
        return Core(b, (x * self.u).sum(0), (x * self.q1).sum(0), (x * self.q2).sum(0), s)

    def unskewed(self) -> Core:
        return Core(self.b, self.u, self.q1, self.q2, None, self.ratios)

    def denominator(self, v: Array | float) -> Array:
        return (v + self.u) * v + self.q1 * self.q2

    def attraction(self, v: Array) -> Array:
        """The factor of `a` in P/RT."""
        return (1 if self.s is None else 1 + self.s / v) / self.denominator(v)

    def pressure(self, a: Array, v: Array) -> Array:
        """Over RT."""
        return 1 / v - a * self.attraction(v)

    def free_volumes(self, a: Array, p: Array) -> tuple[Array, Array]:
        """The liquid and the vapour root at p = P/RT."""
        u, q, a = self.u * p, self.q1 * self.q2 * p * p, a * p
        liquid, vapor = outer_roots(u - 1, q - u + a, -q if self.s is None else a * self.s * p - q)
        return liquid / p, vapor / p

    def free_volume(self, a: Array, p: Array, liquid: Mask | bool | None) -> Array:
        """The liquid root, the vapour root or, for None, the one of lower Gibbs energy."""
        dense, dilute = self.free_volumes(a, p)
        if dense is dilute:
            return dense
        if liquid is None:
            liquid = self.gibbs(a, p, dense) < self.gibbs(a, p, dilute)
        return np.where(liquid, dense, dilute)

    def openness(self, v: Array) -> Array:
        return v / np.sqrt(self.q1 * self.q2)

    def critical(self) -> Critical:
        """Where the cubic has a triple root."""
        u, q = self.u, self.q1 * self.q2
        s = 0 * u if self.s is None else self.s / u
        reduced = q / (u * u)
        v = u * outer_roots(3 * s, 3 * (s - reduced), s * (1 - reduced) - reduced)[1]
        return Critical(v, u + (3 * v * v - q) / (u + 3 * v))

    def integral(self, v: Array | float) -> Array:
        """Of `attraction`, from v to infinity. The residual Helmholtz energy over RT is ln(V/v) - a integral."""
        q, width = self.q1 * self.q2, 2 * v + self.u
        plain = 2 * _arc((self.u * self.u - 4 * q) / (width * width)) / width
        return plain if self.s is None else plain + self.s * self._skew_integral(v, plain)

    def integrals(self, v: Array | float, pure: Core) -> tuple[Array, Array]:
        """The integral, and its derivatives by the amounts of the components at fixed total free volume."""
        if self.ratios:
            integral = self.integral(v)
            return integral, pure.b * ((v / self.denominator(v) - integral) / self.b)
        u, q, width = self.u, self.q1 * self.q2, 2 * v + self.u
        t, denominator = (u * u - 4 * q) / (width * width), self.denominator(v)
        arc = _arc(t)
        integral = 2 * arc / width
        by_q = -8 * _arc_slope(t, arc) / (width * width * width)
        by_u = -0.5 * (1 / denominator + u * by_q)
        q_slopes = pure.q1 * self.q2 + pure.q2 * self.q1
        slopes = by_u * pure.u + by_q * q_slopes
        if self.s is None or pure.s is None:
            return integral, slopes
        skew = self._skew_integral(v, integral)
        log_slopes = (v * pure.u + q_slopes) / denominator
        skew_slopes = (0.5 * (log_slopes - pure.u * integral - u * slopes) - skew * q_slopes) / q
        return integral + self.s * skew, slopes + pure.s * skew + self.s * skew_slopes

    def gibbs(self, a: Array, p: Array, v: Array) -> Array:
        """ln(f/RT) - b p of the fluid as a whole."""
        return p * v - 1 - np.log(v) - a * self.integral(v)

    def _skew_integral(self, v: Array | float, plain: Array) -> Array:
        q = self.q1 * self.q2
        return (np.log1p((self.u + q / v) / v) - self.u * plain) / (2 * q)


def _arc(t: Array) -> Array:
    """artanh(sqrt t)/sqrt t, continued to negative t, where the denominator has no real roots."""
    root = np.sqrt(np.abs(t)) + 1e-30
    complex_pair = t < 0
    if not complex_pair.any():
        return np.arctanh(root) / root
    return np.where(complex_pair, np.arctan(root), np.arctanh(np.where(complex_pair, 0, root))) / root


def _arc_slope(t: Array, arc: Array) -> Array:
    small = np.abs(t) < SERIES_BELOW
    series = 1 / 3 + t * (2 / 5 + t * (3 / 7 + t * (4 / 9 + t * 5 / 11)))
    return np.where(small, series, (1 / (1 - t) - arc) / np.where(small, 1, 2 * t))
