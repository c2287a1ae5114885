"""What is particular to PostgreSQL: settings that make any server behave alike, and the writers' queue."""

from __future__ import annotations

from typing import Any

from sqlalchemy import URL, Column, Connection, Engine, Text, create_engine, event
from sqlalchemy.dialects.postgresql.base import PGDDLCompiler
from sqlalchemy.exc import DBAPIError

from phasedb.errors import PhaseDBError

WRITER_LOCK = 0x70686173  # an advisory lock
# Unless the URL says otherwise, a server that has vanished is given up within two minutes.
_PATIENCE = {"connect_timeout": 15, "keepalives_idle": 60, "keepalives_interval": 10, "keepalives_count": 5}
_LOCK_NOT_AVAILABLE = "55P03"


class _ByteOrderedText(PGDDLCompiler):
    """Text columns sort and compare as on SQLite, whatever the server's locale."""

    def get_column_specification(self, column: Column[Any], **options: Any) -> str:
        collation = ' COLLATE "C"' if isinstance(column.type, Text) else ""
        return super().get_column_specification(column, **options) + collation


def _keep_every_digit(driver: Any, _: object) -> None:
    driver.execute("SET extra_float_digits = 3")
    driver.commit()


def open_engine(url: URL) -> Engine:
    options = {name: value for name, value in _PATIENCE.items() if name not in url.query}
    try:
        engine = create_engine(url, pool_pre_ping=True, connect_args=options | {"client_encoding": "utf8"})
    except ImportError:
        raise PhaseDBError("PostgreSQL needs the library psycopg: pip install 'psycopg[binary]'") from None
    engine.dialect.ddl_compiler = _ByteOrderedText
    event.listen(engine, "connect", _keep_every_digit)
    return engine


def may_write(connection: Connection) -> bool:
    """Asked first, so that a reader never stands in the writers' queue."""
    allowed = connection.exec_driver_sql(
        "SELECT has_any_column_privilege(to_regclass('phasedb_state'), 'UPDATE')"
    ).scalar()
    connection.rollback()
    return allowed is not False  # None where there are no tables yet


def begin_in_turn(connection: Connection, patience_s: float) -> bool:
    """False if others held the lock all the while."""
    try:
        # Whatever the server's default, a writer must see what the one before it stored.
        # One whose machine has gone to sleep loses its turn.
        # Writers look rows up by key, and a plan to scan a table that was small is kept while it grows.
        connection.exec_driver_sql(
            "SET TRANSACTION ISOLATION LEVEL READ COMMITTED; "
            "SET LOCAL enable_seqscan = off; SET LOCAL jit = off; "
            "SET LOCAL idle_in_transaction_session_timeout = '10min'; "
            f"SET LOCAL lock_timeout = {round(1000 * patience_s)}"
        )
        connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({WRITER_LOCK}); SET LOCAL lock_timeout = 0")
    except DBAPIError as error:
        if getattr(error.orig, "sqlstate", None) != _LOCK_NOT_AVAILABLE:
            raise
        connection.rollback()
        return False
    return True
