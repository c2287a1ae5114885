"""A user's own SQL, which the engine itself keeps from writing."""

from __future__ import annotations

import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from decimal import Decimal
from typing import TYPE_CHECKING, Any, NamedTuple

from sqlalchemy import Connection, Executable, text

from phasedb.db.engine import Store, connect_sqlite
from phasedb.errors import PhaseDBError

if TYPE_CHECKING:
    from pandas import DataFrame

Parameters = Sequence[Any] | Mapping[str, Any]

_READING_PRAGMAS = ("table_info", "table_xinfo", "table_list", "index_list", "index_info", "foreign_key_list")


class Rows(NamedTuple):
    """A table of plain values."""

    columns: tuple[str, ...]
    rows: list[tuple[Any, ...]]

    def frame(self) -> DataFrame:
        from pandas import DataFrame

        return DataFrame.from_records(self.rows, columns=list(self.columns))

    def dicts(self) -> list[dict[str, Any]]:
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]


def _plain(columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> Rows:
    """With PostgreSQL's values in the types that SQLite gives."""

    def plain(value: Any) -> Any:
        if isinstance(value, Decimal):
            return int(value) if value.as_tuple().exponent == 0 else float(value)
        return int(value) if isinstance(value, bool) else value

    return Rows(tuple(columns), [tuple(map(plain, row)) for row in rows])


def fetch(connection: Connection, query: str | Executable, **parameters: Any) -> Rows:
    """One of the project's own queries, with :named parameters."""
    result = connection.execute(text(query) if isinstance(query, str) else query, parameters)
    return _plain(list(result.keys()), result.all())


def _authorise(action: int, name: str | None, argument: str | None, *_: str | None) -> int:
    # A read-only connection may still attach or vacuum into other files, and pragmas could undo its settings.
    sets_pragma = action == sqlite3.SQLITE_PRAGMA and argument and (name or "").lower() not in _READING_PRAGMAS
    return sqlite3.SQLITE_DENY if sets_pragma or action == sqlite3.SQLITE_ATTACH else sqlite3.SQLITE_OK


@contextmanager
def _cursor(store: Store) -> Iterator[Any]:
    if store.path:
        with closing(connect_sqlite(store.path, read_only=True)) as connection:
            connection.execute("PRAGMA query_only = ON")
            connection.set_authorizer(_authorise)
            yield connection.cursor()
    else:
        # A server-side cursor takes one query and nothing else, so the read-only transaction cannot be left.
        with store.read() as transaction:
            driver: Any = transaction.connection.driver_connection
            with driver.cursor(name="phasedb_query") as cursor:
                yield cursor


def run_read_only(store: Store, query: str, parameters: Parameters | None = None) -> Rows:
    with store.translated_errors(), _cursor(store) as cursor:
        try:
            cursor.execute(query, *([] if parameters is None else [parameters]))
            return _plain([column[0] for column in cursor.description or ()], cursor.fetchall())
        except (store.engine.dialect.loaded_dbapi.Error, sqlite3.Warning) as error:
            cause = store.without_secrets(str(error).partition("\n")[0].rstrip("."))
            raise PhaseDBError(
                f"The query was refused: {cause}. Queries are read-only, one SELECT at a time; "
                "docs/schema.md lists the views"
            ) from None
