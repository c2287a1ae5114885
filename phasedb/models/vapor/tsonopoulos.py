"""Second virial coefficients by Tsonopoulos: B Pc/(R Tc) = f0(Tr) + omega f1(Tr) + a/Tr^6 - b/Tr^8.

The polar terms a and b follow from a compound's family and dipole moment.
"""

import warnings
from dataclasses import dataclass
from typing import Self

import numpy as np

from phasedb.errors import Gap, PhaseDBWarning
from phasedb.models.batched import Array
from phasedb.models.inputs import Inputs
from phasedb.models.pure.rackett import Rackett
from phasedb.models.vapor.base import VaporIsotherm, VaporModel
from phasedb.models.vapor.properties import complete, dipole, family, stored
from phasedb.models.vapor.virial import VirialIsotherm
from phasedb.physics import ATMOSPHERE, R

_LIKE_KETONES = ("ketone", "aldehyde", "nitrile", "ether", "acid", "ester", "formate")
_LIKE_HALIDES = ("halogenated", "thiol", "sulfur")
_METHANOL = "67-56-1"


@dataclass(frozen=True)
class Tsonopoulos(VaporModel):
    reference = "Tsonopoulos (1974)"

    liquid: Rackett
    tc: Array  # this and the following are of pairs
    coefficients: Array  # of B in m3/mol, for the powers 0, 1, 2, 3, 6 and 8 of Tc/T

    @classmethod
    def build(cls, inputs: Inputs) -> Self:
        families = [family(inputs, i) for i in range(len(inputs))]
        dipoles = [
            dipole(inputs, i) if kind in (*_LIKE_KETONES, *_LIKE_HALIDES, "alcohol") and cas != _METHANOL else 0.0
            for i, (kind, cas) in enumerate(zip(families, inputs.cas, strict=True))
        ]
        unclassed = [
            Gap("family groups", name) for name, kind in zip(inputs.names, families, strict=True) if not kind
        ]
        tc, pc, z, omega, mu = complete(inputs, stored(inputs, "omega") | {"dipole_c_m": dipoles}, unclassed)
        for name in (name for name, kind in zip(inputs.names, families, strict=True) if kind == "acid"):
            message = f"{name} forms dimers in the vapour, which +tsonopoulos leaves out: use +hayden-oconnell"
            warnings.warn(message, PhaseDBWarning, stacklevel=2)
        reduced_dipoles = (1e5 * mu**2 * pc / ATMOSPHERE / tc**2)[:, 0]
        a, b = np.array(list(map(_polar_terms, families, inputs.cas, reduced_dipoles))).T[:, :, None]
        both_polar = (a[:, None] * a) != 0
        a, b, omega = both_polar * _mean(a), both_polar * _mean(b), _mean(omega)

        # A critical volume only weights the pair's critical pressure, so Rackett's Z may stand in for Zc.
        zc = z.copy()
        for i in range(len(inputs)):
            if len(inputs) > 1 and (vc := inputs.constant(i, "vc_m3_mol")):
                zc[i] = pc[i] * vc / (R * tc[i])
        scale = _mean(np.cbrt(zc * R * tc / pc)) ** 3 / _mean(zc)  # R Tc/Pc of the pair
        coefficients = [
            0.1445 + 0.0637 * omega,
            np.full_like(omega, -0.330),
            -0.1385 + 0.331 * omega,
            -0.0121 - 0.423 * omega,
            a,
            -0.000607 - 0.008 * omega - b,
        ]
        return cls(Rackett(tc, pc, z), np.sqrt(tc[:, None] * tc), scale * np.array(coefficients))

    def second_virial(self, T: Array) -> Array:
        """B_ij in m3/mol, (c, c, n)."""
        t, k = self.tc / T, self.coefficients
        square = t * t
        return k[0] + t * (k[1] + t * (k[2] + t * (k[3] + t * square * (k[4] + square * k[5]))))

    def at(self, T: Array, psat: Array) -> VaporIsotherm:
        return VirialIsotherm.build(T, psat, self.second_virial(T), self.liquid.volume(T))


def _mean(values: Array) -> Array:
    return (values[:, None] + values) / 2


def _polar_terms(kind: str | None, cas: str | None, reduced_dipole: float) -> tuple[float, float]:
    if cas == _METHANOL:
        return 0.0878, 0.0525
    if kind == "water":
        return -0.0109, 0.0
    if kind == "alcohol":
        return 0.0878, 0.00908 + 0.0006957 * reduced_dipole
    if kind in _LIKE_KETONES:
        return -2.14e-4 * reduced_dipole - 4.308e-21 * reduced_dipole**8, 0.0
    if kind in _LIKE_HALIDES:
        return -2.188e-11 * reduced_dipole**4 - 7.831e-21 * reduced_dipole**8, 0.0
    return 0.0, 0.0
