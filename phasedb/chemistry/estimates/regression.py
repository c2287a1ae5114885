"""Pure-component properties from a structure: the mean of a few small networks, fitted to measured values.

`python -m benchmarks.pure.estimates` makes seed/estimates.npz.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from phasedb.chemistry.psat import LN_ATMOSPHERE
from phasedb.models.batched import Array
from phasedb.shipped import shipped

if TYPE_CHECKING:
    from phasedb.chemistry.structure.traits import Traits

# The outputs are ln Tb, two terms for the shape of the vapour pressure, ln(Tc/Tb), ln Pc, and the logarithms of
# Vc and v25 over the van der Waals volume. The logarithm of each property is then linear in them.
TERMS = {
    "tb_k": (1, 0, 0, 0, 0, 0, 0),
    "tc_k": (1, 0, 0, 1, 0, 0, 0),
    "pc_pa": (0, 0, 0, 0, 1, 0, 0),
    "vc_m3_mol": (0, 0, 0, 0, 0, 1, 0),
    "v25_m3_mol": (0, 0, 0, 0, 0, 0, 1),
}
N_SIZES = 5  # the inputs that are no counts
ENTROPY = 12.0  # of vaporization over R, for an ordinary liquid


def boiling_terms(ln_p: Array) -> Array:
    """Those of ln T at which the vapour pressure is p, (n, outputs)."""
    cooling = np.log1p((LN_ATMOSPHERE - ln_p) / ENTROPY)
    return np.pad(np.column_stack([cooling**0, -cooling, cooling**2]), ((0, 0), (0, 4)))


def offsets(traits: Traits) -> Array:
    """What is added to the networks' outputs."""
    return np.log(traits.volume) * np.array([0, 0, 0, 0, 0, 1, 1])


def inputs(traits: Traits, vocabulary: Mapping[str, int]) -> tuple[list[int], Array]:
    """The positions and values of those that are not zero."""
    names = [name for name in traits.counts if name in vocabulary]
    volume, area = traits.volume, traits.area
    sizes = np.log(
        [volume / 140, (area / volume / 1.35) ** 5, traits.mass / volume / 1.1, 0.25 + traits.extent / 4]
    )
    counts = np.array([traits.counts[name] for name in names]) * 0.5 * (140 / volume) ** 0.75
    positions = [*range(N_SIZES), *(N_SIZES + vocabulary[name] for name in names)]
    return positions, np.concatenate([sizes, [traits.is_ionic], counts])


def softened(values: Array) -> Array:
    return (values + np.sqrt(values * values + 1)) / 2


class Regression(NamedTuple):
    vocabulary: dict[str, int]
    layers: Sequence[Array]  # weights and biases in turn, each with the networks along its first axis
    typical: Array  # the outputs for an average molecule
    sizes: Array  # from the van der Waals volume and area to UNIQUAC's r and q, (2, 2)
    spreads: Array  # of ln Tb among the networks, at which the classes of molecules part
    errors: Mapping[str, Array]  # relative, on held-out compounds: the median and 90th percentile of each class

    def outputs(self, traits: Traits) -> Array:
        """(networks, outputs)"""
        positions, values = inputs(traits, self.vocabulary)
        first, first_bias, second, second_bias, last, last_bias = self.layers
        hidden = softened((values @ first[:, positions])[:, None] + first_bias)
        return (softened(hidden @ second + second_bias) @ last + last_bias)[:, 0] + offsets(traits)


@cache
def shipped_regression() -> Regression:
    with np.load(shipped("seed") / "estimates.npz") as stored:
        return Regression(
            {name: i for i, name in enumerate(stored["vocabulary"].tolist())},
            [stored[f"layer {i}"].astype(float) for i in range(6)],
            stored["typical"],
            stored["sizes"],
            stored["spreads"],
            {name.removeprefix("error "): stored[name] for name in stored if name.startswith("error ")},
        )
