"""The column `excluded`: a reason, or a plain yes or no."""

from phasedb.formats.grid import is_missing

EXCLUDED = "excluded"
_NO = ("0", "0.0", "no", "n", "false", "f", "falsch")
_YES = "yes: "


def reason_in(cell: str) -> str | None:
    if is_missing(cell) or cell.casefold() in _NO:
        return None
    return cell.removeprefix(_YES)


def cell_for(reason: str) -> str:
    """On one line, and so that a reason such as "no" or "2" reads back as one."""
    line = " ".join(reason.split())
    return line if reason_in(line) == line and any(map(str.isalpha, line[:1])) else _YES + line
