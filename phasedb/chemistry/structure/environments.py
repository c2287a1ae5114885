"""A molecule as counts of its atoms and their surroundings, which is all that the learned model sees of it.

Bond orders and the places of charges are left out, so that all resonance forms of an ion count alike.
The names are those that trained models know: to change one is to hide it from them.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations

from rdkit import Chem

from phasedb.chemistry.structure.family import SALT_METALS
from phasedb.models.pure.constants import INORGANIC_SALT

_NONMETALS = {"H", "He", "B", "C", "N", "O", "F", "Ne", "Si", "P", "S", "Cl", "Ar", "Se", "Br", "Kr", "I", "Xe"}
_POLAR = {"N", "O", "S", "Cl", "Br", "I"}
MAX_BONDS_APART = 5


def environments(mol: Chem.Mol) -> dict[str, int]:
    pieces = Chem.GetMolFrags(mol, asMols=True)
    if _is_inorganic_salt(pieces):
        return {INORGANIC_SALT: 1}
    return dict(Counter(name for piece in pieces for name in _names(piece))) or {"H": 2}  # no heavier atom


def _is_inorganic_salt(pieces: tuple[Chem.Mol, ...]) -> bool:
    """Whatever has ions or a metal in several pieces, unless its cation is organic."""
    parts = [({atom.GetSymbol() for atom in piece.GetAtoms()}, Chem.GetFormalCharge(piece)) for piece in pieces]
    elements = set().union(*(symbols for symbols, _ in parts))
    if elements & SALT_METALS:
        return True
    has_ions = any(charge for _, charge in parts) or (len(parts) > 1 and not elements <= _NONMETALS)
    return has_ions and not any(charge > 0 and "C" in symbols for symbols, charge in parts)


def _label(atom: Chem.Atom) -> str:
    """As in SMARTS, with the number of neighbours other than hydrogen: CH2D2, or cH1D2R in an aromatic ring."""
    symbol = atom.GetSymbol().lower() if atom.GetIsAromatic() else atom.GetSymbol()
    return f"{symbol}H{atom.GetTotalNumHs()}D{atom.GetDegree()}{'R' * atom.IsInRing()}"


def _names(piece: Chem.Mol) -> Iterator[str]:
    atoms = list(map(piece.GetAtomWithIdx, range(piece.GetNumAtoms())))
    labels, symbols = list(map(_label, atoms)), [atom.GetSymbol() for atom in atoms]
    charge = Chem.GetFormalCharge(piece)
    sign = "+" if charge > 0 else "-" if charge else ""
    yield from [sign] * abs(charge)
    yield from symbols
    yield from ["H"] * sum(atom.GetTotalNumHs() for atom in atoms)
    yield from (f"ring of {min(len(ring), 7)}" for ring in piece.GetRingInfo().AtomRings())
    for i, atom in enumerate(atoms):
        neighbours = [neighbour.GetIdx() for neighbour in atom.GetNeighbors()]
        yield labels[i]
        yield from ("~".join(sorted((labels[i], labels[j]))) for j in neighbours if j > i)
        yield f"{sign}{labels[i]}({','.join(sorted(labels[j] for j in neighbours))})"
        if sign:
            yield sign + labels[i]
    polar = [i for i, symbol in enumerate(symbols) if symbol in _POLAR]
    if len(polar) > 1:
        apart = Chem.GetDistanceMatrix(piece)
        ends = {i: symbols[i] + "H" * bool(atoms[i].GetTotalNumHs()) for i in polar}
        for i, j in combinations(polar, 2):
            if 1 < apart[i, j] <= MAX_BONDS_APART:
                yield f"~{apart[i, j]:.0f}~".join(sorted((ends[i], ends[j])))
