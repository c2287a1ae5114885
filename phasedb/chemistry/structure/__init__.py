"""What follows from a compound's structure: its identifiers, its family, and its groups.

RDKit loads at the first call, not with this module.
"""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING

from phasedb.records import Compound

if TYPE_CHECKING:
    from phasedb.chemistry.structure.traits import Traits

__all__ = ["acid_base_key", "compound_written", "derived_groups", "identified", "traits_of"]


def compound_written(text: str) -> Compound:
    """The one neutral substance that `smiles:...` or `InChI=...` stands for, or UnknownName with the cause."""
    from phasedb.chemistry.structure import identity

    return identity.written(text)


def identified(compound: Compound) -> Compound:
    """With the identifiers that follow from its InChI, or else its SMILES. UnknownName if that is unreadable."""
    if not (compound.inchi or compound.smiles):
        return compound
    from phasedb.chemistry.structure import identity

    return identity.identified(compound)


def acid_base_key(compound: Compound) -> str | None:
    """The InChIKey of a protic salt as its acid and its base. For a nitrate it is not that of its ions."""
    if not (compound.smiles and "." in compound.smiles):
        return None
    from phasedb.chemistry.structure import identity

    return identity.uncharged_key(compound.smiles)


def derived_groups(compound: Compound, but: Collection[str] = ()) -> dict[str, dict[str, int]]:
    """By scheme, `but` those that are not wanted. One that does not cover the compound is left out."""
    from phasedb.chemistry.structure import schemes

    return schemes.derived_groups(compound, but)


def traits_of(compound: Compound) -> Traits | None:
    """What estimates rest on. None without a structure, and for an inorganic compound or a metal's salt."""
    if not (compound.inchi or compound.smiles):
        return None
    from phasedb.chemistry.structure import traits

    return traits.traits(compound)
