"""What the parts of `Database` share."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TypeAlias

from phasedb.db.engine import Store
from phasedb.db.query import Rows
from phasedb.errors import PhaseDBError, PhaseDBWarning
from phasedb.names import split

PathLike: TypeAlias = str | os.PathLike[str]
Names: TypeAlias = str | Sequence[str]
Overrides: TypeAlias = Mapping[str, float | str]


class Connected:
    """Each topic's methods are a class of their own. They import their layers late, to keep start-up short."""

    _store: Store


def names(given: Names | None) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else tuple(given or ())


def set_names(params: Names | None) -> tuple[str, ...]:
    return split(",".join(names(params)))


def settings(overrides: Overrides | None) -> tuple[tuple[str, str], ...]:
    """In a form that is the same for `b12=1` and 1.0, and whatever their order."""

    def text(value: float | str) -> str:
        try:
            return repr(float(value))
        except (TypeError, ValueError):
            return str(value).strip()

    return tuple(sorted((key.strip(), text(value)) for key, value in (overrides or {}).items()))


def warn(messages: Iterable[str]) -> None:
    for message in dict.fromkeys(messages):
        warnings.warn(message, PhaseDBWarning, stacklevel=3)


def write_file(path: PathLike, data: bytes) -> Path:
    """Whole or not at all, so that a full disk does not spoil an earlier file."""
    target = Path(path)
    partial = target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(data)
        partial.replace(target)
    except OSError as error:
        if partial.exists():
            partial.unlink()
        raise PhaseDBError(f"{target} cannot be written: {error.strerror}") from None
    return target


def write_rows(path: PathLike, rows: Rows) -> Path:
    """In the format that the extension names."""
    from phasedb.formats.rows import Format, render, workbook

    formats: dict[str, Format] = {".csv": "csv", ".json": "json", ".md": "markdown", ".tex": "latex"}
    suffix = Path(path).suffix.lower()
    if suffix == ".xlsx":
        return write_file(path, workbook({"rows": rows}))
    if suffix not in formats:
        raise PhaseDBError(f"{path}: the file's extension gives its format: {', '.join(formats)} or .xlsx")
    return write_file(path, render(*rows, formats[suffix]).encode())
