"""From what a user typed to one catalogued compound, or to a refusal with candidates."""

import re
from collections.abc import Iterable
from difflib import get_close_matches
from functools import cache

from phasedb.chemistry import spelling
from phasedb.chemistry.catalogue import Chemical, catalogue
from phasedb.chemistry.naming import compound_of, left_open, own_names, plainness, rivals, vetted_cas
from phasedb.errors import AmbiguousName, UnknownName
from phasedb.records import Compound

MAX_CANDIDATES = 12
LEADING_SYNONYMS = 8  # PubChem lists the most used names first; a trivial name is trusted only among them
WELL_KNOWN_RANK = 4800  # the entries of the three small, curated tables
_BATCH = 1000
_GAPS = re.compile("[- ]")
_REMEDY = "Give its exact name, CAS number or InChIKey, or import it as a component of your own"


def identify(name: str) -> Compound:
    """The compound with this name, synonym, CAS number or InChIKey, in any letter case."""
    text = spelling.plain(name).removeprefix("inchikey=")
    if numbered := re.fullmatch(r"(?:.* \[)?0*(\d{2,10}-\d\d-\d)\]?", text):  # or a name that ends in [CAS]
        entry = catalogue().by_cas.get(numbered[1])
    elif re.fullmatch(r"[a-z]{14}-[a-z]{10}-[a-z]", text):
        entry = catalogue().by_key.get(text.upper())
    else:
        entry = catalogue().by_cas.get(vetted_cas().get(text, "")) or _by_formula(text) or _by_name(text)
    if entry is None:
        raise UnknownName(f"{name!r} is no known compound. {_REMEDY}", _near(text))
    return compound_of(entry)


def _refusal(problem: str, entries: Iterable[Chemical]) -> UnknownName:
    vetted = set(vetted_cas().values())
    ranked = sorted(set(entries), key=lambda entry: (entry.cas not in vetted, entry.rank))
    return AmbiguousName(problem, [compound_of(entry).name for entry in ranked[:MAX_CANDIDATES]])


def _by_formula(text: str) -> Chemical | None:
    entries = [entry for entry in catalogue().by_formula.get(text, ()) if "/i" not in entry.inchi]
    if not entries or re.fullmatch("[cnos]+", text):  # CCO is more likely a SMILES than cobalt carbide
        return None
    # The catalogue may hold just one of a formula's isomers, so only a formula too small for any is taken.
    if len({entry.skeleton for entry in entries}) == 1 and not re.match(r"C\d", entries[0].formula):
        return min(entries, key=plainness)
    raise _refusal(f"{entries[0].formula} is a formula, which leaves the isomer open. Give a name", entries)


@cache
def _stem_lines() -> list[bytes]:
    """The stems of every entry's names, a line for each entry."""
    entries, found = list(catalogue().by_cas.values()), []
    for start in range(0, len(entries), _BATCH):
        lines = (
            b"\t%b\t%b\t" % ("\t".join(own_names(entry)).encode(), entry.other_names.lower())
            for entry in entries[start : start + _BATCH]
        )
        found += spelling.stems(b"\n".join(lines)).split(b"\n")
    return found


def _owners(text: str) -> list[Chemical]:
    """Saves a search of all synonyms where the name is an entry's own."""
    entries = catalogue().by_cas.values()
    return [entry for entry in entries if text and text in (entry.common_name, entry.systematic_name)]


def _same_stem(text: str) -> list[tuple[str, Chemical]]:
    stem = spelling.stem(text)
    needle = b"\t%b\t" % stem
    lines = zip(catalogue().by_cas.values(), _stem_lines(), strict=True)
    entries = [entry for entry, line in lines if needle in line] if stem else []
    named = ((name, entry) for entry in entries for name in (*own_names(entry), *entry.synonyms))
    return [(name, entry) for name, entry in named if spelling.stem(name) == stem]


def _by_name(text: str) -> Chemical | None:
    if spelling.names_a_mixture(text):
        singular = text.removesuffix("s")
        parts = [entry for _, entry in _same_stem(singular)] if singular != text else []
        raise _refusal(f"{text!r} names a mixture or a class, not one compound. Name each component", parts)
    named = [(text, entry) for entry in _owners(text)] or _same_stem(text)
    # "Ethylacetate" and "1 propanol" are the same names as "ethyl acetate" and "1-propanol".
    alike = [pair for pair in named if _GAPS.sub("", pair[0]) == _GAPS.sub("", text)]
    exact = [pair for pair in alike if pair[0] == text] or alike
    owned = {entry: name for name, entry in exact if name in own_names(entry)}
    owned = {entry: name for entry, name in owned.items() if name == entry.systematic_name} or owned
    owned = {entry: name for entry, name in owned.items() if name == entry.common_name} or owned
    entries = list(owned) or [entry for _, entry in exact]
    if owned:
        isomers = [rival for entry, name in owned.items() for rival in rivals(name, entry)]
    else:
        isomers = left_open(text, named)
    if isomers:
        raise _refusal(f"{text!r} leaves the isomer open. Say which one", isomers)
    if not exact:
        return None
    if len({entry.skeleton for entry in entries}) > 1:
        raise _refusal(f"{text!r} is a name of several compounds. Say which one", entries)
    entry = min(entries, key=plainness)
    if not owned and not _trusted(exact[0][0], entry):
        problem = f"{text!r} is a trade name, an abbreviation or a loose synonym, and may mean something else"
        raise _refusal(f"{problem}. {_REMEDY}", entries)
    return entry


def _trusted(synonym: str, entry: Chemical) -> bool:
    trivial = (
        re.fullmatch(r"(?:[\w,]+-)*[a-z]{6,}(?: acid)?", synonym) and synonym in entry.synonyms[:LEADING_SYNONYMS]
    )
    is_inorganic_formula = sorted(synonym) == sorted(entry.formula.lower()) and not re.match(r"C\d", entry.formula)
    return bool(trivial) or is_inorganic_formula or spelling.is_nomenclature(synonym)


def _near(text: str) -> list[str]:
    """Compounds whose names are close: the well-known ones, and all that start alike."""
    by_cas = catalogue().by_cas
    names = {
        entry.common_name: entry.cas
        for entry in reversed(by_cas.values())
        if entry.rank < WELL_KNOWN_RANK or entry.common_name[:4] == text[:4]
    } | vetted_cas()
    close = get_close_matches(text[:200], names, n=6, cutoff=0.75)
    return list(dict.fromkeys(compound_of(by_cas[names[name]]).name for name in close if names[name] in by_cas))
