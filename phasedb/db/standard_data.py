"""Whether a database has been given this release's standard data, and what a refusal says if not."""

from collections.abc import Iterable

from sqlalchemy import Connection

from phasedb._version import __version__
from phasedb.db import versions
from phasedb.db.bulk import look_up
from phasedb.errors import Gap
from phasedb.hashing import digest

COMMAND = "`phasedb upgrade --standard-data`"
ADVICE = f"This release's standard data may hold it, and {COMMAND} adds them"


def release_hash() -> str:
    """Under which `imports` records them."""
    return digest("standard data", __version__, versions.REVISIONS[-1])


def is_imported(connection: Connection, hashed: str) -> bool:
    return bool(look_up(connection, "SELECT id FROM imports WHERE hash = ? LIMIT 1", hashed))


def are_taken(connection: Connection) -> bool:
    return is_imported(connection, release_hash())


def may_fill(gaps: Iterable[Gap]) -> bool:
    """A pair that lacks parameters is nearly always one to fit."""
    return any(gap.what != "parameters" for gap in gaps)
