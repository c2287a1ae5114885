"""The chemical theory of a vapour that holds a carboxylic acid.

Every pair forms a dimer with Kp_ij = -(2 - delta_ij) B_bound,ij/RT, and every true species has the fugacity
coefficient exp(B_free P/RT). With z the true mole fractions of the monomers,

phi_i = (z_i/y_i) exp(B_free,ii P/RT).
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from phasedb.models.batched import Array, dot
from phasedb.models.vapor.base import VaporIsotherm
from phasedb.models.vapor.virial import diagonal, within_range
from phasedb.physics import R

TOLERANCE = 1e-13
MAX_ITERATIONS = 200


@dataclass(frozen=True)
class DimerIsotherm(VaporIsotherm):
    free: Array  # B_ij/RT
    bound: Array
    weak: Array  # all but the bond between two acids: what limits the pressure

    @classmethod
    def build(cls, T: Array, psat: Array, free: Array, bound: Array, acids: Array, liquid_volume: Array) -> Self:
        free, bound = free / (R * T), bound / (R * T)
        ln_phi_free = diagonal(free) * psat
        k = -diagonal(bound) * psat * np.exp(ln_phi_free)
        ln_phi_sat = ln_phi_free - np.log(0.5 + np.sqrt(0.25 + k))
        return cls(liquid_volume / (R * T), psat, ln_phi_sat, free, bound, free + (1 - acids) * bound)

    def ln_phi(self, P: Array, y: Array) -> Array:
        own = diagonal(self.free)
        pressure = P + within_range(1 + (y * dot(self.weak, y)).sum(0) * P)
        binding = -2 * self.bound * pressure * np.exp((own[:, None] + own - self.free) * pressure)
        return np.log(_monomer_ratio(binding, y)) + own * P


def _monomer_ratio(binding: Array, y: Array) -> Array:
    """z/y, which stays finite where y is 0, from the balances y_i (1 + dimers) = z_i (1 + sum_j binding_ij z_j).

    Each step solves every balance for its own monomer, and scales the true mole fractions to a sum of 1.
    """
    own = diagonal(binding)
    cross = binding * (1 - np.eye(len(y)))[:, :, None]
    ratio = 1 / np.sqrt(1 + dot(binding, y))
    for _ in range(MAX_ITERATIONS):
        z = ratio * y
        others = dot(cross, z)
        monomers, dimers = z.sum(0), (z * (others + own * z)).sum(0) / 2
        scale = 2 / (monomers + np.sqrt(monomers**2 + 4 * dimers))
        apparent = 1 + scale**2 * dimers
        linear = 1 + scale * others
        previous, ratio = ratio, 2 * apparent / (linear + np.sqrt(linear**2 + 4 * own * y * apparent))
        moving = np.abs(ratio - previous) > TOLERANCE * ratio
        if not moving.any():
            return ratio
    return np.where(moving.any(0), np.nan, ratio)
