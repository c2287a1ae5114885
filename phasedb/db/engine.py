"""Connections and transactions, alike on SQLite and PostgreSQL.

Readers see one snapshot and never wait. Writers take turns, so that they can neither deadlock nor store a
thing twice; long work is done outside the transaction.
"""

from __future__ import annotations

import os
import re
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import URL, Connection, Engine, QueuePool, create_engine, make_url
from sqlalchemy.exc import ArgumentError, DBAPIError

from phasedb.errors import PhaseDBError

BUSY_TIMEOUT_S = 5  # of one attempt; SQLite does not notice Ctrl-C while it waits
WRITER_PATIENCE_S = 900
WRITER_LOCK = 0x70686173  # a PostgreSQL advisory lock


class StorageError(PhaseDBError):
    """The database itself failed or refused: it is full, gone, locked or read-only."""


def parse_location(location: str | os.PathLike[str] | None) -> URL:
    """A path or a URL; else PHASEDB_URL; else ./phase.db."""
    text = os.fspath(location or os.environ.get("PHASEDB_URL") or "phase.db")
    if "://" not in text:
        return URL.create("sqlite", database=str(Path(text).expanduser()))
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        url = None
    # A stray @ would put part of the password into the host's name, and from there into messages.
    if url is None or "@" in (url.host or "") + (url.database or "") * (url.password is not None):
        raise PhaseDBError(
            "The database URL cannot be read. Write postgresql://USER:PASSWORD@HOST:PORT/NAME, "
            "with an @ in the password as %40, or give the path of a SQLite file"
        )
    backend = url.get_backend_name()
    if backend in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if backend != "sqlite" or not url.database:
        raise PhaseDBError("The database is a SQLite file (a path, or sqlite:///PATH) or a postgresql:// URL")
    return URL.create("sqlite", database=url.database)


def connect_sqlite(path: Path, read_only: bool) -> sqlite3.Connection:
    options = "mode=ro" if read_only else "mode=rwc"
    if read_only and not os.access(path.parent, os.W_OK) and not Path(f"{path}-wal").exists():
        options = "immutable=1"  # a reader cannot make the WAL's index there
    connection = sqlite3.connect(
        f"{path.as_uri()}?{options}", BUSY_TIMEOUT_S, uri=True, isolation_level=None, check_same_thread=False
    )
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA cache_size = -65536")
    return connection


class Store:
    """One database."""

    def __init__(self, location: str | os.PathLike[str] | None = None, read_only: bool = False) -> None:
        self.url = parse_location(location)
        self.path = Path(self.url.database or "").resolve() if self.url.drivername == "sqlite" else None
        if self.path and self.path.exists():
            read_only = read_only or not (os.access(self.path, os.W_OK) and os.access(self.path.parent, os.W_OK))
        self.read_only = read_only
        self.engine = self._create_engine()

    def _create_engine(self) -> Engine:
        if path := self.path:
            return create_engine(
                "sqlite://", creator=lambda: connect_sqlite(path, self.read_only), poolclass=QueuePool
            )
        try:
            patience = {} if "connect_timeout" in self.url.query else {"connect_timeout": 15}
            return create_engine(self.url, pool_pre_ping=True, connect_args=patience)
        except ImportError:
            raise PhaseDBError("PostgreSQL needs the postgres extra: pip install 'phasedb[postgres]'") from None

    def __str__(self) -> str:
        if self.path:
            return str(self.url.database)
        url = self.url.set(drivername="postgresql").difference_update_query(["password", "sslpassword"])
        return url.render_as_string(hide_password=True)

    def close(self) -> None:
        self.engine.dispose()

    def without_secrets(self, text: str) -> str:
        for secret in (self.url.password, *self.url.normalized_query.get("password", ())):
            if secret:
                text = re.sub(rf"(?<!\w){re.escape(secret)}(?!\w)", "***", text)
        return text

    @contextmanager
    def translated_errors(self) -> Iterator[None]:
        try:
            yield
        except (DBAPIError, self.engine.dialect.loaded_dbapi.Error) as error:
            cause = " ".join(str(getattr(error, "orig", error)).split())
            raise StorageError(f"{self}: {self.without_secrets(cause).rstrip('.')}. {_remedy(cause)}") from None

    @contextmanager
    def read(self) -> Iterator[Connection]:
        with self.translated_errors(), self.engine.connect() as connection:
            snapshot = "BEGIN" if self.path else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY"
            connection.exec_driver_sql(snapshot)
            yield connection

    @contextmanager
    def write(self) -> Iterator[Connection]:
        """Commits when the block ends, and stores nothing if it raises."""
        if self.read_only:
            raise StorageError(f"{self} is open for reading only. This command needs leave to write")
        with self.translated_errors(), self.engine.connect() as connection:
            if self.path:
                _begin_immediate(connection)
            else:
                connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({WRITER_LOCK})")
            yield connection
            connection.commit()


def _begin_immediate(connection: Connection) -> None:
    deadline = time.monotonic() + WRITER_PATIENCE_S
    while True:
        try:
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            return
        except DBAPIError as error:
            if "locked" not in str(error.orig) or time.monotonic() > deadline:
                raise


def _remedy(cause: str) -> str:
    remedies = {
        "not a database": "This is no phasedb database: give another --db, or make one with `phasedb init`",
        "permission denied|readonly|read-only": "This command needs a user who may write",
        "password|role .* does not exist": "Check the user and the password",
        "database .* does not exist": "Create it first (docs/shared-database.md)",
        "full|no space|i/o error": "Make room on the disk; finished work is kept, and the same command goes on",
        "unable to open": "Check the path and its permissions",
        "malformed": "Restore the file from a backup",
    }
    known = (remedy for pattern, remedy in remedies.items() if re.search(pattern, cause, re.IGNORECASE))
    return next(known, "Finished work is kept: once the database answers, the same command goes on from there")
