"""Rows go to standard output; notes, warnings and progress to standard error."""

import re
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, cast

from phasedb.cli.options import Format

QUIET_S = 1.0  # work that is done by then shows no progress
MOST_NOTES = 20

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def _harmless(text: str) -> str:
    """Users' text must not steer the terminal."""
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], text)


def note(text: str) -> None:
    print(_harmless(text), file=sys.stderr)


def notes(lines: Sequence[str], rest: str) -> None:
    """The first few, and where the rest are."""
    for line in lines[:MOST_NOTES]:
        note(line)
    if len(lines) > MOST_NOTES:
        note(f"... and {len(lines) - MOST_NOTES:,} more: {rest}")


def _cell(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bytes):
        return value.hex()
    return f"{value:.6g}" if isinstance(value, float) else _harmless(" ".join(str(value).split()))


def _table(columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    """Never wrapped or cut, so that it can be searched and pasted."""
    laid_out = []
    for i, name in enumerate(columns):
        cells = [_cell(name), *(_cell(row[i]) for row in rows)]
        width = max(map(len, cells))
        pad = str.ljust if any(isinstance(row[i], str) for row in rows) else str.rjust
        laid_out.append([pad(cell, width) for cell in (cells[0], "-" * width, *cells[1:])])
    return "".join("  ".join(line).rstrip() + "\n" for line in zip(*laid_out, strict=True))


def print_rows(
    table: tuple[Sequence[str], Sequence[Sequence[Any]]], format: Format, compact: bool = False
) -> None:
    """`compact` leaves empty columns out of a table for the eye. Other formats always have them all."""
    columns, rows = table
    if format is not Format.table:
        from phasedb.formats.rows import render

        sys.stdout.write(render(columns, rows, cast(Any, format.value)))
        return
    if compact and rows:
        kept = [i for i in range(len(columns)) if any(row[i] is not None for row in rows)]
        columns, rows = [columns[i] for i in kept], [[row[i] for i in kept] for row in rows]
    sys.stdout.write(_table(columns, rows))


@contextmanager
def progress_bar(what: str) -> Iterator[Callable[[float], None]]:
    """A bar on a terminal; in a log, a line for every tenth."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import Progress

        with Progress(console=Console(stderr=True), transient=True) as bar:
            task = bar.add_task(what, total=1)
            yield lambda done: bar.update(task, completed=done)
        return
    start, shown = time.monotonic(), 0

    def log(done: float) -> None:
        nonlocal shown
        if int(10 * done) > shown and time.monotonic() - start > QUIET_S:
            shown = int(10 * done)
            note(f"{what} [{'#' * shown:<10}] {done:.0%}")

    yield log
