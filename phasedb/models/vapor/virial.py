"""Fugacity coefficients from second virial coefficients, Z = 1 + BP/RT, and the Poynting factor.

Novikov and Shuklov, equations 1 to 4.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from phasedb.models.batched import Array, dot
from phasedb.models.vapor.base import VaporIsotherm
from phasedb.physics import R

# By the truncated equation a saturated vapour comes near this only close to its critical point.
MIN_Z = 0.5


def diagonal(matrix: Array) -> Array:
    return np.einsum("iin->in", matrix)


def within_range(z: Array) -> Array:
    """0 where the compressibility factor is one that the truncated equation can describe, and NaN elsewhere."""
    return np.where((z >= MIN_Z) & (z <= 1 / MIN_Z), 0.0, np.nan)


@dataclass(frozen=True)
class VirialIsotherm(VaporIsotherm):
    b: Array  # B_ij/RT

    @classmethod
    def build(cls, T: Array, psat: Array, second_virial: Array, liquid_volume: Array) -> Self:
        b = second_virial / (R * T)
        return cls(liquid_volume / (R * T), psat, diagonal(b) * psat, b)

    def ln_phi(self, P: Array, y: Array) -> Array:
        felt = dot(self.b, y)
        mean = (y * felt).sum(0)
        return (2 * felt - mean) * P + within_range(1 + mean * P)
