"""Reading and writing many rows at once."""

from __future__ import annotations

import getpass
import hashlib
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import ColumnElement, Connection, Table

CHUNK = 5000  # values in one IN (...), well below both engines' limits


def digest(*parts: object) -> str:
    """A hash of plain values. Python writes equal floats alike on every platform."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]


def signed() -> tuple[str, str]:
    """When and who."""
    try:
        user = getpass.getuser()
    except (KeyError, OSError):  # a container's user may have no name
        user = "unknown"
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ"), user


def next_id(connection: Connection, table: Table) -> int:
    """Free for as long as the writer's transaction lasts."""
    return connection.exec_driver_sql(f"SELECT coalesce(max(id), 0) + 1 FROM {table.name}").scalar_one()


def insert_rows(connection: Connection, table: Table, rows: Sequence[Sequence[Any]]) -> None:
    """Rows with a value for every column, in the table's order, by the driver's fastest way."""
    if not rows:
        return
    names = '", "'.join(column.name for column in table.columns)
    target = f'{table.name} ("{names}")'
    driver: Any = connection.connection.driver_connection
    if connection.dialect.name == "sqlite":
        driver.executemany(f"INSERT INTO {target} VALUES ({', '.join('?' * len(table.columns))})", rows)
        return
    with driver.cursor() as cursor, cursor.copy(f"COPY {target} FROM STDIN") as copy:
        for row in rows:
            copy.write_row(row)


def insert_row(connection: Connection, table: Table, *values: Any) -> int:
    """One row without its id, which is returned."""
    row_id = next_id(connection, table)
    insert_rows(connection, table, [(row_id, *values)])
    return row_id


def select_in(
    connection: Connection, query: Any, column: ColumnElement[Any], values: Iterable[Any]
) -> Iterator[Any]:
    """The query's rows where the column has one of the values, however many these are."""
    wanted = sorted(set(values))
    for start in range(0, len(wanted), CHUNK):
        yield from connection.execute(query.where(column.in_(wanted[start : start + CHUNK]))).all()
