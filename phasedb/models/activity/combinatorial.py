"""The combinatorial part of UNIQUAC and UNIFAC, with the coordination number 10:

g^C/RT = sum_i x_i [ln(s_i/sum_j x_j s_j) + 5 q_i ln(theta_i/phi_i)]

phi and theta are the fractions of volume r and area q. The size s is r, or a power of it.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from phasedb.models.batched import Array, Batched, dot


@dataclass(frozen=True)
class Combinatorial(Batched):
    """ln gamma is linear in a few functions of the mean s, r and q, so it takes no logarithm per component."""

    shapes: Array  # (3, c, 1): s, r, q
    factors: Array  # (c, 5, 1): of the terms in `ln_gamma`

    @classmethod
    def build(cls, r: Array, q: Array, exponent: float = 1.0) -> Self:
        """From r and q, each (c,)."""
        s = r**exponent
        own = 1 + np.log(s) - 5 * q * (1 + np.log(r / q))
        factors = np.array([own, -np.ones_like(s), -s, 5 * q, 5 * r])
        return cls(np.array([s, r, q])[:, :, None], factors.T[:, :, None].copy())

    def ln_gamma(self, x: Array) -> Array:
        s, r, q = dot(self.shapes, x)
        terms = np.empty((5, len(s)))
        terms[0] = 1
        np.log(s, out=terms[1])
        np.divide(1, s, out=terms[2])
        np.divide(q, r, out=terms[4])
        np.log(r / q, out=terms[3])
        return dot(self.factors, terms)

    def g_excess(self, x: Array) -> Array:
        size, volume, area = self.shapes / dot(self.shapes, x)[:, None]
        return (x * (np.log(size) + 5 * self.shapes[2] * np.log(area / volume))).sum(0)
