"""The groups of Fedors (1974) and the increments of Le Bas, as seed/ defines them.

Each scheme yields the names of a molecule's groups, and "" for a part that its table has no value for.
"""

from collections.abc import Iterator, Sequence

from phasedb.chemistry.structure.functions import HALOGENS, Function
from phasedb.chemistry.structure.molecule import Molecule

_CARBONS = {  # by the number of hydrogens and the orders of its multiple bonds
    (3,): "CH3", (2,): "CH2", (1,): "CH", (0,): "C",
    (2, 2): "CH2=", (1, 2): "CH=", (0, 2): "C=", (1, 3): "CH(alkyne)", (0, 3): "C(alkyne)",
}  # fmt: skip
_BENZENES = ("phenyl", "phenylene", "benzene(3)", "benzene(4)", "benzene(5)", "benzene(6)")
_PLAIN_FUNCTIONS = {
    "ketone": "CO", "ester": "COO", "carbonate": "CO3", "ether": "O", "imine": "N=", "thiol": "SH", "sulfide": "S",
}  # fmt: skip
_UNLESS_FORMYL = {"acid": "COOH", "nitrile": "CN"}


def fedors(molecule: Molecule, functions: Sequence[Function]) -> Iterator[str]:
    taken = {atom for function in functions for atom in function.atoms}
    yield from (_fedors_function(molecule, function, functions) for function in functions)
    for ring in molecule.rings:
        substituents = sum(not molecule.hydrogens[atom] for atom in ring)
        fused = sum(bool(ring & other) for other in molecule.benzene_rings) > 1
        if ring in molecule.benzene_rings and substituents and not fused:
            taken |= ring
            yield _BENZENES[substituents - 1]
        else:
            yield "ring(5+)" if len(ring) >= 5 else "ring(3-4)"
    for atom in molecule.atoms("C"):
        if atom not in taken:
            multiple = (order for order in molecule.bonds[atom].values() if order > 1)
            yield _CARBONS.get((molecule.hydrogens[atom], *multiple), "")
    in_rings = frozenset().union(*molecule.rings)
    doubles = [
        (i, j) for i in in_rings for j, n in molecule.bonds[i].items() if n == 2 and i < j and j in in_rings
    ]
    unsaturated = {atom for bond in doubles for atom in bond}
    for i, j in doubles:
        if not {i, j} <= taken and (molecule.bonds[i].keys() | molecule.bonds[j].keys()) & unsaturated - {i, j}:
            yield "conjugation"


def _fedors_function(molecule: Molecule, function: Function, functions: Sequence[Function]) -> str:
    kind, (first, *_) = function
    h, carbons = molecule.hydrogens[first], molecule.neighbours(first, "C")
    match kind:
        case "aldehyde" if h == 1:
            return "CHO"
        case "amide" if not h:
            return ("CON", "CONH", "CONH2")[molecule.hydrogens[function.atoms[-1]]]
        case "amine":
            return ("N", "NH", "NH2")[h]
        case "nitro":
            aromatic = any(ring.intersection(carbons) for ring in molecule.benzene_rings)
            return "NO2(aromatic)" if aromatic else "NO2"
        case "alcohol" | "phenol":
            near = {carbons[0], *molecule.neighbours(carbons[0], "C")}
            hydroxyls = [f.atoms[0] for f in functions if f.kind in ("alcohol", "phenol")]
            return "OH(adjacent)" if sum(molecule.bonds[i].keys() <= near for i in hydroxyls) > 1 else "OH"
        case "halogen":
            element = molecule.elements[first]
            alike = min(len(molecule.neighbours(carbons[0], element)), 3)
            return element if alike == 1 or element == "I" else f"{element}({alike})"
    return _PLAIN_FUNCTIONS.get(kind) or ("" if h else _UNLESS_FORMYL.get(kind, ""))


def le_bas(molecule: Molecule, functions: Sequence[Function]) -> Iterator[str]:
    yield from ["H"] * sum(molecule.hydrogens)
    yield from (f"ring({len(ring)})" if len(ring) <= 6 else "" for ring in molecule.rings)
    owner = {atom: function for function in functions for atom in function.atoms}
    for atom, element in enumerate(molecule.elements):
        if element == "O":
            yield _le_bas_oxygen(molecule, atom, owner[atom])
        elif element == "N":
            by_hydrogens = {2: "N(primary)", 1: "N(secondary)"}
            yield "N=" if molecule.highest_order(atom) > 1 else by_hydrogens.get(molecule.hydrogens[atom], "")
        else:
            yield element if element in ("C", "S", *HALOGENS) else ""


def _le_bas_oxygen(molecule: Molecule, atom: int, function: Function) -> str:
    if any(molecule.elements[other] in ("S", "P", "N") for other in molecule.bonds[atom]):
        return "O(S-P-N)"
    if function.kind == "acid":
        return "O(acid)"
    if function.kind not in ("ether", "ester", "formate", "carbonate"):
        return "O"
    # Both oxygens of an ester count as such, by its smallest alkyl group.
    alkyls = [i for oxygen in function.atoms for i in molecule.bonds[oxygen] if molecule.elements[oxygen] == "O"]
    size = min(_alkyl_size(molecule, carbon) for carbon in alkyls if carbon not in function.atoms)
    return ("O(methyl)", "O(ethyl)", "O(higher)")[size - 1]


def _alkyl_size(molecule: Molecule, carbon: int) -> int:
    """1 for methyl, 2 for ethyl and 3 for anything else."""
    h = molecule.hydrogens
    if h[carbon] == 3:
        return 1
    return 2 if h[carbon] == 2 and any(h[other] == 3 for other in molecule.bonds[carbon]) else 3
