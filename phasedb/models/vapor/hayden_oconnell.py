"""Second virial coefficients by Hayden and O'Connell, as the sum of free, bound and chemically bound pairs.

The correlation has its own units: atm, angstrom, debye and cm3/mol. An energy is epsilon/k in K, a size is
sigma cubed. The equations are in docs/models.md.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from phasedb.errors import PhaseDBError
from phasedb.models.batched import Array
from phasedb.models.inputs import Inputs
from phasedb.models.pure.rackett import Rackett
from phasedb.models.vapor.association import association, pair_etas
from phasedb.models.vapor.base import VaporIsotherm, VaporModel
from phasedb.models.vapor.dimers import DimerIsotherm
from phasedb.models.vapor.properties import complete, dipole, stored
from phasedb.models.vapor.virial import VirialIsotherm
from phasedb.physics import ATMOSPHERE

_MAX_RADIUS = 10.37  # angstrom: beyond it the cubic for the nonpolar acentric factor falls again


@dataclass(frozen=True)
class HaydenOConnell(VaporModel):
    reference = "Hayden and O'Connell (1975)"

    liquid: Rackett
    has_acid: bool
    acids: Array  # 1 for two acids; this and the following are of pairs
    energy: Array
    b0: Array  # m3/mol
    w: Array
    reduced_dipole: Array
    eta: Array
    chemical: Array  # exp[eta (S - 4.27)]

    @classmethod
    def build(cls, inputs: Inputs) -> Self:
        components = [association(inputs, i) for i in range(len(inputs))]
        columns = stored(inputs, "gyration_radius_m")
        columns["dipole_c_m"] = [dipole(inputs, i) for i in range(len(inputs))]
        columns["eta"] = [component.eta for component in components]
        tc, pc, z, radius, mu, eta = complete(inputs, columns)

        radius = np.minimum(radius * 1e10, _MAX_RADIUS)
        w = 0.006 * radius + 0.02087 * radius**2 - 0.00136 * radius**3
        nonpolar_energy = tc * (0.748 + 0.91 * w - 0.4 * eta / (2 + 20 * w))
        for name, unsound in zip(inputs.names, (nonpolar_energy <= 0) | (eta < 0), strict=True):
            if unsound:
                raise PhaseDBError(
                    f"eta of {name} is out of range for its radius of gyration. Check both constants"
                )
        energy, size = _molecules(nonpolar_energy, (2.44 - w) ** 3 * tc * ATMOSPHERE / pc, w, mu, tc)
        energy, size, w = _pairs(energy, size, w, mu)

        acid = np.array([[component.kind == "acid"] for component in components])
        acids = 1.0 * (acid[:, None] & acid)
        strength = np.where(acids, 42800 / (energy + 22400), 650 / (energy + 300))
        eta = pair_etas(components, eta)
        reduced_dipole = 7243.8 * mu[:, None] * mu / (energy * size)
        chemical = np.exp(eta * (strength - 4.27))
        b0 = 1.2618e-6 * size
        return cls(Rackett(tc, pc, z), bool(acid.any()), acids, energy, b0, w, reduced_dipole, eta, chemical)

    def second_virial(self, T: Array) -> tuple[Array, Array]:
        """B_ij of the free pairs, and of all bound pairs, in m3/mol, each (c, c, n)."""
        m, depth = self.reduced_dipole, self.energy / T
        t = depth - 1.6 * self.w
        polar = np.where(m < 0.04, m, np.maximum(m - 0.25, 0))
        free = 0.94 + t * (-1.47 + t * (-0.85 + 1.015 * t)) - polar * (0.75 + t * (-3 + 2.1 * t * (1 + t)))
        bound = (-0.3 - 0.05 * m) * np.exp((1.99 + 0.2 * m**2) * depth) - self.chemical * np.expm1(
            1500 * self.eta / T
        )
        return self.b0 * free, self.b0 * bound

    def at(self, T: Array, psat: Array) -> VaporIsotherm:
        free, bound = self.second_virial(T)
        if self.has_acid:
            return DimerIsotherm.build(T, psat, free, bound, self.acids, self.liquid.volume(T))
        return VirialIsotherm.build(T, psat, free + bound, self.liquid.volume(T))


def _molecules(energy: Array, size: Array, w: Array, mu: Array, tc: Array) -> tuple[Array, Array]:
    """Energy and size of each molecule, without the part that a large dipole has in its critical constants."""
    n = 16 + 400 * w
    k = n / (n - 6)
    c = 2.882 - 1.882 * w / (0.03 + w)
    xi = np.where(mu >= 1.45, mu**4 / (5.723e-8 * c * energy * size**2 * tc), 0)
    return energy * (1 - k * xi * (1 - (k + 1) * xi / 2)), size * (1 + 3 * xi / (n - 6))


def _pairs(energy: Array, size: Array, w: Array, mu: Array) -> tuple[Array, Array, Array]:
    """Energy, size and w of each pair, with what a large dipole induces in a molecule that has none."""
    pair_energy = 0.7 * np.sqrt(energy[:, None] * energy) + 0.6 / (1 / energy[:, None] + 1 / energy)
    pair_size = np.sqrt(size[:, None] * size)
    pair_w = (w[:, None] + w) / 2
    induced = ((mu >= 2) * mu**2)[:, None] * ((mu == 0) * energy ** (2 / 3) * size ** (4 / 3))
    xi = (induced + induced.swapaxes(0, 1)) / (pair_energy * pair_size**2)
    n = 16 + 400 * pair_w
    return pair_energy * (1 + xi * n / (n - 6)), pair_size * (1 - 3 * xi / (n - 6)), pair_w
