"""Group definitions, group interactions and the groups of a component."""

from __future__ import annotations

import re
from collections.abc import Iterator

from phasedb import units
from phasedb.errors import PhaseDBError
from phasedb.formats.grid import Row
from phasedb.formats.reference import headings
from phasedb.formats.reference.headings import SCHEMES
from phasedb.formats.reference.quantities import column_quantity
from phasedb.formats.reference.table import Table
from phasedb.models.pure.constants import FAMILIES
from phasedb.records import Group, Interaction

_COUNTED = re.compile(r"(?P<name>.+?) *(?:: *|\* *| +)(?P<n>\d+)|(?P<n_first>\d+) *[*×x ] *(?P<last>.+)")


def _scheme(table: Table, row: Row) -> str:
    text = table.required(row, "scheme", "unifac")
    if (scheme := headings.heading(text).key) not in SCHEMES:
        raise table.error(f"there is no scheme {text!r}. Give one of {', '.join(SCHEMES)}", row, "scheme")
    return scheme


def _whole(table: Table, row: Row, key: str) -> int | None:
    value = table.number(row, key)
    if value is not None and not (value.is_integer() and 0 < value < 1e6):
        raise table.error(f"{value:g} is not a whole number above zero. Correct it", row, key)
    return None if value is None else int(value)


def read_group(table: Table, row: Row) -> Group:
    scheme = _scheme(table, row)
    main_group, r, q = table.cell(row, "main_group") or None, table.number(row, "r"), table.number(row, "q")
    energy, volume = column_quantity(table, row, "energy"), column_quantity(table, row, "molar_volume")
    needed: dict[str, object] = {"molar_volume": volume} | ({"energy": energy} if scheme == "fedors" else {})
    if scheme.startswith("unifac"):
        needed = {"main_group": main_group, "r": r if r and r > 0 else None, "q": None if q and q < 0 else q}
    for key, value in needed.items():
        if value is None:
            raise table.error(f"a {scheme} group needs a valid {key.replace('_', ' ')}. Give one", row, key)
    name, number = table.required(row, "group", "CH3"), _whole(table, row, "number")
    return Group(scheme, name, table.source(row), number, main_group, r, q, energy, volume)


def main_groups(table: Table, row: Row) -> tuple[str, str]:
    m, n = (table.required(row, key, "CH2") for key in ("group1", "group2" if "group2" in table else "n"))
    if m == n:
        raise table.error(f"{m} has no interaction with itself. Name two main groups", row, "group1")
    return m, n


def read_interactions(table: Table, row: Row) -> Iterator[Interaction]:
    """From m to n, and also back where the table has columns such as a_nm."""
    scheme, (m, n) = _scheme(table, row), main_groups(table, row)
    terms: dict[str, dict[str, float]] = {"12": {}, "21": {}}
    for position, (label, key, unit) in enumerate(table.columns):
        name, digits, unit = headings.indexed(label) or (key or "", "12", unit)
        if name in ("a", "b", "c") and digits in terms:
            table.read.add(position)
            if (value := table.grid.number(row, position, label)) is not None:
                try:  # UNIFAC's tables are always in K, and say so or not
                    terms[digits][name] = units.parameter_value(f"{value!r} {unit}", "K") if name == "a" else value
                except PhaseDBError as error:
                    raise table.grid.error(str(error), row.number, label) from None
    if not any(terms.values()) or any(given and "a" not in given for given in terms.values()):
        raise table.error("the term a is missing. Give it, in K", row, "a")
    for pair, given in zip(((m, n), (n, m)), terms.values(), strict=True):
        if (given.get("b") or given.get("c")) and scheme != "unifac-dortmund":
            raise table.error(f"{scheme} has only the term a. Leave b and c empty", row, "b")
        if given:
            yield Interaction(scheme, *pair, given["a"], given.get("b", 0), given.get("c", 0), table.source(row))


def read_counts(table: Table, row: Row) -> Iterator[tuple[str, str, int]]:
    """Scheme, group and count, from a row for each group or from lists such as "CH3:2; CH2:4"."""
    if "count" in table and (group := table.cell(row, "group")):
        if group.isdecimal():
            raise table.error("programs number the groups differently. Give its name, such as CH3", row, "group")
        if (count := _whole(table, row, "count")) is None:
            raise table.error(f"the count of {group} is missing. Give it", row, "count")
        yield _scheme(table, row), group, count
    for key in (*SCHEMES, "groups"):
        if text := table.cell(row, key):
            scheme = _scheme(table, row) if key == "groups" else key
            if scheme != "family":
                yield from ((scheme, *_counted(table, row, key, item)) for item in _items(text))
            elif text.lower() in FAMILIES:
                yield scheme, text.lower(), 1
            else:
                raise table.error(f"there is no family {text!r}. Give one of {', '.join(FAMILIES)}", row, key)


def _items(text: str) -> list[str]:
    return [item.strip() for item in re.split(r"[;,|]| \+ |(?<=:\d) +|(?<=:\d\d) +", text) if item.strip()]


def _counted(table: Table, row: Row, key: str, item: str) -> tuple[str, int]:
    match = _COUNTED.fullmatch(item[:200])
    name, count = (match["name"] or match["last"], match["n"] or match["n_first"]) if match else (item, "1")
    if ":" in name or name[0].isdigit() or not 0 < int(count) < 1e6:
        raise table.error(f"{item!r} is not a group's name and count. Write them like CH3:2; CH2:4", row, key)
    return name, int(count)
