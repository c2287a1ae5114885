"""What the learned model works out from a molecule's environments by fixed rules, on which its weights rest."""

import re
from collections import Counter
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple, Self

import numpy as np

from phasedb.models.batched import Array

N_SIZES, N_TRAITS = 8, 13
MOLE = 1  # the size that is 1 for every molecule
_TALLIED = {
    "atoms": r".*\(.*",
    "hydrogens": "H",
    "carbons": "C",
    "polar": "N|O",
    "halogens": "F|Cl|Br|I",
    "donors": r"[NOno]H[1-9]D\dR?",
    "aromatic": r"[a-z]+H\dD\dR",
    "charges": r"\+",
    "in_cation": r"\+[A-Za-z]+H\dD\dR?",
    "in_anion": r"-[A-Za-z]+H\dD\dR?",
}


@cache
def _tallies(environment: str) -> list[str]:
    return [tally for tally, pattern in _TALLIED.items() if re.fullmatch(pattern, environment)]


class Descriptors(NamedTuple):
    n_atoms: float  # other than hydrogen
    sizes: Array  # positive measures of the molecule, of which the first is its volume
    traits: Array  # inputs of the network, each of the order of 1

    @classmethod
    def of(cls, environments: Mapping[str, int]) -> Self:
        n: Counter[str] = Counter()
        for name, count in environments.items():
            for tally in _tallies(name):
                n[tally] += count
        volume = (n["atoms"] + 0.25 * n["hydrogens"] + 0.3) / 5  # butanol has about 1.5
        donors, charges = n["donors"], n["charges"]
        sizes = [
            volume,
            1,
            volume**0.5,
            donors + 0.03 * volume,
            donors + 0.3 * volume**0.5,
            n["polar"] + 2 * charges + 0.15 * volume,
            (n["carbons"] + n["halogens"]) / 5 + 0.05,
            0.5 * donors + 3 * charges + 0.2 * volume,
        ]
        traits = [
            np.log(volume),
            volume / 4,
            1 / (volume + 0.5),
            *(count / (2 * volume) for count in (donors, n["polar"], n["halogens"], n["aromatic"] / 2)),
            charges,
            3 * charges / volume,
            np.log1p(n["in_cation"]) / 2,
            np.log1p(n["in_anion"]) / 2,
            3 * charges / (n["in_anion"] + 2),
            8 * charges / (n["in_cation"] + 4),
        ]
        return cls(max(n["atoms"], 1), np.array(sizes, dtype=float), np.array(traits, dtype=float))

    def amounts(self, counts: Array) -> Array:
        """How much of each environment it has, in two ways: in all, and for its size. (2, environments)"""
        return np.array([0.7 * np.log1p(counts), 2 * counts / self.n_atoms])


def pair_scales(first: Array, second: Array) -> Array:
    """From the sizes of two molecules, along the first axis: what makes their coefficients of the order of 1."""
    return np.sqrt(first * second * first[0] * second[0])
