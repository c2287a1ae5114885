"""Tables with a quantity in each row and a point in each column, as textbooks print them."""

from dataclasses import dataclass, fields, replace

from phasedb.errors import FileError
from phasedb.formats.grid import Grid, Row, column_letter
from phasedb.formats.tables.header_rows import count_numbers, quantities

_MOST_ROWS = 30


@dataclass(frozen=True)
class _Turned(Grid):
    """Its refusals name the row and the column of the file."""

    originals: tuple[Row, ...] = ()  # the file's rows that became columns

    def error(self, problem: str, row: int | None = None, column: str | None = None) -> FileError:
        first = self.originals[0].number
        if row is None or row < first:
            return super().error(problem, row, column)
        number = next((line.number for line in self.originals if line.cells[0] == column), first)
        return super().error(problem, number, column_letter(row - first))


def upright(grid: Grid) -> Grid:
    """The grid as it is, or turned so that its quantities are columns."""
    if len(grid.rows) > _MOST_ROWS:
        return grid
    titles = [row for row in grid.rows if not count_numbers(row.cells[1:])]
    body = [row for row in grid.rows if row not in titles]
    labels = [row.cells[0] for row in body]
    if len(body) < 2 or any(row.number > body[0].number for row in titles):
        return grid
    if count_numbers(labels) or len(quantities(labels)) < 2 or any(count_numbers(row.cells) < 2 for row in body):
        return grid
    if any(len(quantities(row.cells)) > 1 for row in titles) or any(
        c.number > body[0].number for c in grid.comments
    ):
        return grid
    columns = zip(*(row.cells for row in body), strict=True)
    rows = [Row(row.number, (" ".join(row.cells).strip(), *[""] * (len(body) - 1)), 1) for row in titles]
    rows += [Row(number, cells, len(body)) for number, cells in enumerate(columns, body[0].number) if any(cells)]
    note = f"the table is read turned: its column A counts as row {body[0].number}, B as the next, and so on"
    turned = _Turned(**{field.name: getattr(grid, field.name) for field in fields(grid)})
    return replace(turned, rows=tuple(rows), warnings=(*grid.warnings, note), originals=tuple(body))
