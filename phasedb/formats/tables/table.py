"""One table of a grid, and refusals that spell out the --columns which would settle them."""

from dataclasses import dataclass, field, replace
from math import inf
from statistics import median
from typing import NamedTuple, NoReturn

from phasedb.formats.grid import Grid, Row, column_letter, readings
from phasedb.formats.tables.facts import Fact
from phasedb.formats.tables.headings import UNITS, Heading
from phasedb.quantities import QUANTITIES
from phasedb.units import Unit

Columns = dict[int, Heading]  # by position from 0


class Header(NamedTuple):
    texts: tuple[str, ...] = ()  # one for each column, joined from the header's rows
    row: int | None = None
    width: int = 0  # the cells that the file itself has there


@dataclass
class LabTable:
    grid: Grid
    rows: list[Row]
    header: Header
    facts: dict[str, Fact] = field(default_factory=dict)
    title: str = ""  # words above the table that are not understood, and may name another mixture
    speaks_of_mass: bool = False
    warnings: list[str] = field(default_factory=list)

    def heading(self, column: int) -> str:
        return self.header.texts[column] if self.header.texts else ""

    def label(self, column: int) -> str:
        """The column as a message names it."""
        return self.heading(column) or column_letter(column)

    def width(self) -> int:
        filled = (i + 1 for row in self.rows for i, cell in enumerate(row.cells) if cell)
        return max(*filled, *(i + 1 for i, text in enumerate(self.header.texts) if text), 0)

    def sample(self, column: int) -> list[float]:
        """Some of the column's numbers, read roughly."""
        found = (readings(row.cells[column]) for row in self.rows[:200])
        return [float(min(values.values())) for values in found if values]

    def refuse(
        self, problem: str, columns: Columns, column: int | None = None, row: int | None = None
    ) -> NoReturn:
        remedy = f"Say what the columns hold; if this is right, give {self.suggestion(columns)}"
        label = None if column is None else self.label(column)
        raise self.grid.error(f"{problem}. {remedy}", row or self.header.row or self.rows[0].number, label)

    def suggestion(self, columns: Columns) -> str:
        """The option that spells these columns out, with the likeliest unit where there is none."""
        texts = ["-"] * max(self.width(), max(columns, default=0) + 1)
        for position, heading in sorted(columns.items(), key=lambda item: item[1].lacks_unit):
            if heading.doubt < 2:
                unit = self._likely_unit(position, heading.role) if heading.lacks_unit else heading.unit
                text = str(replace(heading, unit=unit))
                is_taken = any(other.partition("/")[0] == text.partition("/")[0] for other in texts)
                texts[position] = "-" if is_taken else text
        return f'--columns "{",".join(texts)}"'

    def _likely_unit(self, column: int, role: str) -> Unit | None:
        typical = median(self.sample(column) or [300.0])
        if role == "p":
            name = "Pa" if typical > 20_000 else "mmHg" if 740 < typical < 780 else "bar" if typical < 2 else "kPa"
            return UNITS[role](name)
        if role == "t":
            return UNITS[role]("K" if typical > 200 else "C")
        low, high = QUANTITIES[role].usual or (-inf, inf)
        offered = list(filter(None, map(UNITS[role], QUANTITIES[role].units)))
        return next((unit for unit in offered if low <= unit.to_si(typical) <= high), offered[0])
