"""UNIFAC subgroups of molecules that are built from the common ones alone.

Each functional group takes the neighbouring carbon with most hydrogens. Molecules that a table treats in a way of
its own (ring ethers, glycol ethers, pyridines, amides, fluorides) are left out.
"""

from collections.abc import Iterable, Iterator, Sequence

from phasedb.chemistry.structure.functions import Function
from phasedb.chemistry.structure.molecule import Molecule

_ON_A_CARBON = {  # by the hydrogens of the carbon that the group takes
    "ketone": {3: "CH3CO", 2: "CH2CO"},
    "ester": {3: "CH3COO", 2: "CH2COO"},
    "nitrile": {3: "CH3CN", 2: "CH2CN"},
    "nitro": {3: "CH3NO2", 2: "CH2NO2", 1: "CHNO2"},
    "NH2": {3: "CH3NH2", 2: "CH2NH2", 1: "CHNH2"},
    "NH1": {3: "CH3NH", 2: "CH2NH", 1: "CHNH"},
    "NH0": {3: "CH3N", 2: "CH2N"},
    "thiol": {3: "CH3SH", 2: "CH2SH"},
    "Cl": {2: "CH2CL", 1: "CHCL", 0: "CCL"},
    "sulfide": {3: "CH3S", 2: "CH2S", 1: "CHS"},
    "ether": {3: "CH3O", 2: "CH2O", 1: "CH-O"},
}
_ON_A_BENZENE_RING = {"phenol": "ACOH", "NH2": "ACNH2", "nitro": "ACNO2", "Cl": "ACCL", "F": "ACF"}
_ALONE = {"aldehyde": "CHO", "acid": "COOH", "formate": "HCOO", "Br": "BR", "I": "I"}
_DOUBLE_BONDS = {(2, 1): "CH2=CH", (1, 1): "CH=CH", (2, 0): "CH2=C", (1, 0): "CH=C", (0, 0): "C=C"}
_TRIPLE_BONDS = {(1, 0): "CH=-C", (0, 0): "C=-C"}
_CARBONS = ("C", "CH", "CH2", "CH3", "")


def unifac_groups(molecule: Molecule, functions: Sequence[Function], *, dortmund: bool) -> Iterable[str]:
    has_own_group = len(molecule.elements) < 3 or (len(molecule.atoms("C")) < 3 and len(functions) > 1)
    other_rings = set(molecule.rings) - set(molecule.benzene_rings)
    has_odd_ring = any(
        all(molecule.highest_order(atom) > 1 for atom in ring) or not ring <= set(molecule.atoms("C"))
        for ring in other_rings
    )
    return () if has_own_group or has_odd_ring else _Splitter(molecule, functions, dortmund).names()


class _Splitter:
    def __init__(self, molecule: Molecule, functions: Sequence[Function], dortmund: bool) -> None:
        self.molecule, self.functions, self.dortmund = molecule, functions, dortmund
        self.aromatic = frozenset[int]().union(*molecule.benzene_rings)
        self.cyclic = frozenset[int]().union(*molecule.rings)
        self.taken = {atom for function in functions for atom in function.atoms}

    def names(self) -> Iterator[str]:
        """Subgroup names, and "" for a part that has none."""
        molecule, order = self.molecule, list(_ON_A_CARBON)
        kinds = [(self.kind(function), function.atoms[0]) for function in self.functions]
        for kind, atom in sorted(kinds, key=lambda pair: order.index(pair[0]) if pair[0] in order else -1):
            yield self.functional(kind, atom)
        for atom in sorted(self.aromatic - self.taken):
            in_second_ring = self.dortmund and molecule.bonds[atom].keys() <= self.cyclic
            side_chain = "" if in_second_ring else self.take(atom, {3: "ACCH3", 2: "ACCH2", 1: "ACCH"})
            yield side_chain or ("ACH" if molecule.hydrogens[atom] else "AC")
        for atom in molecule.atoms("C"):
            if atom not in self.taken and atom not in self.aromatic:
                yield self.carbon(atom)

    def kind(self, function: Function) -> str:
        atom = function.atoms[0]
        by_atom = {"amine": f"NH{self.molecule.hydrogens[atom]}", "halogen": self.molecule.elements[atom]}
        return by_atom.get(function.kind, function.kind)

    def take(self, atom: int, names: dict[int, str]) -> str:
        molecule = self.molecule
        free = [
            i for i in molecule.neighbours(atom, "C") if i not in self.taken and molecule.highest_order(i) == 1
        ]
        carbon = max(free, key=lambda i: molecule.hydrogens[i], default=None)
        if carbon is None or molecule.hydrogens[carbon] not in names:
            return ""
        self.taken.add(carbon)
        return names[molecule.hydrogens[carbon]]

    def functional(self, kind: str, atom: int) -> str:
        molecule = self.molecule
        carbons = molecule.neighbours(atom, "C")
        if kind in _ON_A_BENZENE_RING and carbons[0] in self.aromatic:
            self.taken.add(carbons[0])
            return _ON_A_BENZENE_RING[kind]
        if kind == "alcohol":
            return self.hydroxyl(carbons[0])
        if kind == "Cl" and len(molecule.neighbours(carbons[0], "Cl")) > 1:
            return ""
        if kind in _ON_A_CARBON:
            return self.take(atom, _ON_A_CARBON[kind]) or ("COO" if kind == "ester" else "")
        return _ALONE.get(kind, "") if carbons or kind == "formate" else ""

    def hydroxyl(self, carbon: int) -> str:
        molecule = self.molecule
        if molecule.highest_order(carbon) > 1:
            return ""
        if self.dortmund:
            return ("OH(T)", "OH(S)", "OH(P)", "")[molecule.hydrogens[carbon]]
        oxygens = {i for near in molecule.neighbours(carbon, "C") for i in molecule.neighbours(near, "O")}
        return "" if any(f.kind == "ether" and f.atoms[0] in oxygens for f in self.functions) else "OH"

    def carbon(self, atom: int) -> str:
        molecule = self.molecule
        multiple = [(other, order) for other, order in molecule.bonds[atom].items() if order > 1]
        if not multiple:
            return ("CY-" if self.dortmund and atom in self.cyclic else "") + _CARBONS[molecule.hydrogens[atom]]
        other, order = multiple[0]
        if len(multiple) > 1 or other in self.taken:
            return ""
        self.taken.add(other)
        high, low = sorted((molecule.hydrogens[atom], molecule.hydrogens[other]), reverse=True)
        return (_DOUBLE_BONDS if order == 2 else _TRIPLE_BONDS).get((high, low), "")
