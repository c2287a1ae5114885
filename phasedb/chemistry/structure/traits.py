"""What the estimates of pure-component properties read of a structure."""

import math
from collections import Counter
from contextlib import suppress
from functools import cache
from itertools import combinations
from typing import NamedTuple

from rdkit import Chem, rdBase

from phasedb.chemistry.structure.family import OTHER_ELEMENT, SALT_METALS
from phasedb.chemistry.structure.matching import matches
from phasedb.chemistry.structure.reading import read
from phasedb.errors import UnknownName
from phasedb.records import Compound

_RADICAL = "[#6v{0-3}+0,#7v{0-2}+0,#8v{0-1}+0,#14v{0-3},#16v{0-1}+0]"
_LONE_CHARGE = "[+;!$(*~[-])]"  # not that of a nitro group, an oxide or an azide
_SALT_METAL = f"[{','.join(sorted(SALT_METALS))}]"
_SHORTENING = {1.5: 0.91, 2.0: 0.87, 3.0: 0.78}  # of a carbon-carbon bond, by its order
_POLAR = ("N", "O", "n", "o")
FARTHEST = 5  # bonds between two polar atoms that still affect each other
_TABLE = Chem.GetPeriodicTable()


class Traits(NamedTuple):
    counts: Counter[str]  # of atoms, bonds, atoms with their neighbours, rings, and polar atoms near each other
    volume: float  # of van der Waals, in cubic angstrom
    area: float  # in square angstrom
    mass: float  # g/mol
    extent: float  # the mean number of bonds between two atoms
    is_ionic: bool


def traits(compound: Compound) -> Traits | None:
    """Of an organic molecule, or of a salt with an organic cation."""
    with rdBase.BlockLogs(), suppress(UnknownName):
        mol = Chem.RemoveAllHs(read(compound))
        if not matches(mol, "[#6]") or Chem.GetFormalCharge(mol) or matches(mol, _SALT_METAL):
            return None
        pieces = Chem.GetMolFrags(mol, asMols=True) if len(Chem.GetMolFrags(mol)) > 1 else ()
        if any(Chem.GetFormalCharge(piece) > 0 and matches(piece, "[#6]") for piece in pieces):
            return _traits(mol, is_ionic=True)
        if not (pieces or matches(mol, OTHER_ELEMENT) or matches(mol, _RADICAL)):
            return _traits(mol, is_ionic=bool(matches(mol, _LONE_CHARGE)))
    return None


@cache
def _sphere(element: int) -> tuple[float, float]:
    radius = _TABLE.GetRvdw(element)
    return 4 / 3 * math.pi * radius**3, 4 * math.pi * radius**2


@cache
def _overlap(first: int, second: int, order: float) -> tuple[float, float]:
    """The volume and area of the two caps that a bond cuts off its atoms' spheres (Bondi 1964)."""
    length = (_TABLE.GetRcovalent(first) + _TABLE.GetRcovalent(second)) * _SHORTENING.get(order, 1.0)
    radii, volume, area = (_TABLE.GetRvdw(first), _TABLE.GetRvdw(second)), 0.0, 0.0
    for own, other in (radii, radii[::-1]):
        height = min(max(own - (length**2 + own**2 - other**2) / (2 * length), 0), 2 * own)
        volume, area = volume + math.pi * height**2 * (own - height / 3), area + 2 * math.pi * own * height
    return volume, area


def _traits(mol: Chem.Mol, is_ionic: bool) -> Traits:
    atoms = list(map(mol.GetAtomWithIdx, range(mol.GetNumAtoms())))
    elements, hydrogens = [atom.GetAtomicNum() for atom in atoms], [atom.GetTotalNumHs() for atom in atoms]
    symbols = [atom.GetSymbol().lower() if atom.GetIsAromatic() else atom.GetSymbol() for atom in atoms]
    orders = Chem.GetAdjacencyMatrix(mol, useBO=True)
    neighbours: list[list[tuple[int, float]]] = [[] for _ in atoms]
    for i, j in zip(*(index.tolist() for index in orders.nonzero()), strict=True):
        neighbours[i].append((j, orders.item(i, j)))
    rings = mol.GetRingInfo().AtomRings()
    in_ring = {i for ring in rings for i in ring}
    kinds = [f"{symbol}H{hydrogens[i]}D{len(neighbours[i])}" for i, symbol in enumerate(symbols)]

    names = [*symbols, *kinds, *["H"] * sum(hydrogens), *(f"ring {len(ring)}" for ring in rings)]
    names += [f"{symbols[i]} charge {atoms[i].GetFormalCharge()}" for (i,) in matches(mol, "[!+0]")]
    caps = [_overlap(element, 1, 1.0) for element, n in zip(elements, hydrogens, strict=True) for _ in range(n)]
    for i, around in enumerate(neighbours):
        shell = " ".join(sorted(f"{order:g}{symbols[j]}" for j, order in around))
        names.append(f"{kinds[i]}{'R' * (i in in_ring)}({shell})")
        for j, order in around:
            if i < j:
                names.append(f" {order:g} ".join(sorted((kinds[i], kinds[j]))))
                caps.append(_overlap(elements[i], elements[j], order))
    distances = Chem.GetDistanceMatrix(mol)
    polar = [i for i, symbol in enumerate(symbols) if symbol in _POLAR]
    names += [
        f" ~{distances.item(i, j):g} ".join(sorted((kinds[i], kinds[j])))
        for i, j in combinations(polar, 2)
        if 1 < distances.item(i, j) <= FARTHEST
    ]
    spheres = [*map(_sphere, elements), *[_sphere(1)] * sum(hydrogens)]
    volume, area = (sum(each[k] for each in spheres) - sum(each[k] for each in caps) for k in range(2))
    mass = sum(map(_TABLE.GetAtomicWeight, elements)) + _TABLE.GetAtomicWeight(1) * sum(hydrogens)
    extent = float(distances[distances < len(atoms)].mean())
    return Traits(Counter(names), volume, area, mass, extent, is_ionic)
