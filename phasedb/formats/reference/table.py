"""A reference file as one or more tables, each under a header row of its own."""

import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property

from phasedb.errors import FileError
from phasedb.formats.grid import Grid, Row, column_letter, entry, is_missing, is_number
from phasedb.formats.reference import headings
from phasedb.formats.reference.headings import IDENTIFIERS, PARENTS, SCHEMES, SOURCE_FIELDS, ReferenceHeading
from phasedb.formats.reference.matrices import unfolded
from phasedb.formats.reference.quantities import CONSTANTS
from phasedb.models.pure.constants import PROPERTIES
from phasedb.records import PRIORITY_LAB, Source

_MAX_TITLE_ROWS = 20
_SPAN = re.compile(r"([-−–]?\d+(?:[.,]\d*)?) ?(?:[-−–—…]|to|\.\.\.?) ?([-+−–]?\d+(?:[.,]\d*)?)")
_SUBJECTS = (
    "component", "component1", "components", "system", "cas", "cas1", "formula", "group", "group1", "parameter"
)  # fmt: skip
_BARE_PARAMETERS = ("alpha", "beta", "kij", "lij", "k", "l", "eps")


class Layout(StrEnum):
    COMPONENTS = "components"
    GROUPS = "group definitions"
    INTERACTIONS = "group interactions"
    PARAMETERS = "parameters"


@dataclass
class ReferenceTable:
    grid: Grid
    layout: Layout
    header: int  # its row number
    columns: list[ReferenceHeading]
    rows: list[Row] = field(default_factory=list)
    read: set[int] = field(default_factory=set)  # the columns that have been looked at

    @cached_property
    def positions(self) -> dict[str, int]:
        found: dict[str, int] = {}
        for position, column in enumerate(self.columns):
            if not column.key or found.setdefault(column.key, position) == position or column.key == "note":
                continue
            # A second way to name the compound, such as its IUPAC name, is passed over.
            if column.key not in ("component", "smiles") or column.label == self.columns[found[column.key]].label:
                problem = f"it repeats the column {self.columns[found[column.key]].label}. Remove one of them"
                raise self.grid.error(problem, self.header, column.label)
        return found

    @cached_property
    def entries(self) -> dict[str, list[tuple[int, str]]]:
        """The `# key: value` lines by key, each as its number and value."""
        found = defaultdict(list)
        for comment in self.grid.comments:
            if key_and_value := entry(comment.text):
                found[stated_key(comment.text)].append((comment.number, key_and_value[1]))
        return found

    @cached_property
    def file_name(self) -> str:
        return re.split(r"[/\\]", self.grid.file)[-1]

    def ignored(self) -> list[str]:
        unread = ((i, column) for i, column in enumerate(self.columns) if i not in self.read)
        filled = ((i, column) for i, column in unread if any(row.cells[i] for row in self.rows))
        return [column.label or column_letter(i) for i, column in filled if column.key != "note"]


