"""The chemical family of a compound."""

import re
from collections.abc import Sequence

from phasedb.chemistry.structure.functions import Function
from phasedb.chemistry.structure.molecule import Molecule
from phasedb.chemistry.structure.notation import atom_counts

_OF_FUNCTION = {
    "carbonate": "ester", "halogen": "halogenated", "imine": "amine",
    "sulfide": "sulfur", "disulfide": "sulfur", "thione": "sulfur", "sulfoxide or sulfone": "sulfur",
}  # fmt: skip
_OF_FORMULA = {"H2O": "water", "CO2": "carbon dioxide", "CO": "inorganic", "COS": "inorganic"}
_SALT_METALS = {"Li", "Na", "K", "Rb", "Cs", "Mg", "Ca", "Sr", "Ba"}


def family_by_composition(formula: str, inchi: str, smiles: str) -> str | None:
    """Of salts and of what is not organic. The formula is in Hill's order."""
    elements = atom_counts(formula).keys()
    has_ions = re.search(r"/q[^/]*[+-]|/p[+-]|\.\d*(?:Cl|Br)H/", inchi) and "." in formula
    if (
        has_ions
        or (elements > elements & _SALT_METALS > set())
        or (not inchi and re.search(r"[+-]\d?\].*\.", smiles))
    ):
        return "ionic"
    return _OF_FORMULA.get(formula) or ("inorganic" if elements and "C" not in elements else None)


def family_by_structure(molecule: Molecule, functions: Sequence[Function]) -> str:
    """That of its one kind of functional group, or else of its carbon skeleton."""
    kinds = {_OF_FUNCTION.get(function.kind, function.kind) for function in functions}
    if "other" in kinds:
        return "other"
    if kinds:
        return kinds.pop() if len(kinds) == 1 else "multifunctional"
    if molecule.benzene_rings:
        return "aromatic"
    return {3: "alkyne", 2: "alkene"}.get(max(map(molecule.highest_order, molecule.atoms("C"))), "alkane")
