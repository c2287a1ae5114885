"""Decides what each column of a table holds, or refuses with the --columns that would settle it."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from statistics import median
from typing import NoReturn

from phasedb.formats.grid import column_letter, readings
from phasedb.formats.tables.headings import PHASES, SYMBOLS, UNITS, Heading, parse_heading
from phasedb.formats.tables.layout import Table
from phasedb.units import Unit

Columns = dict[int, Heading]  # by position from 0

_EXAMPLE = '--columns "T/K,P/kPa,x1,y1"'
_OTHER_UNITS = {"t": "K, C or F", "p": "Pa, kPa, MPa, bar, mbar, atm, mmHg, Torr or psi", "he": "J/mol or kJ/mol"}
_SAYS_MASS = re.compile(r"(?i)(?:mass|weight|wt)\.? ?(?:frac|%|percent)")


def read_columns(table: Table, given: str | None) -> Columns:
    """As far as can be said without knowing the components."""
    columns = _given(table, given) if given is not None else _from_header(table)
    columns = _numbered_from_one(_attach_bare_uncertainties(_tell_liquids_apart(columns)))
    columns = {
        i: replace(h, unit=_unit_in_cells(table, i, h.role)) if _lacks_unit(h) else h for i, h in columns.items()
    }
    if given is None:
        _refuse_side_by_side(table, columns)
        columns = _plainest_scalars(table, columns)
        _refuse_overflow(table, columns)
    for position, heading in columns.items():
        if _lacks_unit(heading):
            problem = f"no known unit is stated ({_OTHER_UNITS[heading.role]})"
            refuse(table, problem, columns, position)
    if given is None and _SAYS_MASS.search(table.title) and not re.search(r"(?i)\bmol", table.title):
        unstated = {i: replace(h, basis="mass") for i, h in columns.items() if h.role in PHASES and not h.basis}
        if unstated:
            refuse(
                table,
                "the title speaks of mass fractions, and the header does not",
                columns | unstated,
                min(unstated),
            )
    return columns


def assign_components(
    table: Table, columns: Columns, names: Sequence[str], identify: Callable[[str], object | None] | None
) -> Columns:
    """Every composition with the number of its component, and no quantity twice."""
    assigned, unclear = {}, {}
    for position, heading in columns.items():
        if heading.role not in PHASES:
            assigned[position] = heading
            continue
        named = _component_named(heading.name, names, identify)
        if named and heading.index not in (None, named):
            problem = f"{heading.name} is component {named} here, not {heading.index}: check the order of -c"
            refuse(table, problem, columns | {position: replace(heading, index=named)}, position)
        if named:
            assigned[position] = replace(heading, index=named, name="", doubt=0)
        elif heading.doubt < 2 and heading.index is not None:
            assigned[position] = replace(heading, doubt=int(bool(heading.doubt or heading.name)))
        elif not heading.name and (len(names) <= 2 or heading.uncertainty):
            assigned[position] = replace(heading, index=1)
        elif heading.doubt < 2 and not heading.uncertainty:
            unclear[position] = heading
    for position, heading in unclear.items():
        if sum(h.role == heading.role and not h.uncertainty for h in assigned.values()) < len(names) - 1:
            problem = f"it is not clear which of {'; '.join(names)} this column holds"
            refuse(table, problem, assigned | _numbered_in_order(unclear), position)
    return _without_repeats(table, assigned)


def refuse(
    table: Table, problem: str, columns: Columns, position: int | None = None, row: int | None = None
) -> NoReturn:
    remedy = f"Say what the columns hold; if this is right, give {suggestion(table, columns)}"
    label = None if position is None else table.label(position)
    raise table.grid.error(f"{problem}. {remedy}", row or table.header_row or table.rows[0].number, label)


def suggestion(table: Table, columns: Columns) -> str:
    """The option that spells these columns out, with the likeliest unit where there is none."""
    texts = ["-"] * _width(table)
    for position, heading in columns.items():
        if heading.doubt < 2:
            unit = _likely_unit(table, position, heading.role) if _lacks_unit(heading) else heading.unit
            text = str(replace(heading, unit=unit))
            texts[position] = "-" if text in texts else text
    return f'--columns "{",".join(texts)}"'


def _width(table: Table) -> int:
    return max(i + 1 for row in table.rows for i, cell in enumerate(row.cells) if cell or i < table.header_width)


def _lacks_unit(heading: Heading) -> bool:
    return heading.role in UNITS and heading.unit is None and not heading.uncertainty


def _sample(table: Table, position: int) -> list[float]:
    found = (readings(row.cells[position]) for row in table.rows[:200])
    return [float(next(iter(values.values()))) for values in found if values]


def _likely_unit(table: Table, position: int, role: str) -> Unit | None:
    typical = median(_sample(table, position) or [300.0])
    if role == "p":
        name = "Pa" if typical > 20_000 else "mmHg" if 740 < typical < 780 else "bar" if typical < 2 else "kPa"
        return UNITS[role](name)
    return UNITS[role]("J/mol" if role == "he" else "K" if typical > 200 else "C")


def _unit_in_cells(table: Table, position: int, role: str) -> Unit | None:
    """Where every value carries one unit, as in "25 °C"."""
    cells = {re.sub(r"^[-+−\d.,\s]+", "", row.cells[position]) for row in table.rows if row.cells[position]}
    return UNITS[role](cells.pop()) if len(cells) == 1 else None


def _given(table: Table, given: str) -> Columns:
    texts = [text.strip() for text in re.split(r"[,;](?![^(]*\))(?!\d[\d,]*-)", given)]
    width = _width(table)
    margin = min(next(i for i, cell in enumerate(row.cells) if cell) for row in table.rows)
    if texts[0] in ("-", "") or margin + len(texts) > width or any(table.header[:margin]):
        margin = 0  # else the table starts further right, and --columns with it
    columns = {}
    for position, text in enumerate(texts, start=margin):
        if text in ("-", ""):
            continue
        heading = parse_heading(text)
        if heading is None:
            problem = f"{text!r} in --columns is no known quantity. Write - to skip a column, as in {_EXAMPLE}"
            raise table.grid.error(problem)
        if position >= len(table.rows[0].cells):
            problem = f"--columns names {len(texts)} columns, and the table has {width}"
            raise table.grid.error(problem, table.rows[0].number, column_letter(position))
        columns[position] = replace(heading, doubt=0)
    return columns


def _from_header(table: Table) -> Columns:
    columns = {}
    for position, text in enumerate(table.header):
        heading = parse_heading(text)
        if heading and any(row.cells[position] for row in table.rows):
            is_label = heading.role in ("component", "system", "source")
            has_numbers = bool(_sample(table, position))
            if not (is_label and has_numbers) and (is_label or has_numbers or not heading.doubt):
                columns[position] = heading
    if not any(h.role in SYMBOLS or (h.role in PHASES and h.doubt < 2) for h in columns.values()):
        found = "no heading is known" if table.header else "the table has no header"
        raise table.grid.error(
            f"{found}. Name its {_width(table)} columns in order, with units and - for one to skip, as in {_EXAMPLE}",
            table.header_row or table.rows[0].number,
        )
    return columns


def _tell_liquids_apart(columns: Columns) -> Columns:
    first = next((heading.rich_in for heading in columns.values() if heading.rich_in), "")
    has_first = any(h.role == "x_i" and not h.rich_in for h in columns.values())  # "organic" beside "water-rich"
    return {
        i: replace(h, role="x_ii") if h.rich_in and (has_first or h.rich_in != first) else h
        for i, h in columns.items()
    }


def _attach_bare_uncertainties(columns: Columns) -> Columns:
    """A column headed "±" belongs to its left neighbour."""
    attached = {}
    for position, heading in columns.items():
        left = columns.get(position - 1)
        if heading.role:
            attached[position] = heading
        elif left and (left.role in SYMBOLS or left.role in PHASES) and not left.uncertainty:
            unit = None if heading.uncertainty == "relative" else left.unit
            attached[position] = replace(left, unit=unit, uncertainty=heading.uncertainty)
    return attached


def _numbered_from_one(columns: Columns) -> Columns:
    for roles in (PHASES, ("component",)):
        numbered = {i: h for i, h in columns.items() if h.role in roles and h.index is not None and h.doubt < 2}
        if any(heading.index == 0 for heading in numbered.values()):
            columns = columns | {i: replace(h, index=(h.index or 0) + 1) for i, h in numbered.items()}
    return columns


def _numbered_in_order(columns: Columns) -> Columns:
    roles = [heading.role for heading in columns.values()]
    return {i: replace(h, index=roles[: n + 1].count(h.role)) for n, (i, h) in enumerate(columns.items())}


def _refuse_side_by_side(table: Table, columns: Columns) -> None:
    measured = [
        (i, h) for i, h in columns.items() if h.role in (*SYMBOLS, *PHASES) and not h.uncertainty and h.doubt < 2
    ]
    roles = [heading.role for _, heading in measured]
    for size in range(2, len(roles) // 2 + 1):
        repeats = roles == roles[:size] * (len(roles) // size) and len(set(roles)) > 1
        if repeats and (set(roles) & set(SYMBOLS) or measured[0][1] == measured[size][1]):
            parts = [
                suggestion(table, dict(measured[start : start + size])) for start in range(0, len(roles), size)
            ]
            count = "two" if len(parts) == 2 else len(parts)
            raise table.grid.error(
                f"{count} tables stand side by side. Import one at a time; if the units are right, "
                f"give {' or '.join(parts)}",
                table.header_row,
                table.label(measured[size][0]),
            )


def _plainest_scalars(table: Table, columns: Columns) -> Columns:
    """Drops the pure components' vapour pressures beside a mixture's, and a column repeated in another unit."""
    is_mixture = any(h.role in PHASES and h.doubt < 2 for h in columns.values())
    kept: Columns = {}
    for position, heading in columns.items():
        if heading.role in UNITS:
            rivals = {
                i: h for i, h in columns.items() if (h.role, h.uncertainty) == (heading.role, heading.uncertainty)
            }
            if heading.doubt > min(h.doubt for h in rivals.values()) or (heading.doubt == 2 and is_mixture):
                continue
            if any(_is_conversion(table, columns, i, position) for i in rivals if i in kept):
                continue
            heading = replace(heading, doubt=min(heading.doubt, 1))
        kept[position] = heading
    return kept


def _is_conversion(table: Table, columns: Columns, first: int, second: int) -> bool:
    one, other = columns[first].unit, columns[second].unit
    if not one or not other or one == other:
        return False
    pairs = zip(_sample(table, first), _sample(table, second), strict=False)
    tolerance = 0.002 if columns[first].role == "t" else 0.02
    return all(abs(one.to_si(a) - other.to_si(b)) <= tolerance * abs(one.to_si(a)) for a, b in pairs)


def _refuse_overflow(table: Table, columns: Columns) -> None:
    """Numbers beyond the header's end mean that the cells have shifted."""
    width = table.header_width
    for row in table.rows:
        if row.written > width and any(map(readings, row.cells[width:])):
            problem = (
                f"the row has {row.written} cells and the header {width}. If commas are decimal marks too, "
                f"save the file with semicolons; if the extra cells are to be skipped, give {suggestion(table, columns)}"
            )
            raise table.grid.error(problem, row.number, column_letter(width))


