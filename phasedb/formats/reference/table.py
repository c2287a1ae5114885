"""A reference file as one or more tables, each under a header row of its own."""

from __future__ import annotations

import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property

from phasedb.errors import FileError
from phasedb.formats.grid import Grid, Row, column_letter
from phasedb.formats.grid.cells import entry
from phasedb.formats.grid.numbers import is_missing, is_number
from phasedb.formats.reference import headings
from phasedb.formats.reference.headings import IDENTIFIERS, SCHEMES, SOURCE_FIELDS, Heading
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
class Table:
    grid: Grid
    layout: Layout
    header: int  # its row number
    columns: list[Heading]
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

    def __contains__(self, key: str) -> bool:
        return key in self.positions

    def position(self, key: str) -> int:
        self.read.add(self.positions[key])
        return self.positions[key]

    def unit(self, key: str) -> str:
        return self.columns[self.positions[key]].unit if key in self else ""

    def cell(self, row: Row, key: str) -> str:
        text = row.cells[self.position(key)] if key in self else ""
        return "" if is_missing(text) else text

    def text(self, row: Row, key: str) -> str:
        """A cell, or else the file's `# key: value` line."""
        return self.cell(row, key) or self.stated(row, key)

    def required(self, row: Row, key: str, example: str) -> str:
        if text := self.text(row, key):
            return text
        remedy = "Fill the cell" if key in self else f"Add a column {key}, or a line such as '# {key}: {example}'"
        raise self.error(f"the {key.replace('_', ' ')} is not stated. {remedy}", row, key)

    def number(self, row: Row, key: str) -> float | None:
        return self.grid.number(row, self.position(key), self.label(key)) if key in self else None

    def label(self, key: str) -> str:
        return self.columns[self.positions[key]].label if key in self else key

    def error(self, problem: str, row: Row, key: str) -> FileError:
        return self.grid.error(problem, row.number, self.label(key))

    @cached_property
    def _entries(self) -> dict[str, list[tuple[int, str]]]:
        found = defaultdict(list)
        for comment in self.grid.comments:
            if key_and_value := entry(comment.text):
                found[stated_key(comment.text)].append((comment.number, key_and_value[1]))
        return found

    def stated(self, row: Row, key: str) -> str:
        """The nearest `# key: value` line above the row, or else the first below it."""
        lines = self._entries.get(key, [(0, "")])
        return lines[max(bisect(lines, (row.number, "")) - 1, 0)][1]

    def remarks(self, row: Row) -> list[str]:
        """The comments and titles above the row, the nearest first."""
        titles = [(r.number, ", ".join(filter(None, r.cells))) for r in self.grid.rows[:_MAX_TITLE_ROWS]]
        lines = [(number, text) for number, text in titles if number < self.header]
        end = bisect(self.grid.comments, row.number, key=lambda comment: comment.number)
        lines += [(c.number, c.text) for c in self.grid.comments[max(end - _MAX_TITLE_ROWS, 0) : end]]
        return [text for _, text in sorted(lines, reverse=True)]

    @cached_property
    def file_name(self) -> str:
        return re.split(r"[/\\]", self.grid.file)[-1]

    def priority(self, row: Row) -> int:
        text = self.stated(row, "priority") or str(PRIORITY_LAB)
        if not re.fullmatch(r"[0-9]{1,4}", text):
            raise self.grid.error(f"the priority {text!r} is not a whole number from 0 to 9999. Correct it")
        return int(text)

    def source(self, row: Row) -> Source:
        """The row's own, or else the file's, or else the file itself."""
        read = self.cell if self.cell(row, "citation") or self.cell(row, "doi") else self.text
        citation, doi, licence, authors, title, journal, year, volume, pages = (
            read(row, key) or None for key in SOURCE_FIELDS
        )
        if year and not re.fullmatch(r"[0-9]{4}", year):
            raise self.error(f"{year!r} is not a year. Write it with four digits", row, "year")
        citation = citation or (f"doi:{doi}" if doi else f"File {self.file_name}")
        return Source(citation, doi, licence, authors, title, journal, int(year) if year else None, volume, pages)

    def ignored(self) -> Iterator[str]:
        for position, column in enumerate(self.columns):
            if (
                position not in self.read
                and column.key != "note"
                and any(row.cells[position] for row in self.rows)
            ):
                yield column.label or column_letter(position)


def stated_key(text: str) -> str:
    """The column that a `# key: value` line stands in for."""
    key, _ = entry(text) or ("", "")
    return "set" if key == "name" else headings.heading(key).key or key


def _layout(cells: Sequence[str], meta: Mapping[str, str]) -> Layout | None:
    """What a row is the header of, if anything."""
    if any(map(is_number, cells)) or any(map(headings.is_measured, cells)):
        return None
    keys = {headings.heading(cell).key for cell in cells if cell}
    has_model = "model" in keys or "model" in meta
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


def heads_measurements(row: Row) -> bool:
    cells = () if any(map(is_number, row.cells)) else row.cells
    return sum(headings.is_measured(cell) or headings.is_temperature(cell) for cell in cells) > 1


def _is_unit_row(table: Table, row: Row) -> bool:
    """Directly under the header, with no name where the table's subject belongs and no number anywhere."""
    subjects = ("component", "component1", "components", "cas", "cas1", "group", "group1", "parameter")
    named = any(column.key in subjects and not is_missing(row.cells[i]) for i, column in enumerate(table.columns))
    return row.number == table.header + 1 and not named and not any(map(is_number, row.cells))


def tables(grid: Grid) -> Iterator[Table]:
    """Nothing for a file whose first table is not a reference table."""
    table = None
    for index, row in enumerate(grid.rows):
        if layout := _layout(row.cells, grid.meta):
            if table:
                yield table
            table = Table(grid, layout, row.number, list(map(headings.heading, row.cells)))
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
