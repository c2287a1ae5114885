"""The name that a catalogued compound is stored under, and the synonyms that can mean nothing else."""

from __future__ import annotations

import csv
import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from importlib.resources import files

from phasedb.formats.library import chemsep
from phasedb.formats.library.catalogue import Entry, catalogue
from phasedb.formats.library.spelling import names_a_mixture, narrows, stem
from phasedb.records import Compound

_NORMAL = re.compile(r"(?<![a-z,])n-(?=prop|but|pent|hex|hept|oct|non|\w*dec|\w*cos)")


@cache
def vetted_names() -> dict[str, list[str]]:
    """By CAS number, the usual name first: our own list of laboratory spellings, then ChemSep's names."""
    names: dict[str, list[str]] = defaultdict(list)
    with files(__package__).joinpath("usual_names.csv").open(encoding="utf-8", newline="") as lines:
        for row in csv.DictReader(lines):
            synonyms = list(filter(None, row["synonyms"].split(";")))
            refrigerants = [f"r-{name[1:]}" for name in synonyms if re.match(r"r\d", name)]
            names[row["cas"]] += [row["name"], *synonyms, *refrigerants]
    for cas, pure in chemsep.compounds().items():
        names[cas] += [_NORMAL.sub("", pure.name), pure.name]
    return dict(names)


@cache
def vetted_cas() -> dict[str, str]:
    return {name: cas for cas, names in vetted_names().items() for name in names}


def own_names(entry: Entry) -> list[str]:
    """Its names from the sources that give each compound only one or two."""
    return list(filter(None, [*vetted_names().get(entry.cas, ()), entry.common_name, entry.systematic_name]))


@cache
def _isomer_names(formula: str) -> dict[bytes, list[tuple[str, Entry]]]:
    by_stem = defaultdict(list)
    for entry in catalogue().by_formula[formula]:
        for name in own_names(entry):
            by_stem[stem(name)].append((name, entry))
    return by_stem


def left_open(name: str, named: Iterable[tuple[str, Entry]], *, geometry_only: bool = False) -> list[Entry]:
    """The isomers between which a name does not decide, given the names of its stem."""
    narrower = [(other, entry) for other, entry in named if narrows(other, name, geometry_only=geometry_only)]
    geometric = {entry.cas for other, entry in narrower if narrows(other, name, geometry_only=True)}
    if len(geometric) < 2 and len({entry.skeleton for _, entry in narrower}) < 2:
        return []
    return list(dict.fromkeys(entry for _, entry in narrower))


def rivals(name: str, entry: Entry) -> list[Entry]:
    """The isomers that one of an entry's own names could also mean."""
    named = _isomer_names(entry.formula).get(stem(name), [])
    systematic = name == entry.systematic_name
    namesakes = [other for text, other in named if text == name and other.skeleton != entry.skeleton]
    if namesakes and not systematic:
        return [entry, *namesakes]
    return left_open(name, named, geometry_only=systematic)


@cache
def compound_of(entry: Entry) -> Compound:
    vetted = vetted_names().get(entry.cas, [])
    # An index name such as "benzene, 2-ethyl-" is nobody's usual one.
    own = sorted(filter(None, (entry.common_name, entry.systematic_name)), key=lambda name: ", " in name)
    names = list(dict.fromkeys([*vetted, *(name for name in own if _is_safe(name, entry))]))
    name, *synonyms = names or [f"{own[0]} [{entry.cas}]" if own else entry.cas]
    inchi = f"InChI=1S/{entry.inchi}" if entry.inchi else None
    return Compound(
        name, entry.cas, entry.inchikey or None, inchi, entry.smiles or None, entry.formula, tuple(synonyms)
    )


def _is_safe(name: str, entry: Entry) -> bool:
    # Stereoisomers often share a name in the catalogue; it goes to the plainest of them.
    owner = plainest(other for other in catalogue().by_skeleton[entry.skeleton] if name in own_names(other))
    taken = vetted_cas().get(name, owner.cas) != entry.cas
    return not taken and not names_a_mixture(name) and not rivals(name, entry)


def plainest(entries: Iterable[Entry]) -> Entry:
    """Of the forms of one structure, the one without isotopes and stereo layers, from the best table."""
    return min(entries, key=lambda entry: ("/i" in entry.inchi, "/t" in entry.inchi, entry.rank))
