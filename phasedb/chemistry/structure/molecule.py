"""A neutral molecule as a graph, with bond orders worked out from its connections and hydrogen counts."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

VALENCES = {"B": 3, "C": 4, "N": 3, "O": 2, "F": 1, "Si": 4, "P": 3, "S": 2, "Cl": 1, "Br": 1, "I": 1}
MAX_ATOMS = 150
_MAX_STEPS = 5000  # of the search for bond orders; a real molecule needs about one for each double bond

Bond = tuple[int, int]


@dataclass(frozen=True)
class Molecule:
    """Hydrogen atoms are counts on the others. `bonds[i][j]` is the order of a bond."""

    elements: Sequence[str]
    hydrogens: Sequence[int]
    bonds: Sequence[dict[int, int]]

    def atoms(self, *elements: str) -> list[int]:
        return [atom for atom, element in enumerate(self.elements) if element in elements]

    def neighbours(self, atom: int, element: str, order: int | None = None) -> list[int]:
        found = self.bonds[atom].items()
        return [other for other, n in found if self.elements[other] == element and order in (None, n)]

    def highest_order(self, atom: int) -> int:
        return max(self.bonds[atom].values(), default=0)

    @cached_property
    def rings(self) -> list[frozenset[int]]:
        """The smallest set of smallest rings."""
        edges = [(i, j) for i, bonded in enumerate(self.bonds) for j in bonded if i < j]
        if len(edges) < len(self.elements):
            return []
        bit = {frozenset(edge): 1 << n for n, edge in enumerate(edges)}
        rings: list[frozenset[int]] = []
        basis: list[int] = []
        for path in sorted(filter(None, map(self._way_round, edges)), key=len):
            vector = sum(bit[frozenset(edge)] for edge in zip(path, [*path[1:], path[0]], strict=True))
            for known in basis:
                vector = min(vector, vector ^ known)
            if vector:
                basis.append(vector)
                rings.append(frozenset(path))
        return rings

    @cached_property
    def benzene_rings(self) -> list[frozenset[int]]:
        unsaturated = {atom for atom in self.atoms("C") if self.highest_order(atom) == 2}
        rings = [ring for ring in self.rings if len(ring) == 6 and ring <= unsaturated]
        inside = frozenset().union(*rings)
        return [ring for ring in rings if all(inside.intersection(self.neighbours(i, "C", 2)) for i in ring)]

    def _way_round(self, bond: Bond) -> list[int]:
        """The shortest path between a bond's atoms that avoids the bond."""
        start, end = bond
        paths, seen = deque([[start]]), {start}
        while paths:
            path = paths.popleft()
            for other in self.bonds[path[-1]].keys() - seen:
                if other != end:
                    seen.add(other)
                    paths.append([*path, other])
                elif len(path) > 1:
                    return [*path, end]
        return []


def assemble(elements: Sequence[str], hydrogens: Sequence[int], connections: Sequence[Bond]) -> Molecule | None:
    """None for radicals, metals and whatever else ordinary valences do not explain."""
    if not 0 < len(elements) <= MAX_ATOMS or not VALENCES.keys() >= set(elements):
        return None
    bonds: list[dict[int, int]] = [{} for _ in elements]
    for i, j in connections:
        bonds[i][j] = bonds[j][i] = 1
    unused = []
    for element, h, bonded in zip(elements, hydrogens, bonds, strict=True):
        oxo = sum(elements[j] == "O" and len(bonds[j]) == 1 and not hydrogens[j] for j in bonded)
        needed, valence = len(bonded) + h + oxo, VALENCES[element]
        if element in ("N", "P", "S") and oxo and needed > valence:
            valence = needed + (needed - valence) % 2
        unused.append(valence - len(bonded) - h)
    if min(unused) >= 0 and _raise_orders(bonds, unused, iter(range(_MAX_STEPS, 0, -1))):
        return Molecule(elements, hydrogens, bonds)
    return None


def _raise_orders(bonds: list[dict[int, int]], unused: list[int], steps: Iterator[int]) -> bool:
    choices = {i: [j for j in bonds[i] if unused[j] and bonds[i][j] < 3] for i, n in enumerate(unused) if n}
    if not choices:
        return True
    i = min(choices, key=lambda atom: len(choices[atom]))
    for j in choices[i] if next(steps, 0) else ():
        for change in (1, -1):
            bonds[i][j] = bonds[j][i] = bonds[i][j] + change
            unused[i] -= change
            unused[j] -= change
            if change == 1 and _raise_orders(bonds, unused, steps):
                return True
    return False