class ReferenceRow:
    """A row whose cells are found by the keys of their columns."""

    def __init__(self, table: ReferenceTable, row: Row) -> None:
        self.table, self.number, self._row = table, row.number, row

    def __contains__(self, key: str) -> bool:
        return key in self.table.positions

    def column(self, key: str) -> ReferenceHeading:
        return self.table.columns[self.table.positions[key]] if key in self else ReferenceHeading(key, None)

    def cell(self, key: str) -> str:
        if (position := self.table.positions.get(key)) is None:
            return ""
        self.table.read.add(position)
        return "" if is_missing(text := self._row.cells[position]) else text

    def text(self, key: str) -> str:
        """A cell, or else the file's `# key: value` line."""
        return self.cell(key) or self.stated(key)

    def required(self, key: str, example: str) -> str:
        if text := self.text(key):
            return text
        remedy = "Fill the cell" if key in self else f"Add a column {key}, or a line such as '# {key}: {example}'"
        raise self.error(f"the {key.replace('_', ' ')} is not stated. {remedy}", key)

    def value(self, key: str) -> float | None:
        return self.value_at(self.table.positions[key]) if key in self else None

    def value_at(self, position: int) -> float | None:
        self.table.read.add(position)
        return self.table.grid.number(self._row, position, self.table.columns[position].label)

    def quantity(self, key: str, name: str = "", unit: str | None = None) -> float | None:
        """In SI; None for an empty cell. The constant's `name` and the `unit` default to the column's."""
        value = self.value(key)
        return None if value is None else self.in_si(value, key, name, unit)

    def in_si(self, value: float, key: str, name: str = "", unit: str | None = None) -> float:
        _, dimension, low, high, _ = CONSTANTS[name or key]
        unit = self.column(key).unit if unit is None else unit
        found = dimension.lookup(unit)
        if found is None:
            problem = f"the unit {unit!r} does not fit" if unit else "the unit is missing"
            place = "in the column unit" if key == "value" else "after a slash in the heading"
            remedy = f"Give {dimension.examples} {place}" if dimension.examples else "This number has none"
            raise self.error(f"{problem}. {remedy}", key)
        in_si = found.to_si(value)
        if not low <= in_si <= high:
            raise self.error(f"{f'{value:g} {unit}'.strip()} is not a possible value. Check it and its unit", key)
        return in_si

    def span(self, key: str) -> list[float]:
        """The two numbers of a cell such as "273 - 303"; none for an empty one."""
        if not (text := self.cell(key)):
            return []
        if not (match := _SPAN.fullmatch(text)):
            raise self.error(f"{text!r} is no range. Write it like 273 to 303, with the unit in the heading", key)
        grid, position = self.table.grid, self.table.positions[key]
        return [float(grid.exact(end, self._row, position, self.column(key).label) or 0) for end in match.groups()]

    def error(self, problem: str, key_or_label: str = "") -> FileError:
        return self.table.grid.error(problem, self.number, self.column(key_or_label).label or None)

    def stated(self, key: str) -> str:
        """The nearest `# key: value` line above the row, or else the first below it."""
        lines = self.table.entries.get(key, [(0, "")])
        return lines[max(bisect(lines, (self.number, "")) - 1, 0)][1]

    def remarks(self) -> list[str]:
        """The comments and titles above the row, the nearest first."""
        grid = self.table.grid
        titles = [(r.number, ", ".join(filter(None, r.cells))) for r in grid.rows[:_MAX_TITLE_ROWS]]
        lines = [(number, text) for number, text in titles if number < self.table.header]
        end = bisect(grid.comments, self.number, key=lambda comment: comment.number)
        lines += [(c.number, c.text) for c in grid.comments[max(end - _MAX_TITLE_ROWS, 0) : end]]
        return [text for _, text in sorted(lines, reverse=True)]

    def priority(self) -> int:
        text = self.stated("priority") or str(PRIORITY_LAB)
        if not re.fullmatch(r"[0-9]{1,4}", text):
            raise self.table.grid.error(f"the priority {text!r} is not a whole number from 0 to 9999. Correct it")
        return int(text)

    def source(self) -> Source:
        """The row's own, or else the file's, or else the file itself."""
        read = self.cell if self.cell("citation") or self.cell("doi") else self.text
        citation, doi, licence, authors, title, journal, year, volume, pages = (
            read(key) or None for key in SOURCE_FIELDS
        )
        if year and not re.fullmatch(r"[0-9]{4}", year):
            raise self.error(f"{year!r} is not a year. Write it with four digits", "year")
        citation = citation or (f"doi:{doi}" if doi else f"File {self.table.file_name}")
        return Source(citation, doi, licence, authors, title, journal, int(year) if year else None, volume, pages)


def stated_key(text: str) -> str:
    """The column that a `# key: value` line stands in for."""
    key, _ = entry(text) or ("", "")
    return "set" if key == "name" else headings.heading(key).key or key


def _columns(cells: Sequence[str], below: Sequence[str]) -> list[ReferenceHeading]:
    """A temperature above a range is the range of an equation."""
    return [
        ReferenceHeading(cell, "t_range", headings.splits(cell)[-1][1])
        if headings.is_temperature(cell) and _SPAN.fullmatch(under)
        else headings.heading(cell)
        for cell, under in zip(cells, below, strict=True)
    ]


