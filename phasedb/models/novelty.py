"""Whether a molecule is unlike all those that a network was trained on."""

from functools import lru_cache

import numpy as np

from phasedb.models.batched import Array
from phasedb.models.network import Environments, Network

MIN_SIMILARITY = 0.45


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
    holders, _ = _trained(network)
    # Elements, atoms and bonds. Wider surroundings are new in most new molecules, and do no harm.
    unseen = [name for name, _ in molecule if name not in holders and "(" not in name and name.count("~") < 2]
    if unseen:
        return f"none had {min(unseen, key=len)}"
    nearest = similarity(network, molecule)
    return f"the nearest is {nearest:.0%} alike" if nearest < MIN_SIMILARITY else ""
