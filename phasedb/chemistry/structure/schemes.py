"""A compound's groups in every scheme that covers it."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from functools import partial

from rdkit import Chem, rdBase

from phasedb.chemistry.structure.additive import fedors, le_bas
from phasedb.chemistry.structure.environments import environments
from phasedb.chemistry.structure.family import OTHER_ELEMENT, family_by_composition, family_by_structure
from phasedb.chemistry.structure.functions import functional_groups
from phasedb.chemistry.structure.matching import Fragment, matches
from phasedb.chemistry.structure.reading import read
from phasedb.chemistry.structure.subgroups import unifac_groups
from phasedb.errors import UnknownName
from phasedb.models.pure.constants import ENVIRONMENTS
from phasedb.records import Compound

_SCHEMES: dict[str, Callable[[Chem.Mol, Sequence[Fragment]], list[str]]] = {
    "unifac": partial(unifac_groups, scheme="unifac"),
    "unifac-dortmund": partial(unifac_groups, scheme="unifac-dortmund"),
    "unifac-nist": partial(unifac_groups, scheme="unifac-nist"),
    "fedors": fedors,
    "le-bas": le_bas,
}
# Metals, radicals, and charges other than those of a nitro group or an oxide.
_UNUSUAL = (
    OTHER_ELEMENT,
    "[#6v{0-3},#7v{0-2},#8v{0-1}+0,#14v{0-3},#16v{0-1}]",
    "[!+0;!$([+][O-]);!$([O-][+])]",
)


def derived_groups(compound: Compound, but: Collection[str]) -> dict[str, dict[str, int]]:
    inchi = compound.inchi or ""
    family = family_by_composition("".join(inchi.split("/")[1:2]) or compound.formula or "", inchi)
    found = {"family": {family: 1}} if family else {}
    with rdBase.BlockLogs(), suppress(UnknownName):
        mol = Chem.RemoveAllHs(read(compound))
        return (found or _by_structure(mol, but)) | {ENVIRONMENTS: environments(mol)}
    return found


def _by_structure(mol: Chem.Mol, but: Collection[str]) -> dict[str, dict[str, int]]:
    if len(pieces := Chem.GetMolFrags(mol, asMols=True)) > 1:
        return {"family": {"ionic": 1}} if any(map(Chem.GetFormalCharge, pieces)) else {}
    if Chem.GetFormalCharge(mol) or not matches(mol, "[#6]") or any(matches(mol, odd) for odd in _UNUSUAL):
        return {}
    functions = functional_groups(mol)
    found = {name: groups(mol, functions) for name, groups in _SCHEMES.items() if name not in but}
    found["family"] = [family_by_structure(mol, functions)]
    return {name: dict(Counter(groups)) for name, groups in found.items() if groups}