def _layout(columns: Sequence[ReferenceHeading], stated: Collection[str]) -> Layout | None:
    """What a row is the header of, if anything. `stated` holds the keys of the file's `# key: value` lines."""
    cells = [column.label for column in columns]
    if any(map(headings.is_measured, cells)):
        return None
    keys = {column.key for column in columns if column.label}
    has_model = "model" in keys or "model" in stated
    has_pair = keys >= {"component1", "component2"} or keys >= {"cas1", "cas2"} or "components" in keys
    has_pair = has_pair or ("system" in keys and "component" not in keys)
    has_values = any(headings.indexed(cell) or headings.squashed(cell) in _BARE_PARAMETERS for cell in cells)
    if keys >= {"parameter", "value"} and (has_model or has_pair or not keys & {"component", "cas"}):
        return Layout.PARAMETERS
    if "group1" in keys and keys & {"group2", "n"}:
        return Layout.PARAMETERS if has_model else Layout.INTERACTIONS
    if (has_pair and (has_model or has_values)) or (has_model and "component1" in keys):
        return Layout.PARAMETERS
    if "component" not in keys and "group" in keys and keys & {"r", "energy", "molar_volume"}:
        return Layout.GROUPS
    about = keys & {*PROPERTIES, *IDENTIFIERS, *SCHEMES, *PARENTS, "groups", "r", "q"}
    together = any(keys >= pair for pair in ({"a", "b"}, {"group", "count"}, {"parameter", "value"}))
    named = keys & {"component", "cas", "inchikey"}
    if any(headings.is_temperature(column.label) for column in columns if not column.key):
        return None
    if keys >= {"a", "b", "c"} and (
        "equation" in stated or keys & {"equation", "formula", "t_min", "t_max", "t_range"}
    ):
        return Layout.COMPONENTS
    if named and (together or (about and len(about | named) > 1)):
        return Layout.COMPONENTS
    return Layout.PARAMETERS if has_model and "component" in keys and None in keys else None


def recognises(grid: Grid) -> bool:
    """Whether it holds reference data rather than measurements."""
    texts = (row.cells for row in grid.rows if not any(map(is_number, row.cells)))
    measured = (sum(headings.is_measured(c) or headings.is_temperature(c) for c in cells) for cells in texts)
    return next(tables(grid), None) is not None and all(count < 2 for count in measured)


def _is_subheading(table: ReferenceTable, row: Row) -> bool:
    """Above the first values, with no name where the table's subject belongs and no number but the unit 1."""
    named = any(c.key in _SUBJECTS and not is_missing(row.cells[i]) for i, c in enumerate(table.columns))
    numbers = any(is_number(cell) and cell != "1" for cell in row.cells)
    return not table.rows and row.number <= table.header + 2 and not named and not numbers


def _under(column: ReferenceHeading, text: str, is_last: bool) -> ReferenceHeading:
    """With a unit from the row below. Of two such rows, the first has symbols."""
    if not text.strip("-[]()1") or is_missing(text):
        return column
    if not is_last:
        return column if column.key else column._replace(key=headings.heading(text).key)
    found = headings.heading(f"{column.label}/{text}")
    return found if found.key or column.key not in CONSTANTS else found._replace(key=column.key, unit=text)


def tables(grid: Grid) -> Iterator[ReferenceTable]:
    """Nothing for a file whose first table is not a reference table."""
    table, stated = None, {stated_key(comment.text) for comment in grid.comments}
    grid = unfolded(grid)
    for index, (row, below) in enumerate(zip(grid.rows, grid.rows[1:] + grid.rows[-1:], strict=True)):
        columns = [] if any(map(is_number, row.cells)) else _columns(row.cells, below.cells)
        if table and _is_subheading(table, row):
            is_last = below is row or not _is_subheading(table, below)
            table.columns = [_under(*pair, is_last) for pair in zip(table.columns, row.cells, strict=True)]
        elif layout := _layout(columns, stated):
            if table:
                yield table
            table = ReferenceTable(grid, layout, row.number, columns)
        elif table:
            table.rows.append(row)
        elif index >= _MAX_TITLE_ROWS or sum(map(is_number, row.cells)) > 1:
            return
    if table:
        yield table
