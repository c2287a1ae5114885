"""A table as the eye gets it: the columns worth showing, in words and with sensible digits."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from markupsafe import Markup

from phasedb.kinds import KINDS
from phasedb.quantities import BY_COLUMN
from phasedb.reports import headings
from phasedb.reports.document import Reference, Row, Table, cited

# A column that names something, the column that holds its id, and where its page is.
LINKS = {
    "component": ("component_id", "components"),
    "system": ("mixture_id", "mixtures"),
    "dataset": ("dataset_id", "datasets"),
    "other_dataset": ("other_dataset_id", "datasets"),
    "job_id": ("job_id", "jobs"),
    "fit_job_id": ("fit_job_id", "jobs"),
}
_UNSEEN = {"doi", "licence"} | {key for column, (key, _) in LINKS.items() if key != column}
_FLAGS = {"stale", "excluded", "extrapolated"}  # said only where they hold
_ALARMS = {"failed", "disagrees", "defect"}
_DIGITS = dict.fromkeys(("aad", "rmsd", "bias", "max_abs", "difference", "threshold", "cost", "correlation"), 3)
_DIGITS |= {"mean_aad": 3, "median_aad": 3, "score": 3, "quality": 2, "std_error": 2}
_DIGITS |= dict.fromkeys(("median", "p90", "other_median", "other_p90"), 3)
_DIGITS |= dict.fromkeys(("calculated", "expected", "ci_low", "ci_high"), 5)
_MEASURED_DIGITS = 7


class Cell(NamedTuple):
    value: Any  # a number keeps all its digits
    text: str
    padding: str = ""  # as wide as what it lacks to line up on the decimal point
    link: str | None = None
    alarm: bool = False


class ShownColumn(NamedTuple):
    name: str
    heading: Markup
    numeric: bool
    cells: list[Cell]


def significant(value: float, digits: int) -> str:
    """With its trailing zeros, and without an exponent unless it is very small or large."""
    if not value or not math.isfinite(value):
        return f"{value:g}"
    scientific = f"{value:.{digits - 1}e}"
    exponent = int(scientific.partition("e")[2])
    return f"{value:.{max(0, digits - 1 - exponent)}f}" if -6 < exponent < 7 else scientific


def _to_its_error(value: float, error: float) -> str:
    """To the second digit of the standard error, and to four digits at least."""
    size, uncertain = (int(f"{number:.1e}".partition("e")[2]) for number in (value, error))
    return significant(value, min(max(4, size - uncertain + 2), 10))


def _number(column: str, value: float, row: Row) -> str:
    if (
        column in ("value", "ci_low", "ci_high")
        and row.get("std_error")
        and math.isfinite(value * row["std_error"])
    ):
        return _to_its_error(value, row["std_error"])
    if digits := 3 if column.endswith("_pct") else _DIGITS.get(column):
        return significant(value, digits)
    return f"{value:.{_MEASURED_DIGITS}g}"


def _in_words(column: str, value: Any, row: Row) -> Any:
    if column in _FLAGS and not isinstance(value, str):
        return column if value else None
    if value is None:
        return None
    match column:
        case "converged" | "counted":
            return "yes" if value else "no"
        case "quantity" if value in BY_COLUMN:
            symbol = headings.symbol(value, row.get("position"), row.get("liquid"))
            return Markup(headings.with_unit(symbol, BY_COLUMN[value].shown_unit))
        case "kind" if value in KINDS:
            return KINDS[value].label
        case "status":
            return value.replace("_", " ")
        case "property":
            return headings.constant(value)
        case "created_at":
            return value[:16].replace("T", " ")
    return value


def cell(column: str, row: Row, numbers: Mapping[Reference, int]) -> Cell:
    """`numbers` are those of the document's references."""
    if column == "source" and (reference := cited(row)):
        return Cell(f"[{numbers[reference]}]", f"[{numbers[reference]}]", link=f"#source-{numbers[reference]}")
    value = _in_words(column, row[column], row)
    if isinstance(value, float):
        return Cell(value, _number(column, value, row))
    key, collection = LINKS.get(column, ("", ""))
    link = f"{collection}/{row[key]}" if row.get(key) else None
    alarm = column in _FLAGS or (column == "status" and value in _ALARMS) or (column, value) == ("converged", "no")
    if isinstance(value, int):
        text = str(value) if column.endswith("_id") else f"{value:,}"
        return Cell(value, text, link=link, alarm=column == "n_failed" and value > 0)
    return Cell(value, value or "", link=link, alarm=alarm)


def _lined_up(cells: list[Cell]) -> list[Cell]:
    tails = ["" if "e" in each.text else "".join(each.text.partition(".")[1:]) for each in cells]
    longest = "." + "0" * (max(map(len, tails)) - 1) if any(tails) else ""
    return [
        each._replace(padding=longest[len(tail) :]) if each.text and "e" not in each.text else each
        for each, tail in zip(cells, tails, strict=True)
    ]


def shown(row: Row) -> list[str]:
    return [column for column in row if column not in _UNSEEN]


def columns(table: Table, numbers: Mapping[Reference, int]) -> list[ShownColumn]:
    """Those that hold something."""
    found = []
    for name in shown(table.rows[0]) if table.rows else ():
        cells = [] if name in table.hidden else [cell(name, row, numbers) for row in table.rows]
        if any(each.text for each in cells):
            numeric = not any(isinstance(each.value, str) for each in cells)
            heading = Markup(table.headings.get(name) or headings.heading(name, table.unit))
            found.append(ShownColumn(name, heading, numeric, _lined_up(cells) if numeric else cells))
    return found
