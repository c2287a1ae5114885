"""What is particular to PostgreSQL: settings that make any server behave alike, and the writers' queue.

A pooler may give each transaction another session, so no setting, lock or cursor outlasts its transaction.
"""

from typing import Any

from sqlalchemy import URL, Column, Connection, Engine, Text, create_engine, event
from sqlalchemy.dialects.postgresql.base import PGDDLCompiler
from sqlalchemy.exc import ArgumentError, DBAPIError

from phasedb.db.location import shown
from phasedb.errors import PhaseDBError

OLDEST = 12  # ANALYZE (SKIP_LOCKED)
_EVERY_DIGIT = "SET LOCAL extra_float_digits = 3"
# Compiling a scoreboard's query takes several times as long as running it.
SNAPSHOT = f"SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY; {_EVERY_DIGIT}; SET LOCAL jit = off"
WRITER_LOCK = 0x70686173  # an advisory lock
# Unless the URL says otherwise, a server that has vanished is given up within two minutes.
_PATIENCE = {"connect_timeout": 15, "keepalives_idle": 60, "keepalives_interval": 10, "keepalives_count": 5}
_LOCK_NOT_AVAILABLE = "55P03"
# Our schema is the one on the search path that holds our tables, or else the one in which they would be made.
_OUR_SCHEMA = """coalesce(
    (SELECT relnamespace FROM pg_class WHERE oid = to_regclass('phasedb_state')),
    (SELECT oid FROM pg_namespace WHERE nspname = current_schema()))"""
_RELATIONS = f"""
SELECT relname FROM pg_class c
WHERE relnamespace = {_OUR_SCHEMA} AND relkind IN ('r', 'p', 'v') AND NOT EXISTS (
    SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'e')"""


class _ByteOrderedText(PGDDLCompiler):
    """Text columns sort and compare as on SQLite, whatever the server's locale."""

    def get_column_specification(self, column: Column[Any], **options: Any) -> str:
        collation = ' COLLATE "C"' if isinstance(column.type, Text) else ""
        return super().get_column_specification(column, **options) + collation


def _greet(driver: Any, _: object) -> None:
    if driver.info.server_version < OLDEST * 10_000:
        version = driver.info.parameter_status("server_version")
        driver.close()
        raise PhaseDBError(f"The server runs PostgreSQL {version}, and phasedb needs {OLDEST} or newer")
    # Prepared statements belong to a session. A pooler shows by announcing a process that is not the server's.
    if driver.execute("SELECT pg_backend_pid()").fetchone()[0] != driver.info.backend_pid:
        driver.prepare_threshold = None
    driver.commit()


def open_engine(url: URL) -> Engine:
    options = {name: value for name, value in _PATIENCE.items() if name not in url.query}
    try:
        engine = create_engine(url, pool_pre_ping=True, connect_args=options | {"client_encoding": "utf8"})
    except ArgumentError:
        raise PhaseDBError(f"{shown(url)}: the host or the port in the URL cannot be read") from None
    except ImportError:
        raise PhaseDBError("PostgreSQL needs the library psycopg: pip install 'psycopg[binary]'") from None
    engine.dialect.ddl_compiler = _ByteOrderedText
    event.listen(engine, "connect", _greet, insert=True)
    return engine


def relations(connection: Connection) -> set[str]:
    """The tables and views in our schema, less those of extensions."""
    return set(connection.exec_driver_sql(_RELATIONS).scalars())


def keep_to_our_schema(connection: Connection) -> None:
    """For this transaction, so that a migration neither finds another program's tables nor scatters ours."""
    connection.exec_driver_sql(
        f"SELECT set_config('search_path', quote_ident(nspname), true) FROM pg_namespace WHERE oid = {_OUR_SCHEMA}"
    )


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
            f"SET TRANSACTION ISOLATION LEVEL READ COMMITTED; {_EVERY_DIGIT}; "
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
