"""Opening, creating and upgrading a database."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Self

from phasedb.api.base import Names, Overrides, PathLike, names, set_names, settings, warn
from phasedb.api.browsing import Browsing
from phasedb.api.computing import Computing
from phasedb.api.files import Files
from phasedb.api.fitting import Fitting
from phasedb.api.judging import Judging
from phasedb.api.plotting import Plotting
from phasedb.db import versions
from phasedb.db.engine import Store

if TYPE_CHECKING:
    from phasedb.jobs.mixture import Mixture


class Database(Browsing, Computing, Files, Fitting, Judging, Plotting):
    """A phasedb database, from `connect` or `init`. As a context manager it closes itself."""

    def __init__(self, store: Store) -> None:
        self._store = store

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __str__(self) -> str:
        return str(self._store)

    def __repr__(self) -> str:
        return f"<phasedb database {self}>"

    def close(self) -> None:
        self._store.close()

    def mixture(
        self,
        components: Sequence[str],
        model: str,
        params: Names | None = None,
        overrides: Overrides | None = None,
    ) -> Mixture:
        """A model of these components, frozen as the database stands. It stores no results."""
        from phasedb.jobs.mixture import open_mixture
        from phasedb.jobs.tasks import Choice

        choice = Choice(model, set_names(params), settings(overrides))
        mixture = open_mixture(self._store, names(components), choice)
        warn(mixture.warnings)
        return mixture


def connect(location: PathLike | None = None, *, read_only: bool = False) -> Database:
    """Open a SQLite file or a PostgreSQL URL; else PHASEDB_URL; else ./phase.db."""
    store = Store(location, read_only)
    try:
        versions.require_current(store)
    except BaseException:
        store.close()
        raise
    return Database(store)


def init(location: PathLike | None = None, *, empty: bool = False) -> Database:
    """Create a database, with the standard data unless `empty`. One that exists is opened as it is."""
    from phasedb.jobs.importing.standard import load_standard

    store = Store(location)
    try:
        versions.prepare_file(store)
        with store.write() as connection:
            if versions.revision(store, connection) is None:
                versions.migrate(connection)
                if not empty:
                    load_standard(connection)
    finally:
        store.close()
    return connect(location)


def upgrade(location: PathLike | None = None) -> str:
    """Bring a database to this release's format, and say what was done."""
    store = Store(location)
    try:
        found = versions.stored_revision(store)
        if found == versions.REVISIONS[-1]:
            return f"{store} has the newest format, {found}"
        with store.write() as connection:
            versions.migrate(connection)
        return f"{store} went from format {found} to {versions.REVISIONS[-1]}"
    finally:
        store.close()
