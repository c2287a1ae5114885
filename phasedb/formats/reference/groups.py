"""Group definitions, group interactions and the groups of a component."""

import re
from collections.abc import Iterator

from phasedb import units
from phasedb.errors import PhaseDBError
from phasedb.formats.reference import headings
from phasedb.formats.reference.headings import PARENTS, SCHEMES
from phasedb.formats.reference.table import ReferenceRow
from phasedb.models.pure.constants import FAMILIES
from phasedb.names import split
from phasedb.records import Group, Interaction

_COUNTED = re.compile(r"(?P<name>.+?) *(?:: *|\* *| +)(?P<n>\d+)|(?P<n_first>\d+) *[*×x ] *(?P<last>.+)")
_WITH_B_AND_C = ("unifac-dortmund", "unifac-dortmund-2", "unifac-nist")
_BETWEEN_GROUPS = r"[;,|]| \+ |(?<=:\d) +|(?<=:\d\d) +"


def _table(row: ReferenceRow) -> str:
    text = row.required("scheme", "unifac")
    if (scheme := headings.heading(text).key) not in (known := (*SCHEMES, *PARENTS)):
        raise row.error(f"there is no scheme {text!r}. Give one of {', '.join(known)}", "scheme")
    return scheme


def _scheme(row: ReferenceRow) -> str:
    return PARENTS.get(table := _table(row), table)


def _whole(row: ReferenceRow, key: str) -> int | None:
    value = row.value(key)
    if value is not None and not (value.is_integer() and 0 < value < 1e6):
        raise row.error(f"{value:g} is not a whole number above zero. Correct it", key)
    return None if value is None else int(value)


def read_group(row: ReferenceRow) -> Group:
    scheme = _scheme(row)
    main_group, r, q = row.cell("main_group") or None, row.value("r"), row.value("q")
    energy, volume = row.quantity("energy"), row.quantity("molar_volume")
    needed: dict[str, object] = {"molar_volume": volume} | ({"energy": energy} if scheme == "fedors" else {})
    if scheme.startswith("unifac"):
        needed = {"main_group": main_group, "r": r if r and r > 0 else None, "q": None if q and q < 0 else q}
    for key, value in needed.items():
        if value is None:
            raise row.error(f"a {scheme} group needs a valid {key.replace('_', ' ')}. Give one", key)
    name, number = row.required("group", "CH3"), _whole(row, "number")
    return Group(scheme, name, row.source(), number, main_group, r, q, energy, volume)


def main_groups(row: ReferenceRow) -> tuple[str, str]:
    m, n = (row.required(key, "CH2") for key in ("group1", "group2" if "group2" in row else "n"))
    if m == n:
        raise row.error(f"{m} has no interaction with itself. Name two main groups", "group1")
    return m, n


def read_interactions(row: ReferenceRow) -> Iterator[Interaction]:
    """From m to n, and also back where the table has columns such as a_nm."""
    scheme, (m, n) = _table(row), main_groups(row)
    terms: dict[str, dict[str, float]] = {"12": {}, "21": {}}
    for position, (label, key, unit) in enumerate(row.table.columns):
        name, digits, unit = headings.indexed(label) or (key or "", "12", unit)
        if name in ("a", "b", "c") and digits in terms and (value := row.value_at(position)) is not None:
            try:  # UNIFAC's tables are always in K, and say so or not
                terms[digits][name] = units.parameter_value(f"{value!r} {unit}", "K") if name == "a" else value
            except PhaseDBError as error:
                raise row.error(str(error), label) from None
    if not any(terms.values()) or any(given and "a" not in given for given in terms.values()):
        raise row.error("the term a is missing. Give it, in K", "a")
    for pair, given in zip(((m, n), (n, m)), terms.values(), strict=True):
        if (given.get("b") or given.get("c")) and scheme not in _WITH_B_AND_C:
            raise row.error(f"{scheme} has only the term a. Leave b and c empty", "b")
        if given:
            yield Interaction(scheme, *pair, given["a"], given.get("b", 0), given.get("c", 0), row.source())


def read_counts(row: ReferenceRow) -> Iterator[tuple[str, str, int]]:
    """Scheme, group and count, from a row for each group or from lists such as "CH3:2; CH2:4"."""
    if "count" in row and (group := row.cell("group")):
        if group.isdecimal():
            raise row.error("programs number the groups differently. Give its name, such as CH3", "group")
        if (count := _whole(row, "count")) is None:
            raise row.error(f"the count of {group} is missing. Give it", "count")
        yield _scheme(row), group, count
    for key in (*SCHEMES, *PARENTS, "groups"):
        if text := row.cell(key):
            scheme = _scheme(row) if key == "groups" else PARENTS.get(key, key)
            if scheme != "family":
                yield from ((scheme, *_counted(row, key, item)) for item in split(text, _BETWEEN_GROUPS))
            elif text.lower() in FAMILIES:
                yield scheme, text.lower(), 1
            else:
                raise row.error(f"there is no family {text!r}. Give one of {', '.join(FAMILIES)}", key)


def _counted(row: ReferenceRow, key: str, item: str) -> tuple[str, int]:
    match = _COUNTED.fullmatch(item[:200])
    name, count = (match["name"] or match["last"], match["n"] or match["n_first"]) if match else (item, "1")
    if ":" in name or name[0].isdigit() or not 0 < int(count) < 1e6:
        raise row.error(f"{item!r} is not a group's name and count. Write them like CH3:2; CH2:4", key)
    return name, int(count)
