"""Molecules from InChI and SMILES strings. Stereochemistry and isotopes play no part."""

import re
from collections import Counter
from itertools import chain, combinations, islice, product

from phasedb.chemistry.structure.molecule import MAX_ATOMS, VALENCES, Bond, Molecule, assemble

_MAX_TAUTOMERS = 50
_SMILES_TOKEN = re.compile(r"\[[^\]]*\]|Cl|Br|%\d\d|.", re.DOTALL)
_BRACKET_ATOM = re.compile(r"\[\d*([A-Z][a-z]?|[bcnops])@*(H\d?)?([+-]\d|\+*|-*)(?::\d+)?\]")
_BOND_ORDERS = {"-": 1, "/": 1, "\\": 1, ":": 1, "=": 2, "#": 3}


def atom_counts(formula: str) -> Counter[str]:
    """Of a formula without brackets."""
    counts: Counter[str] = Counter()
    for element, n in re.findall(r"([A-Z][a-z]?)(\d{0,6})", formula):
        counts[element] += int(n or 1)
    return counts


def from_inchi(inchi: str) -> Molecule | None:
    """None unless it is one neutral molecule."""
    _, formula, *rest = [*inchi.partition("/i")[0].split("/"), ""]
    layers = {layer[0]: layer[1:] for layer in reversed(rest) if layer}
    counts = atom_counts(formula)
    if not re.fullmatch(r"[A-Z]\w*", formula) or layers.keys() & {"q", "p"} or counts.total() > 4 * MAX_ATOMS:
        return None
    elements = [element for element in counts.elements() if element != "H"]
    try:
        connections = _connections(layers.get("c", ""))
        fixed, mobile = _hydrogens(layers.get("h", ""), len(elements))
        # Mobile hydrogen goes to nitrogen first, so that an amide is not read as its imidic acid.
        places = [combinations(sorted(2 * atoms, key=lambda i: elements[i] != "N"), n) for n, atoms in mobile]
        for placed in islice(product(*(islice(place, _MAX_TAUTOMERS) for place in places)), _MAX_TAUTOMERS):
            extra = Counter(chain(*placed))
            hydrogens = [h + extra[atom] for atom, h in enumerate(fixed)]
            if sum(hydrogens) == counts["H"] and (molecule := assemble(elements, hydrogens, connections)):
                return molecule
    except (IndexError, ValueError):
        pass
    return None


def _connections(layer: str) -> list[Bond]:
    connections, branches, previous = [], [], -1
    for token in re.findall(r"\d+|[(),]", layer):
        if token == "(":
            branches.append(previous)
        elif token in "),":
            previous = branches.pop() if token == ")" else branches[-1]
        else:
            if previous >= 0:
                connections.append((previous, int(token) - 1))
            previous = int(token) - 1
    return connections


def _hydrogens(layer: str, n_atoms: int) -> tuple[list[int], list[tuple[int, list[int]]]]:
    fixed = [0] * n_atoms
    for atoms, n in re.findall(r"(\d[\d,-]*)H(\d*)", layer.partition("(")[0]):
        for first, _, last in (span.partition("-") for span in atoms.split(",")):
            for atom in range(int(first) - 1, int(last or first)):
                fixed[atom] = int(n or 1)
    groups = re.findall(r"\(H(\d*),([\d,]+)\)", layer)
    return fixed, [(int(n or 1), [int(atom) - 1 for atom in atoms.split(",")]) for n, atoms in groups]


def from_smiles(smiles: str) -> Molecule | None:
    """None unless it is one neutral molecule."""
    try:
        tokens, orders = _smiles_graph(smiles)
    except (IndexError, KeyError, ValueError):
        return None
    used: Counter[int] = Counter()
    for bond, order in orders.items():
        used.update(dict.fromkeys(bond, order))
    elements, hydrogens, charge = [], [], 0
    for atom, token in enumerate(tokens):
        if bracket := _BRACKET_ATOM.fullmatch(token):
            token, h, sign = bracket.groups("")
            hydrogens.append(int(h[1:] or 1) if h else 0)
            charge += int(sign) if sign[1:].isdigit() else sign.count("+") - sign.count("-")
        else:
            hydrogens.append(max(VALENCES.get(token.title(), 0) - used[atom] - token.islower(), 0))
        elements.append(token.title())
    return None if charge else assemble(elements, hydrogens, list(orders))


def _smiles_graph(smiles: str) -> tuple[list[str], dict[Bond, int]]:
    atoms: list[str] = []
    orders: dict[Bond, int] = {}
    open_rings: dict[str, tuple[int, int]] = {}
    branches, previous, order = [], -1, 1
    for token in _SMILES_TOKEN.findall(smiles):
        if token in _BOND_ORDERS:
            order = _BOND_ORDERS[token]
            continue
        if token == "(":
            branches.append(previous)
        elif token == ")":
            previous = branches.pop()
        elif token in open_rings:
            other, opening_order = open_rings.pop(token)
            orders[other, previous] = max(order, opening_order)
        elif token.lstrip("%").isdigit():
            open_rings[token] = previous, order
        else:
            if atoms:
                orders[previous, len(atoms)] = order
            previous = len(atoms)
            atoms.append(token)
        order = 1
    if open_rings or branches or any(i == j or i < 0 for i, j in orders):
        raise ValueError(smiles)
    return atoms, orders
