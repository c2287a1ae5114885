"""Citations, stored once each."""

from collections.abc import Iterable
from dataclasses import astuple, fields
from functools import lru_cache
from typing import Any

from sqlalchemy import Connection, select

from phasedb.db.bulk import insert_row, look_up, select_in
from phasedb.db.schema.reference import sources
from phasedb.hashing import digest
from phasedb.records import Source


@lru_cache(maxsize=1024)
def source_hash(source: Source) -> str:
    return digest(*astuple(source))


class SourceIds(dict[Source, int]):
    """The id of each source, which is stored when it is first asked for. Good for one transaction."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection

    def __missing__(self, source: Source) -> int:
        hashed = source_hash(source)
        stored = look_up(self.connection, "SELECT id FROM sources WHERE hash = ?", hashed)
        self[source] = stored[0][0] if stored else insert_row(self.connection, sources, hashed, *astuple(source))
        return self[source]


def read_sources(connection: Connection, values: Iterable[Any], by: str = "id") -> dict[int, Source]:
    """By id, those whose column `by` has one of the values."""
    query = select(sources.c.id, *(sources.c[field.name] for field in fields(Source))).order_by(sources.c.id)
    return {row[0]: Source(*row[1:]) for row in select_in(connection, query, sources.c[by], values)}
