"""The chemical family of a compound."""

import re
from collections.abc import Sequence

from rdkit import Chem

from phasedb.chemistry.structure.matching import Fragment, matches

_OF_FUNCTION = {"carbonate": "ester", "halogen": "halogenated", "sulfide": "sulfur"}
_OF_SKELETON = {"aromatic": "a", "alkyne": "C#C", "alkene": "C=C", "alkane": "C"}
_OF_FORMULA = {"H2O": "water", "CO2": "carbon dioxide", "CO": "inorganic", "COS": "inorganic"}
OTHER_ELEMENT = "[!#5;!#6;!#7;!#8;!F;!Si;!#15;!#16;!Cl;!Br;!I]"  # than those of organic molecules
SALT_METALS = {"Li", "Na", "K", "Rb", "Cs", "Mg", "Ca", "Sr", "Ba"}


def family_by_composition(formula: str, inchi: str) -> str | None:
    """Of salts and of what is not organic. The formula is in Hill's order."""
    elements = set(re.findall("[A-Z][a-z]?", formula))
    has_ions = re.search(r"/q[^/]*[+-]|/p[+-]|\.\d*(?:Cl|Br)H/", inchi) and "." in formula
    if has_ions or elements > elements & SALT_METALS > set():
        return "ionic"
    return _OF_FORMULA.get(formula) or ("inorganic" if elements and "C" not in elements else None)


def family_by_structure(mol: Chem.Mol, functions: Sequence[Fragment]) -> str:
    """That of its one kind of functional group, or else of its carbon skeleton."""
    kinds = {_OF_FUNCTION.get(function.name, function.name) for function in functions}
    if "other" in kinds:
        return "other"
    if kinds:
        return kinds.pop() if len(kinds) == 1 else "multifunctional"
    return next(family for family, smarts in _OF_SKELETON.items() if matches(mol, smarts))
