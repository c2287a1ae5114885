"""UNIFAC subgroups by thermo's SMARTS patterns, held to what DDBST's published assignments do.

A subgroup must have exactly the atoms of its formula, and hold whole functional groups: an acid is no ketone
and alcohol. A molecule that can be divided in two equally good ways gets no groups.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain

from rdkit import Chem

from phasedb.chemistry import unifac
from phasedb.chemistry.structure.matching import Fragment, divided, matches, parts

_BEYOND_FUNCTIONS = {
    *("NCO", "SIH3", "SIH2", "SIH", "SI", "SIH2O", "SIHO", "SIO"),
    *("CH3NCO", "CH2NCO", "CHNCO", "ACNCO", "COOCO", "CH=NOH", "C=NOH"),
    *("SiH3-", "-SiH2-", ">SiH-", ">Si<", "-SiH2-O-", ">SiH-O-", "->Si-O-"),
}
# Rings that are aromatic to some and not to others: pyrones, pyridones, azulenes, quinones, fulvenes.
_DOUBTFUL = ("a=*", "[a;!$(a1aaaa1);!$(a1aaaaa1)]", "a=a")
# The atoms that a subgroup may not hold.
_BARRED = {
    "unifac": {
        **dict.fromkeys(("THF", "CH2O", "CH-O"), "[O;r3]"),
        **dict.fromkeys(("SIH2O", "SIHO", "SIO"), "[O;$(*[#6])]"),
        **dict.fromkeys(("AMHCH2", "AMCH3CH2", "AM(CH2)2"), "[C;R;$(*=O)]"),
        "C2H4O2": "[O;R]",
        "IMIDAZOL": "*",  # the cation of ionic liquids
    },
    "unifac-dortmund": {
        **dict.fromkeys(("ACCH2", "ACCH"), "[C;R]"),
        **dict.fromkeys(("CH2O", "CH-O", "CY-CH2O", "TRIOXAN"), "[O;R]"),
        **dict.fromkeys(("AMCH3CH2", "AM(CH2)2", "(CH2)2CB"), "[C;R;$(*=O)]"),
        "NEP": "[CH2;R]",
        **dict.fromkeys(("AC2H2N", "AC2HN", "AC2N"), "[nX3]"),
    },
    "unifac-nist": {
        **dict.fromkeys(("ACCH2", "ACCH", "ACC"), "[C;R]"),
        **dict.fromkeys(("CH2O", "CH-O", "-O-CH2-CH2-OH", "-O-CH-CH2-OH", "-O-CH2-CH-OH"), "[O;R]"),
        **dict.fromkeys(("CON(CH3)CH2", "CON(CH2)2"), "[C;R;$(*=O)]"),
        **dict.fromkeys(("AC2H2N", "AC2HN", "AC2N"), "[nX3]"),
        **dict.fromkeys(("-SiH2-O-", ">SiH-O-", "->Si-O-"), "[O;$(*[#6])]"),
        "CH2-O-CH2": "[O;r3]",
        "AC2HO": "[$(o1c([CH]=O)[cH][cH][cH]1)]",  # furfural is a group
    },
}
# Dortmund's THF has both neighbours of the oxygen. The others are slips in thermo's patterns or formulas.
_CORRECTED = {
    (scheme, name): unifac.Pattern(name, smarts, atoms)
    for scheme, name, smarts, atoms in (
        ("unifac-dortmund", "THF", "[CH2][O;R;!r3][CH2]", {"C": 2, "H": 4, "O": 1}),
        ("unifac-nist", "AC2HO", "[cH0]o[cH1]", {"C": 2, "H": 1, "O": 1}),
        ("unifac-nist", "CONHCH3", "O=[CH0;!R][NH][CH3]", {"C": 2, "H": 4, "N": 1, "O": 1}),
        ("unifac-nist", "c-CH2-NCH3", "[CH2;R][NX3;R][CH3]", {"C": 2, "H": 5, "N": 1}),
        ("unifac-nist", "c-CH2-NCH2", "[CH2;R][NX3;R]-!@[CH2]", {"C": 2, "H": 4, "N": 1}),
        ("unifac-nist", "c-CH2-NCH", "[CH2;R][NX3;R]-!@[CX4H1]", {"C": 2, "H": 3, "N": 1}),
    )
}


@cache
def _patterns(scheme: str, elements: frozenset[str]) -> list[unifac.Pattern]:
    """Those that these elements allow. A functional group has the first claim to a carbon next to a ring."""
    known = (_CORRECTED.get((scheme, pattern.name), pattern) for pattern in unifac.patterns(scheme))
    possible = [p for p in known if all(element in elements for element, n in p.atoms.items() if n)]
    return sorted(possible, key=lambda pattern: pattern.atoms.keys() <= {"C", "H"})


def unifac_groups(mol: Chem.Mol, functions: Sequence[Fragment], scheme: str) -> list[str]:
    if any(matches(mol, smarts) for smarts in _DOUBTFUL):
        return []
    whole = [*functions, *parts(mol, [("", "C=,#C")])]
    ranks = list(_candidates(mol, functions, scheme))
    one, other = (
        [part.name for part in divided(mol, [part for rank in ranks for part in rank[::step]], whole)]
        for step in (1, -1)
    )
    return one if Counter(one) == Counter(other) else []


def _candidates(mol: Chem.Mol, functions: Sequence[Fragment], scheme: str) -> Iterator[list[Fragment]]:
    """In ranks of equal precedence."""
    atoms = [[atom.GetSymbol(), *"H" * atom.GetTotalNumHs()] for atom in mol.GetAtoms()]
    unknown = {atom for function in functions if function.name == "other" for atom in function.atoms}
    benzylic = {atom for (atom,) in matches(mol, "[CX4;$(*c)]")}
    for name, smarts, formula in _patterns(scheme, frozenset(chain(*atoms))):
        if found := matches(mol, smarts):
            barred = set(() if name in _BEYOND_FUNCTIONS else unknown)
            barred.update(*matches(mol, _BARRED[scheme].get(name, "[#0]")))
            elements = sorted(Counter(formula).elements())
            sound = [
                Fragment(name, frozenset(match))
                for match in found
                if barred.isdisjoint(match) and sorted(chain(*(atoms[i] for i in match))) == elements
            ]
            yield [part for part in sound if not part.atoms & benzylic]
            yield [part for part in sound if part.atoms & benzylic]
