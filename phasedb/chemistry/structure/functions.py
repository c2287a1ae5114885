"""A molecule's functional groups: every atom but the carbon of the skeleton belongs to one."""

from collections.abc import Iterator
from typing import NamedTuple

from phasedb.chemistry.structure.molecule import Molecule

HALOGENS = ("F", "Cl", "Br", "I")


class Function(NamedTuple):
    kind: str  # "other" where no rule applies
    atoms: tuple[int, ...]  # a carbonyl carbon first, then its oxygen


def functional_groups(molecule: Molecule) -> list[Function]:
    found = [*_carbonyls(molecule), *_multiply_bonded(molecule)]
    taken = {atom for function in found for atom in function.atoms}
    for atom, element in enumerate(molecule.elements):
        if element != "C" and atom not in taken:
            found.append(Function(_single_atom(molecule, atom), (atom,)))
    return found


def _is_carbonyl(molecule: Molecule, atom: int) -> bool:
    return bool(molecule.neighbours(atom, "O", 2))


def _on_plain_carbons(molecule: Molecule, atom: int, but: int | None = None) -> bool:
    others = molecule.bonds[atom].keys() - {but}
    return all(molecule.elements[other] == "C" and not _is_carbonyl(molecule, other) for other in others)


def _carbonyls(molecule: Molecule) -> Iterator[Function]:
    for carbon in molecule.atoms("C"):
        if oxo := molecule.neighbours(carbon, "O", 2):
            hetero = [atom for atom in molecule.bonds[carbon] if molecule.elements[atom] != "C" and atom != oxo[0]]
            yield Function(_carbonyl_kind(molecule, carbon, hetero), (carbon, oxo[0], *hetero))


def _carbonyl_kind(molecule: Molecule, carbon: int, hetero: list[int]) -> str:
    h = molecule.hydrogens[carbon]
    if len(molecule.bonds[carbon]) + h < 3 or not all(_on_plain_carbons(molecule, i, carbon) for i in hetero):
        return "other"  # ketenes, isocyanates, anhydrides, imides, peresters
    protic = any(molecule.hydrogens[atom] for atom in hetero)
    match "".join(molecule.elements[atom] for atom in hetero):
        case "":
            return "aldehyde" if h else "ketone"
        case "O":
            return "acid" if protic else "formate" if h else "ester"
        case "OO" if not protic:
            return "carbonate"
        case "N":
            return "amide"
    return "other"


def _multiply_bonded(molecule: Molecule) -> Iterator[Function]:
    for atom in molecule.atoms("N", "S"):
        oxo = molecule.neighbours(atom, "O", 2)
        on_carbons = len(molecule.neighbours(atom, "C")) + len(oxo) == len(molecule.bonds[atom])
        if molecule.elements[atom] == "S":
            if oxo and on_carbons:
                yield Function("sulfoxide or sulfone", (atom, *oxo))
        elif carbon := molecule.neighbours(atom, "C", 3):
            yield Function("nitrile", (*carbon, atom))
        elif len(oxo) == 2 and on_carbons:
            yield Function("nitro", (atom, *oxo))


def _single_atom(molecule: Molecule, atom: int) -> str:
    element, h, bonded = molecule.elements[atom], molecule.hydrogens[atom], molecule.bonds[atom]
    if element == "S" and len(molecule.neighbours(atom, "S")) == 1 and len(bonded) == 2:
        return "disulfide"
    if not bonded or not _on_plain_carbons(molecule, atom):
        return "other"
    if element in HALOGENS:
        return "halogen"
    if molecule.highest_order(atom) > 1:
        return {"N": "imine", "S": "thione"}.get(element, "other")
    if element == "O" and h:
        return "phenol" if any(bonded.keys() <= ring for ring in molecule.benzene_rings) else "alcohol"
    return {"O": "ether", "N": "amine", "S": "thiol" if h else "sulfide"}.get(element, "other")
