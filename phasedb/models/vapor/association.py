"""The association and solvation parameters, eta, of Hayden and O'Connell (1975)."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from phasedb.models.batched import Array
from phasedb.models.inputs import Inputs
from phasedb.models.vapor.properties import family

_ASSOCIATION = {
    "alcohol": 1.55, "phenol": 0.32, "acid": 4.5, "ketone": 0.90, "aldehyde": 0.58, "ester": 0.70, "formate": 0.20,
    "amine": 0.20, "nitrile": 1.65, "nitro": 1.66, "thiol": 0.15, "carbon dioxide": 0.16,
}  # fmt: skip
_WITHOUT_CLASS = (None, "multifunctional", "ionic")  # may well associate, so their eta is not taken as 0

_BENZENE, _CHLOROFORM, _DIETHYL_ETHER = "71-43-2", "67-66-3", "60-29-7"
_SOLVATION = {  # a compound, with a family or another compound
    _CHLOROFORM: {"ketone": 1.26, "ester": 1.65, _DIETHYL_ETHER: 0.95, _BENZENE: 0.12},
    _BENZENE: {"ketone": 0.50},
}


class Association(NamedTuple):
    cas: str
    kind: str
    eta: float | None


def association(inputs: Inputs, position: int) -> Association:
    """A component's class, and its stored eta or else that of the class."""
    kind, eta = family(inputs, position), inputs.constant(position, "eta")
    if kind == "water":
        kind = "alcohol"
    if eta is None and kind not in _WITHOUT_CLASS:
        eta = _ASSOCIATION.get(str(kind), 0.0)
    elif eta is not None and eta >= _ASSOCIATION["acid"]:
        kind = "acid"
    return Association(inputs.cas[position] or "", kind or "", eta)


def pair_etas(components: Sequence[Association], eta: Array) -> Array:
    """(c, c, 1), from each component's own eta."""
    pairs = np.zeros((len(components), len(components), 1))
    for (i, first), (j, second) in product(enumerate(components), repeat=2):
        if i == j or (first.kind == second.kind and first.kind in _ASSOCIATION):
            pairs[i, j] = (eta[i] + eta[j]) / 2
        else:
            pairs[i, j] = _solvation(first, second) or _solvation(second, first)
    return pairs


def _solvation(first: Association, second: Association) -> float:
    partners = _SOLVATION.get(first.cas, {})
    return partners.get(second.cas) or partners.get(second.kind, 0.0)
