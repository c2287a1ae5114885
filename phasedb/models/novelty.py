"""Whether a molecule is unlike all those that a network was trained on."""

from functools import lru_cache

import numpy as np

from phasedb.models.batched import Array
from phasedb.models.network import Environments, Network
from phasedb.models.pure.constants import CATION

MIN_SIMILARITY = 0.45
# Of sulfuric, sulfonic, nitric and perchloric acid, and the hydrogen halides.
_STRONGLY_ACID = {"OH1D1~SH0D4", "NH0D3~OH1D1", "ClH0D4~OH1D1", "ClH1D0", "BrH1D0", "IH1D0"}


@lru_cache(maxsize=4)
def _trained(network: Network) -> tuple[dict[str, Array], Array]:
    """For each environment, the molecules that have it with their counts; and each molecule's sum of counts."""
    holders: dict[str, list[tuple[int, int]]] = {}
    for i, molecule in enumerate(network.molecules):
        for name, count in molecule.items():
            holders.setdefault(name, []).append((i, count))
    totals = np.array([sum(molecule.values()) for molecule in network.molecules], dtype=float)
    return {name: np.array(found).T for name, found in holders.items()}, totals


def similarity(network: Network, molecule: Environments) -> float:
    """Tanimoto's, on counts, to the nearest trained molecule."""
    holders, totals = _trained(network)
    shared = np.zeros(len(totals))
    for name, count in molecule:
        if name in holders:
            which, counts = holders[name]
            shared[which] += np.minimum(counts, count)
    return float((shared / (totals + sum(count for _, count in molecule) - shared)).max())


@lru_cache(maxsize=3000)
def novelty(network: Network, molecule: Environments) -> str:
    """In words, or "" for a familiar molecule."""
    holders, names = _trained(network)[0], dict(molecule).keys()
    if names & _STRONGLY_ACID and CATION not in names and ("C" not in names or "S" in names):
        return "it is a strong acid, and the model knows no dissociation"
    # Elements, atoms and bonds. Wider surroundings are new in most new molecules, and do no harm.
    unseen = [name for name in names if name not in holders and "(" not in name and name.count("~") < 2]
    if unseen:
        return f"none had {min(unseen, key=len)}"
    nearest = similarity(network, molecule)
    return f"the nearest is {nearest:.0%} alike" if nearest < MIN_SIMILARITY else ""
