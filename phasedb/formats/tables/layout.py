"""Finds the tables of a grid: their titles, headers and rows."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate, groupby

from phasedb.formats.grid import Comment, Grid, Row, column_letter, is_number
from phasedb.formats.tables.facts import Fact, comment_facts, inherited, title_facts
from phasedb.formats.tables.headings import PHASES, SYMBOLS, Heading, parse_heading

_STARTS_AS_NUMBER = re.compile(r"[-+−±<>~]?\d+(?:[.,]\d+)?(?: ?(?:±|\+/?-|%|\(\d+\)|°?[A-Za-z]{1,4}$))")
_SUMMARY = re.compile(
    r"(?:total|sum|mean|average|avg|std\.?|aad|aard|rmsd?|summe|mittelwert)\b.{0,12}", re.IGNORECASE
)


@dataclass
class Table:
    grid: Grid
    rows: list[Row]
    header: tuple[str, ...] = ()  # a text for each column, joined from the header's rows
    header_row: int | None = None
    header_width: int = 0  # the cells that the file itself has there
    facts: dict[str, Fact] = field(default_factory=dict)
    title: str = ""
    warnings: list[str] = field(default_factory=list)

    def label(self, column: int) -> str:
        """The column as a message names it."""
        return (self.header[column] if column < len(self.header) else "") or column_letter(column)


def find_tables(grid: Grid, is_header_given: bool) -> list[Table]:
    """A run of rows with numbers is a table. It keeps the header of the one before unless it has its own."""
    lines: list[Row | Comment] = sorted([*grid.rows, *grid.comments], key=lambda line: line.number)
    start = _start(grid)
    tables: list[Table] = []
    above: list[Row | Comment] = []
    is_foreign = False
    for is_data, run in groupby(
        lines, lambda line: isinstance(line, Row) and line.number >= start and _is_data(line)
    ):
        if not is_data:
            above = list(run)
            continue
        rows = [row for row in run if isinstance(row, Row)]
        table = _table(grid, above, rows, tables[-1] if tables else None)
        has_header = table.header_row is not None and table.header_row > (
            tables[-1].rows[-1].number if tables else 0
        )
        if tables and not is_header_given:
            is_foreign = not has_header and (is_foreign or _starts_another_table(above, tables[-1]))
        if is_foreign:
            tables[-1].warnings.append(
                f"rows {above[0].number} to {rows[-1].number} are ignored: no header of theirs is known"
            )
        elif tables and (table.header, table.facts, table.title) == (
            tables[-1].header,
            inherited(tables[-1].facts, {}),
            "",
        ):
            tables[-1].rows += rows  # only a comment or the header of a new page came between
            tables[-1].warnings += table.warnings
        else:
            tables.append(table)
        above = []
    if tables:
        _read_footer(tables[-1], above)
    return tables


def _count_numbers(cells: Sequence[str]) -> int:
    return sum(is_number(cell) or bool(_STARTS_AS_NUMBER.match(cell)) for cell in cells if cell)


def _quantities(cells: Sequence[str]) -> list[Heading]:
    headings = (parse_heading(cell) for cell in cells if cell and not is_number(cell))
    return [h for h in headings if h and h.doubt < 2 and (h.role in SYMBOLS or h.role in PHASES)]


def _is_header(cells: Sequence[str]) -> bool:
    numbers = _count_numbers(cells)
    if 2 * numbers >= sum(map(bool, cells)) or any("=" in cell for cell in cells[:2]):
        return False
    found = _quantities(cells)
    is_sentence = sum(map(bool, cells)) == 1 and any(h.name for h in found)
    return len(found) > numbers and not is_sentence and (not numbers or sum(not h.doubt for h in found) > 1)


def _is_data(row: Row) -> bool:
    first = next(cell for cell in row.cells if cell)
    if is_number(first):
        return True
    if not _count_numbers(row.cells) or _is_header(row.cells) or _SUMMARY.fullmatch(first):
        return False
    return _count_numbers(row.cells) > 1 or not title_facts(row.cells, row.number)


def _start(grid: Grid) -> int:
    """Numbers above the first header (a date, a count of points) are no data. Nor is a lone one above a table."""
    rows = grid.rows[:100]
    for row in rows:
        if _is_header(row.cells) and len(_quantities(row.cells)) > 1:
            return row.number
    return next((row.number for row in rows if _count_numbers(row.cells) > 1), 0)


def _starts_another_table(above: Sequence[Row | Comment], previous: Table) -> bool:
    """An empty row and then several words side by side, such as A, B and C above some constants."""
    rows = [line for line in above if isinstance(line, Row)]
    is_apart = bool(rows) and rows[0].number > previous.rows[-1].number + 1
    return is_apart and any(sum(map(bool, r.cells)) > 1 and not title_facts(r.cells, r.number) for r in rows)


def _table(grid: Grid, above: Sequence[Row | Comment], rows: list[Row], previous: Table | None) -> Table:
    header = _header_lines(above, len(rows[0].cells), is_first=previous is None)
    table = Table(grid, rows)
    if header:
        table.header, table.header_row = _joined(header, len(rows[0].cells)), header[0].number
        table.header_width = max(line.written if isinstance(line, Row) else len(line.cells) for line in header)
    elif previous:
        table.header, table.header_row, table.header_width = (
            previous.header,
            previous.header_row,
            previous.header_width,
        )
    stated: dict[str, Fact] = {}
    for line in above:
        if isinstance(line, Comment):
            _add(stated, comment_facts(line.text, line.number), grid)
        elif line not in header:
            _read_title(table, line, stated, is_inside=previous is not None and not header)
    table.facts = inherited(previous.facts, stated) if previous else stated
    return table


def _add(facts: dict[str, Fact], more: dict[str, Fact], grid: Grid) -> None:
    for key, fact in more.items():
        known = facts.setdefault(key, fact)
        if known.in_title and not fact.in_title:
            facts[key] = fact
        elif key in ("components", "kind", "t", "p") and known.value != fact.value and not fact.in_title:
            raise grid.error(f"this line contradicts row {known.row}. Delete one of the two", fact.row)


def _read_title(table: Table, row: Row, stated: dict[str, Fact], is_inside: bool) -> None:
    facts = title_facts(row.cells, row.number)
    filled = [cell for cell in row.cells if cell]
    _add(stated, facts, table.grid)
    if not facts and (_count_numbers(filled) or _SUMMARY.fullmatch(filled[0])):
        table.warnings.append(f"row {row.number} is ignored: {' '.join(filled)[:60]!r}")
    elif is_inside and not facts and (len(filled) > 1 or filled[0] != next(filter(None, row.cells[:2]), None)):
        column = row.cells.index(filled[0])
        problem = f"{filled[0][:60]!r} is not a number. Correct the row, or start it with # to make it a comment"
        raise table.grid.error(problem, row.number, table.label(column))
    else:
        table.title = " ".join([table.title, *filled]).strip()


def _read_footer(table: Table, lines: Sequence[Row | Comment]) -> None:
    for line in lines:
        if isinstance(line, Comment):
            table.facts = comment_facts(line.text, line.number) | table.facts
        else:
            table.warnings.append(f"row {line.number} is ignored: {' '.join(filter(None, line.cells))[:60]!r}")


def _header_lines(above: Sequence[Row | Comment], width: int, is_first: bool) -> list[Row | Comment]:
    """The row that names most quantities, the units below it, and the groups above it where they add something."""
    rows = [line for line in above if isinstance(line, Row)][-12:]
    spread = [row for row in rows if any(row.cells[1:]) or width == 1]
    spread = [row for row in spread if len(_quantities(row.cells)) > 1 or not title_facts(row.cells, row.number)]
    named = [row for row in spread if _is_header(row.cells)]
    if not named:
        remarks = [line for line in above if isinstance(line, Comment) and not comment_facts(line.text, 0)]
        commented = [line for line in remarks if _is_header(line.cells) and len(line.cells) >= min(width, 2)]
        if is_first or any(len(_quantities(line.cells)) > 1 for line in commented):
            return [*commented[-1:]] or [row for row in spread[-1:] if not _count_numbers(row.cells)]
        return []
    main = max(reversed(named), key=lambda row: _score(row.cells))
    header = [row for row in spread[spread.index(main) :] if row is main or _count_numbers(row.cells) == 0][:3]
    for row in reversed(rows[: rows.index(main)]):
        more = [row, *header]
        if row not in spread or _score(_joined(more, width)) <= _score(_joined(header, width)):
            break
        header = more
    return [*header]


def _score(cells: Sequence[str]) -> float:
    found = _quantities(cells)
    distinct = {(h.role, h.index, h.name * (h.role in PHASES), h.rich_in, h.uncertainty) for h in found}
    details = sum(
        (h.unit is not None) + bool(h.unit and h.unit.name) + (h.basis is not None) - h.doubt for h in found
    )
    return len(distinct) + 0.1 * details


def _joined(lines: Sequence[Row | Comment], width: int) -> tuple[str, ...]:
    """A heading such as "Organic phase" reaches over the empty cells to its right, as a merged cell does."""
    layers = [(*line.cells, *[""] * width)[:width] for line in lines]
    texts = []
    spread = [list(accumulate(layer, lambda left, cell: cell or left)) for layer in layers]
    for column in range(width):
        parts: list[str] = []
        for layer, reaching in zip(reversed(layers), reversed(spread), strict=True):
            below = parse_heading(" ".join(parts))
            needs_group = bool(parts) and not (below and below.role in SYMBOLS)
            parts.insert(
                0, reaching[column] if needs_group and not _is_scalar(reaching[column]) else layer[column]
            )
            parts = [part for part in parts if part]
        texts.append(" ".join(parts))
    return tuple(texts)


def _is_scalar(text: str) -> bool:
    return any(heading.role in SYMBOLS for heading in _quantities([text]))
