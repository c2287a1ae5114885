"""thermo's UNIFAC tables, and the group assignments that it ships."""

from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple

from phasedb.chemistry.tables import shipped, source
from phasedb.records import Group, Interaction


class _Published(NamedTuple):
    subgroups: str  # thermo's name for the table
    file: str
    citation: str


_SCHEMES = {
    "unifac": _Published("UFSG", "original", "Published parameters of original UNIFAC (DDBST)"),
    "unifac-lle": _Published(
        "LLEUFSG", "LLE", "Magnussen, Rasmussen and Fredenslund (1981), Ind. Eng. Chem. Process Des. Dev. 20, 331"
    ),
    "unifac-dortmund": _Published(
        "DOUFSG", "modified Dortmund", "Published parameters of modified UNIFAC (Dortmund), 2016 (DDBST)"
    ),
    "unifac-nist": _Published(
        "NISTUFSG", "modified NIST 2015", "Kang, Diky and Frenkel (2015), Fluid Phase Equilib. 388, 128"
    ),
}
# With the tables that have no subgroups of their own.
_TABLES = _SCHEMES | {
    "unifac-2": _Published(
        "UFSG", "2.0", "Hayer, Wendel, Mandt, Hasse and Jirasek (2025), Chem. Eng. J. 504, 158667"
    ),
    "unifac-dortmund-2": _Published(
        "DOUFSG", "2.0 Dortmund", "Hayer, Hasse and Jirasek (2025), Ind. Eng. Chem. Res. 64, 10304"
    ),
}
# thermo gives these two of NIST's main groups the numbers of thiophenes and epoxides. Its table has Dortmund's.
_RENUMBERED = {("unifac-nist", "CCl4"): 24, ("unifac-nist", "ACCl"): 25}
# NIST keeps these subgroups of Dortmund's under their numbers: water, CS2, and the skeletons of ring ethers.
_KEPT_BY_NIST = {1, 2, 3, 4, 16, 27, 58, 78, 79, 80, 83, 84}
_ASSIGNED = ("unifac", "unifac-dortmund")  # the first columns of DDBST's assignments
# UNIFAC-LLE treats these molecules in a way of its own, by the first block of the InChIKey.
_LLE_MOLECULES = {
    "BDERNNFJNOPAEC": {"P1": 1},
    "KFZMGEQAYNKOFK": {"P2": 1},
    "MTHSVFCYNBDYFN": {"(HOCH2CH2)2O": 1},
    "XSTXAVWGXDQKEL": {"CCl2=CHCl": 1},
    "ATHHXGZTWNVVOU": {"HCONHCH3": 1},
    "HXJUTPCZVOIRIF": {"(CH2)4SO2": 1},
}
_LLE_SPELLINGS = {"THF": ("FCH2O",), "FURFURAL": ("Furfural",), "CH3OH": ("CH3", "OH")}


def _subgroups(scheme: str) -> dict[int, Any]:
    from thermo import unifac

    return getattr(unifac, _TABLES[scheme].subgroups)


@cache
def _names(scheme: str) -> dict[int, str]:
    """thermo calls both the aldehyde and an ether group CHO; the ether is CH-O here."""
    return {
        number: "CH-O" if (group.group, group.main_group) == ("CHO", "CH2O") else group.group
        for number, group in _subgroups(scheme).items()
    }


class Pattern(NamedTuple):
    name: str
    smarts: str
    atoms: Mapping[str, int]  # by element, with hydrogen


def patterns(scheme: str) -> list[Pattern]:
    """thermo's SMARTS for the subgroups, in its order of precedence."""
    ranked = sorted(_subgroups(scheme).items(), key=lambda item: (item[1].priority or 0, item[0]), reverse=True)
    return [
        Pattern(_names(scheme)[number], smarts, group.atoms)
        for number, group in ranked
        for smarts in ([group.smarts] if isinstance(group.smarts, str) else group.smarts or ())
    ]


def groups() -> Iterator[Group]:
    for scheme, table in _SCHEMES.items():
        cited = source(table.citation, "thermo")
        for number, group in _subgroups(scheme).items():
            yield Group(
                scheme, _names(scheme)[number], cited, number, group.main_group, float(group.R), float(group.Q)
            )


def interactions() -> Iterator[Interaction]:
    for scheme, table in _TABLES.items():
        cited = source(table.citation, "thermo")
        main = {
            str(_RENUMBERED.get((scheme, group.main_group), group.main_group_id)): group.main_group
            for group in _subgroups(scheme).values()
        }
        file = shipped(f"thermo/Phase Change/UNIFAC {table.file} interaction parameters.tsv")
        rows = {(m, n): terms for m, n, *terms in map(str.split, file.read_text(encoding="utf-8").splitlines())}
        for (m, n), terms in rows.items():
            if m in main and n in main and m != n:
                a, b, c = map(float, [*terms, "0", "0"][:3])
                yield Interaction(scheme, main[m], main[n], a, b, c, cited)


@cache
def _ddbst() -> dict[str, str]:
    """By the first block of the InChIKey, since stereoisomers have the same groups."""
    lines = shipped("thermo/Phase Change/DDBST UNIFAC assignments.tsv").read_text(encoding="utf-8").splitlines()
    # Where a structure has several rows, the one with most valid schemes comes last and counts.
    return {line[:14]: line for line in sorted(lines, key=lambda line: line[28:33].count("1"))}


def published_assignments(inchikey: str) -> dict[str, dict[str, int]]:
    """By scheme. Empty where DDBST lists the compound but gives no groups, as for glycerol in Dortmund's."""
    _, valid, *columns = _ddbst().get(inchikey[:14], "\t").split("\t")
    found: dict[str, dict[str, int]] = {}
    for scheme, flag, column in zip(_ASSIGNED, valid.split(), columns, strict=False):
        numbers, names = list(map(int, column.split())), _names(scheme)
        if column.startswith("-1 "):
            found[scheme] = {}
        elif flag == "1" and numbers and all(number in names for number in numbers[::2]):
            found[scheme] = {names[number]: n for number, n in zip(numbers[::2], numbers[1::2], strict=True)}
    kept = {_names("unifac-dortmund")[number]: _names("unifac-nist")[number] for number in _KEPT_BY_NIST}
    if (counts := found.get("unifac-dortmund")) and counts.keys() <= kept.keys():
        found["unifac-nist"] = {kept[name]: n for name, n in counts.items()}
    return found


def lle_groups(inchikey: str, original: Mapping[str, int]) -> dict[str, int]:
    """The groups of original UNIFAC, or none unless UNIFAC-LLE has them all."""
    counts: Counter[str] = Counter()
    for name, n in _LLE_MOLECULES.get(inchikey[:14], original).items():
        counts.update(dict.fromkeys(_LLE_SPELLINGS.get(name, (name,)), n))
    return dict(counts) if counts.keys() <= set(_names("unifac-lle").values()) else {}
