"""Rows go to standard output; notes, warnings and progress to standard error."""

import re
import shutil
import sys
import textwrap
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from types import NoneType
from typing import Any, cast

from phasedb.cli.options import Format
from phasedb.cli.table import TextColumn, laid_out, span
from phasedb.errors import PhaseDBError
from phasedb.tabular import columnar, shown

QUIET_S = 1.0  # work that is done by then shows no progress
MOST_NOTES = 20
MOST_ALIKE, FIRST_ALIKE = 500, 5  # rows of one kind in a table of provenance
NARROWEST, USUAL_WIDTH = 20, 80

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


def _column(name: str, values: Sequence[Any]) -> TextColumn:
    cells = list(map(shown, values))
    if _CONTROL.search("".join(cells)):
        cells = list(map(_harmless, cells))
    return TextColumn(_harmless(shown(name)), cells, set(map(type, values)) <= {int, float, bool, NoneType})


def print_pieces(pieces: Iterable[str]) -> None:
    """Each at once, so that a reader need not wait, and a full disk is met before any note of success."""
    for piece in pieces:
        try:
            sys.stdout.write(piece)
            sys.stdout.flush()
        except BrokenPipeError:
            raise
        except OSError as error:
            raise PhaseDBError(f"the output cannot be written: {error.strerror}") from None


def _room() -> int:
    """0 in a pipe or a file, unless COLUMNS is set: a script needs every column, and a row on one line."""
    width = shutil.get_terminal_size((USUAL_WIDTH if sys.stdout.isatty() else 0, 0)).columns
    return width and max(NARROWEST, width)


def print_rows(
    table: tuple[Sequence[str], Sequence[Sequence[Any]]], format: Format, compact: bool = False, spare: str = ""
) -> None:
    """Only a table for the eye leaves columns out: empty ones if `compact`, and `spare` ones for want of room."""
    names, rows = table
    if format is not Format.table:
        from phasedb.formats.rows import pieces

        print_pieces(pieces(names, [rows], cast(Any, format.value)))
        return
    columns = [
        _column(name, values)
        for name, values in zip(*columnar(names, rows), strict=True)
        if not (compact and rows) or values.count(None) < len(rows)
    ]
    room = _room() or span(columns)
    text, remarks = laid_out(columns, room, spare)
    print_pieces([text])
    if remarks:
        note(textwrap.fill(". ".join([*remarks, "See --format csv or json"]), room, break_on_hyphens=False))


def print_abridged(table: tuple[Sequence[str], Sequence[Sequence[Any]]], format: Format, spare: str) -> None:
    """A trained model has thousands of rows that say the same `what`. The eye gets the first few."""
    names, rows = table
    counts = Counter(row[0] for row in rows if format is Format.table and names[0] == "what")
    many, seen, kept = {what: n for what, n in counts.items() if n > MOST_ALIKE}, Counter[str](), []
    for row in rows:
        seen[row[0]] += 1
        if row[0] not in many or seen[row[0]] <= FIRST_ALIKE:
            kept.append(row)
    print_rows((names, kept), format, compact=True, spare=spare)
    if many:
        listed = "; ".join(f"{what} ({n:,})" for what, n in many.items())
        note(f"Only the first {FIRST_ALIKE} rows are shown of: {listed}. --format csv or json gives them all")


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
