"""Rows of values as CSV, JSON, Markdown, LaTeX or a workbook. Text is never left to become a formula."""

import csv
import io
import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, time
from decimal import Decimal
from itertools import count
from typing import Any, Literal

from phasedb.errors import PhaseDBError

Format = Literal["csv", "json", "markdown", "latex"]
Rows = Iterable[Sequence[Any]]
_Value = str | int | float | bool | None

_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_MARKDOWN = re.compile(r"[\\|*`<>\[\]&~]|(?<![^\W_])_|_(?![^\W_])")
_LATEX = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "[": "{[}", "*": "{*}"}
)
_SHEET_ROWS, _SHEET_NAME, _CELL_TEXT = 1_048_576, 31, 32_767  # Excel's limits


def render(columns: Sequence[str], rows: Rows, format: Format) -> str:
    """The whole text, with a final line break. CSV and JSON keep every digit; the other two show six."""
    renderers = {"csv": _csv, "json": _json, "markdown": _markdown, "latex": _latex}
    return renderers[format](columns, [[_plain(value) for value in row] for row in rows])


def escaped(text: str, format: Literal["markdown", "latex"]) -> str:
    """On one line, and with nothing in it that would be taken for markup."""
    line = " ".join(text.split())
    return _MARKDOWN.sub(r"\\\g<0>", line) if format == "markdown" else line.translate(_LATEX)


def workbook(sheets: Mapping[str, tuple[Sequence[str], Rows]]) -> bytes:
    """An xlsx file with a sheet for each entry: its column names, then its rows."""
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    for name, (columns, rows) in (sheets or {"": ((), ())}).items():
        sheet = book.create_sheet(_sheet_name(name, book.sheetnames))
        for number, row in enumerate([columns, *rows], start=1):
            if number > _SHEET_ROWS:
                raise PhaseDBError(f"a sheet holds at most {_SHEET_ROWS:,} rows. Write CSV instead")
            for position, value in enumerate(map(_plain, row), start=1):
                if value is not None:
                    _fill(sheet.cell(number, position), value)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _plain(value: Any) -> _Value:
    if isinstance(value, date | time):
        return value.isoformat() if value == value else None  # pandas' NaT is a date
    if hasattr(value, "tolist") and not isinstance(value, memoryview):
        return _plain(value.tolist())
    if isinstance(value, Decimal):
        value = int(value) if value.as_tuple().exponent == 0 else float(value)
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, bytes | memoryview):
        return value.hex()
    if isinstance(value, dict | list):
        return json.dumps(value, ensure_ascii=False, default=str)
    return value if value is None or isinstance(value, str | int) else str(value)


def _guarded(value: _Value) -> _Value:
    return "'" + value if isinstance(value, str) and _FORMULA.match(value) else value


def _csv(columns: Sequence[str], rows: Sequence[Sequence[_Value]]) -> str:
    lines = []
    for row in [columns, *rows]:
        stream = io.StringIO()
        csv.writer(stream).writerow(map(_guarded, row))  # with its own line ends it quotes both CR and LF
        lines.append(stream.getvalue().removesuffix("\r\n") + "\n")
    return "".join(lines)


def _json(columns: Sequence[str], rows: Sequence[Sequence[_Value]]) -> str:
    keys: list[str] = []
    for column in columns:  # a query may repeat a name, which an object cannot
        numbered = (f"{column}_{n}" if n > 1 else column for n in count(1))
        keys.append(next(key for key in numbered if key not in keys))
    objects = (json.dumps(dict(zip(keys, row, strict=True)), ensure_ascii=False) for row in rows)
    return "[\n" + ",\n".join(objects) + "\n]\n" if rows else "[]\n"


def _shown(value: _Value) -> str:
    return "" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)


def _are_numbers(columns: Sequence[str], rows: Sequence[Sequence[_Value]]) -> list[bool]:
    return [not any(isinstance(row[i], str) for row in rows) for i in range(len(columns))]


def _markdown(columns: Sequence[str], rows: Sequence[Sequence[_Value]]) -> str:
    lines = [[escaped(_shown(value), "markdown") for value in row] for row in [columns, *rows]]
    lines.insert(1, ["---:" if right else "---" for right in _are_numbers(columns, rows)])
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def _latex(columns: Sequence[str], rows: Sequence[Sequence[_Value]]) -> str:
    head, *body = (" & ".join(escaped(_shown(v), "latex") for v in row) + r" \\" for row in [columns, *rows])
    alignment = "".join("r" if right else "l" for right in _are_numbers(columns, rows))
    lines = [rf"\begin{{tabular}}{{{alignment}}}", r"\hline", head, r"\hline", *body, r"\hline", r"\end{tabular}"]
    return "\n".join(lines) + "\n"


def _sheet_name(name: str, others: Sequence[str]) -> str:
    stem, taken = re.sub(r"[\\/*?:\[\]\x00-\x1f']", "_", name) or "Sheet", set(map(str.lower, others))
    titles = (f"{stem[: _SHEET_NAME - len(str(n)) - 1]}~{n}" if n > 1 else stem[:_SHEET_NAME] for n in count(1))
    return next(title for title in titles if title.lower() not in taken)


def _fill(cell: Any, value: str | int | float) -> None:
    if isinstance(value, str):
        if len(value) > _CELL_TEXT:
            raise PhaseDBError(f"a cell holds at most {_CELL_TEXT:,} characters. Write CSV instead")
        cell.value = re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", " ", value)
        cell.data_type = "s"
        if _FORMULA.match(value):
            cell.quotePrefix = True  # so that it stays text when the cell is edited
    elif isinstance(value, float):
        cell.value = repr(value)  # openpyxl itself would round to 16 digits
        cell.data_type = "n"
    else:
        cell.value = value