def _component_named(
    name: str, names: Sequence[str], identify: Callable[[str], object | None] | None
) -> int | None:
    if not name:
        return None
    spelled = [re.sub(r"[\W_]", "", text.casefold()) for text in (name, *names)]
    if spelled[0] in spelled[1:]:
        return spelled.index(spelled[0], 1)
    if identify and len(name) > 1 and (identity := identify(name)) is not None:
        return next((i for i, other in enumerate(names, start=1) if identify(other) == identity), None)
    return None


def _without_repeats(table: Table, columns: Mapping[int, Heading]) -> Columns:
    """Of two columns for one quantity the plainer counts, and mole fractions before mass fractions."""

    def key(heading: Heading) -> tuple[object, ...]:
        return heading.role, heading.index, bool(heading.uncertainty), heading.role == "component" and heading.name

    def rank(heading: Heading) -> tuple[bool, int, bool]:
        return (
            heading.basis == "mass",
            heading.doubt,
            heading.role in PHASES and bool(heading.unit and heading.unit.name),
        )

    best: dict[tuple[object, ...], int] = {}
    for position in sorted(columns, key=lambda i: rank(columns[i])):
        first = best.setdefault(key(columns[position]), position)
        heading = columns[position]
        is_measured = (heading.role in SYMBOLS or heading.role in PHASES) and not heading.uncertainty
        if first != position and is_measured and rank(columns[first]) == rank(heading):
            problem = (
                f"columns {column_letter(first)} and {column_letter(position)} seem to hold the same quantity"
            )
            refuse(table, problem, {i: h for i, h in columns.items() if i != position}, position)
    kept = {i: h for i, h in columns.items() if i in best.values()}
    in_moles = {h.role for h in kept.values() if h.role in PHASES and h.basis != "mass" and not h.uncertainty}
    return {i: h for i, h in kept.items() if h.basis != "mass" or h.role not in in_moles}
