"""g^E from the structures alone: a Flory-Huggins term, and a van Laar term for each of several sizes s_k:

g^E/RT = sum_i x_i ln(r_i/sum_j x_j r_j) + sum_k (sum_i<j x_i x_j W_kij(T))/(sum_j x_j s_kj)

Networks give the W of each pair. g^E is linear in them, so an ensemble costs no more than one member.
"""

import warnings
from dataclasses import dataclass
from functools import cache
from itertools import combinations
from typing import Self

import numpy as np

from phasedb.errors import Gap, MissingData, PhaseDBWarning
from phasedb.models.activity.base import ActivityModel, LiquidIsotherm
from phasedb.models.activity.combinatorial import Combinatorial
from phasedb.models.batched import Array, Index, dot, transposed
from phasedb.models.declaration import TrainedRange
from phasedb.models.inputs import Inputs
from phasedb.models.network import Environments, Network, as_key
from phasedb.models.novelty import novelty
from phasedb.models.pure.constants import CATION, ENVIRONMENTS, INORGANIC_SALT
from phasedb.models.pure.descriptors import MOLE
from phasedb.models.scatter import (
    ENSEMBLE,
    ENTHALPY,
    ESTIMATED_PSAT,
    GIBBS,
    IONIC_GIBBS,
    PROPORTIONAL,
    PSAT,
    STUDIED,
    STUDIED_PSAT,
    Scatter,
)

TRAINED_RANGE = TrainedRange(150.0, 650.0, 1.5e6, 3e6)
SIZE_EXPONENT = 0.75
T_MIDDLE = 330.0
_CONSTANT, _COLDER = (1, -1 / 3, 0), (0, 1 / 3, 0)  # 1 and T_MIDDLE/T - 1, as sums of the terms below


def temperature_terms(T: Array) -> Array:
    """Those of a constant excess enthalpy, entropy and heat capacity, each of the order of 1."""
    colder = T_MIDDLE / T - 1
    return np.array([1 + colder, 3 * colder, 16 * (colder - np.log1p(colder))])


@cache
def _pairs(c: int) -> tuple[Index, Index, Array, Array]:
    """The two components of each pair, and the matrices that sum over the pairs of each component."""
    i, j = np.triu_indices(c, 1)
    return i, j, np.eye(c)[:, i], np.eye(c)[:, j]


@dataclass(frozen=True)
class LearnedIsotherm(LiquidIsotherm):
    combinatorial: Combinatorial
    sizes: Array  # (sizes, c, 1)
    energies: Array  # W, (sizes, pairs, n)

    def ln_gamma(self, x: Array) -> Array:
        i, j, as_first, as_second = _pairs(len(x))
        inverse, first, second = 1 / dot(self.sizes, x), x[i], x[j]
        by_pair = dot(transposed(self.energies), inverse)
        by_size = dot(self.energies, first * second) * inverse * inverse
        ln_gamma = self.combinatorial.ln_gamma(x) - dot(transposed(self.sizes), by_size)
        return ln_gamma + as_first @ (by_pair * second) + as_second @ (by_pair * first)

    def g_excess(self, x: Array) -> Array:
        i, j, *_ = _pairs(len(x))
        return self.combinatorial.g_excess(x) + (dot(self.energies, x[i] * x[j]) / dot(self.sizes, x)).sum(0)


@dataclass(frozen=True)
class Learned(ActivityModel):
    reference = "An ensemble of neural networks, trained on stored measurements (docs/learned.md)"
    trained_range = TRAINED_RANGE

    combinatorial: Combinatorial
    sizes: Array  # (sizes, c, 1)
    coefficients: Array  # (terms, sizes, pairs, 1)

    @classmethod
    def build(cls, inputs: Inputs) -> Self:
        for name, why in cls.strangers(inputs):
            message = f"{name} is unlike the molecules that the model was trained on ({why}): do not rely on it"
            warnings.warn(message, PhaseDBWarning, stacklevel=2)
        return cls._of(inputs.network(), _molecules(inputs))[0]

    @classmethod
    def scatter(cls, inputs: Inputs) -> Scatter | None:
        """None for a molecule unlike the trained ones: the calibration does not hold there."""
        if len(inputs) == 1 or not inputs.network().about.get("calibration") or cls.strangers(inputs):
            return None
        return cls.directions(inputs)

    @classmethod
    def strangers(cls, inputs: Inputs) -> list[tuple[str, str]]:
        """The components that are unlike the trained ones, each with the reason."""
        reasons = (novelty(inputs.network(), molecule) for molecule in _molecules(inputs))
        return [(name, why) for name, why in zip(inputs.names, reasons, strict=True) if why]

    @classmethod
    def directions(cls, inputs: Inputs) -> Scatter:
        """Towards each member, and three for each pair."""
        liquid, members = cls._of(network := inputs.network(), molecules := _molecules(inputs))
        mean, studied = liquid.coefficients, set[Environments]()
        moves = [(ENSEMBLE, move) for move in (members - mean) / np.sqrt(max(len(members) - 1, 1))]
        for k, pair in enumerate(combinations(molecules, 2)):
            whole, gibbs, enthalpy = np.zeros((3, *mean.shape))
            whole[:, :, k] = mean[:, :, k]
            gibbs[:, MOLE, k, 0], enthalpy[:, MOLE, k, 0] = _CONSTANT, _COLDER
            usual = PROPORTIONAL, IONIC_GIBBS if any(CATION in dict(each) for each in pair) else GIBBS
            if is_studied := frozenset(pair) in network.studied:
                studied.update(pair)
            sources = STUDIED if is_studied else usual
            moves += zip((*sources, ENTHALPY), (whole, gibbs, enthalpy), strict=True)
        return Scatter(
            network.about.get("calibration") or {},
            liquid,
            [(source, cls(liquid.combinatorial, liquid.sizes, mean + move)) for source, move in moves],
            tuple(
                ESTIMATED_PSAT if inputs.is_estimate("psat", i) else STUDIED_PSAT if molecule in studied else PSAT
                for i, molecule in enumerate(molecules)
            ),
        )

    @classmethod
    def _of(cls, network: Network, molecules: list[Environments]) -> tuple[Self, Array]:
        """The ensemble's mean, and the coefficients of its members."""
        sizes = np.array([network.encoded(molecule).sizes for molecule in molecules]).T
        members = network.coefficients(molecules)[..., None]
        combinatorial = Combinatorial.build(sizes[0], sizes[0], SIZE_EXPONENT)
        return cls(combinatorial, sizes[..., None], members.mean(0)), members

    def at(self, T: Array) -> LiquidIsotherm:
        terms = temperature_terms(T)
        if self.coefficients.shape[-1] == 1:
            energies = np.tensordot(self.coefficients[..., 0], terms, (0, 0))
        else:
            energies = np.einsum("tkps,ts->kps", self.coefficients, terms)
        return LearnedIsotherm(self.combinatorial, self.sizes, energies)


def _molecules(inputs: Inputs) -> list[Environments]:
    found = [(name, inputs.assignment(i, ENVIRONMENTS) or {}) for i, name in enumerate(inputs.names)]
    if salts := [name for name, counts in found if INORGANIC_SALT in counts]:
        raise MissingData(
            [Gap("model of an inorganic salt", name) for name in salts],
            "The model `learned` covers molecules and ionic liquids, and no electrolytes",
        )
    if unknown := [name for name, counts in found if not counts]:
        raise MissingData(
            [Gap("structure", name) for name in unknown],
            "Give the component as smiles:..., or import its SMILES",
        )
    return [as_key(counts) for _, counts in found]
