"""A reference file as one or more tables, each under a header row of its own."""

from __future__ import annotations

import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property

from phasedb.errors import FileError
from phasedb.formats.grid import Grid, Row, column_letter, entry, is_missing, is_number
from phasedb.formats.reference import headings
from phasedb.formats.reference.headings import IDENTIFIERS, SCHEMES, SOURCE_FIELDS, ReferenceHeading
from phasedb.models.pure.constants import PROPERTIES
from phasedb.records import PRIORITY_LAB, Source

_MAX_TITLE_ROWS = 20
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
            if column.key and found.setdefault(column.key, position) != position and column.key != "note":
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


def _layout(cells: Sequence[str], states_model: bool) -> Layout | None:
    """What a row is the header of, if anything."""
    if any(map(is_number, cells)) or any(map(headings.is_measured, cells)):
        return None
    keys = {headings.heading(cell).key for cell in cells if cell}
    has_model = "model" in keys or states_model
    has_pair = keys >= {"component1", "component2"} or keys >= {"cas1", "cas2"} or "components" in keys
    has_values = any(headings.indexed(cell) or headings.squashed(cell) in _BARE_PARAMETERS for cell in cells)
    if keys >= {"parameter", "value"} and (has_model or has_pair or not keys & {"component", "cas"}):
        return Layout.PARAMETERS
    if "group1" in keys and keys & {"group2", "n"}:
        return Layout.PARAMETERS if has_model else Layout.INTERACTIONS
    if (has_pair and (has_model or has_values)) or (has_model and "component1" in keys):
        return Layout.PARAMETERS
    if "component" not in keys and "group" in keys and keys & {"r", "energy", "molar_volume"}:
        return Layout.GROUPS
    about = keys & {*PROPERTIES, *IDENTIFIERS, *SCHEMES, "groups", "r", "q"}
    together = any(keys >= pair for pair in ({"a", "b"}, {"group", "count"}, {"parameter", "value"}))
    named = keys & {"component", "cas", "inchikey"}
    if any(map(headings.is_temperature, cells)):
        return None
    if named and (together or (about and len(about | named) > 1)):
        return Layout.COMPONENTS
    return Layout.PARAMETERS if has_model and "component" in keys and None in keys else None


def recognises(grid: Grid) -> bool:
    """Whether it holds reference data rather than measurements."""
    texts = (row.cells for row in grid.rows if not any(map(is_number, row.cells)))
    measured = (sum(headings.is_measured(c) or headings.is_temperature(c) for c in cells) for cells in texts)
    return next(tables(grid), None) is not None and all(count < 2 for count in measured)


def _is_unit_row(table: ReferenceTable, row: Row) -> bool:
    """Directly under the header, with no name where the table's subject belongs and no number anywhere."""
    subjects = ("component", "component1", "components", "cas", "cas1", "group", "group1", "parameter")
    named = any(column.key in subjects and not is_missing(row.cells[i]) for i, column in enumerate(table.columns))
    return row.number == table.header + 1 and not named and not any(map(is_number, row.cells))


def tables(grid: Grid) -> Iterator[ReferenceTable]:
    """Nothing for a file whose first table is not a reference table."""
    table, states_model = None, any(stated_key(comment.text) == "model" for comment in grid.comments)
    for index, row in enumerate(grid.rows):
        if layout := _layout(row.cells, states_model):
            if table:
                yield table
            table = ReferenceTable(grid, layout, row.number, list(map(headings.heading, row.cells)))
        elif table is None:
            if index >= _MAX_TITLE_ROWS or sum(map(is_number, row.cells)) > 1:
                return
        elif _is_unit_row(table, row):
            pairs = zip(table.columns, row.cells, strict=True)
            table.columns = [
                headings.heading(f"{c.label}/{unit}") if unit.strip("-[]()") else c for c, unit in pairs
            ]
        else:
            table.rows.append(row)
    if table:
        yield table
