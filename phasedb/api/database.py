"""Opening, creating and upgrading a database."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import closing
from typing import TYPE_CHECKING, Literal, Self

from phasedb.api.backup import Sharing
from phasedb.api.base import Names, Overrides, PathLike, names, set_names, settings, warn
from phasedb.api.browse import Browsing
from phasedb.api.check_and_rank import Judging
from phasedb.api.compute import Computing
from phasedb.api.fit import Fitting
from phasedb.api.import_export import Files
from phasedb.api.plot import Plotting
from phasedb.api.report import Reporting
from phasedb.api.train import Learning
from phasedb.db import versions
from phasedb.db.engine import Store
from phasedb.db.standard_data import COMMAND
from phasedb.errors import PhaseDBError
from phasedb.jobs.engine.workers import Progress

if TYPE_CHECKING:
    from phasedb.jobs.mixture import Mixture


class Database(Browsing, Computing, Files, Fitting, Judging, Learning, Plotting, Reporting, Sharing):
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
        from phasedb.jobs.opening import open_mixture
        from phasedb.selection.specification import Choice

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
    from phasedb.importing.standard import load_standard

    with closing(Store(location)) as store:
        if versions.find_revision(store) is None:
            store.prepare()
            with store.write() as connection:
                if versions.revision(store, connection) is None:  # someone else may have been quicker
                    versions.migrate(connection)
                    if not empty:
                        load_standard(connection)
    return connect(location)


def upgrade(
    location: PathLike | None = None,
    *,
    progress: Progress | None = None,
    standard_data: Literal["offer", "add", "skip"] = "offer",
) -> str:
    """Bring a database to this release's format, and say what was done. A SQLite file is backed up first.

    It also lists the standard data that the database lacks. `standard_data="add"` adds them, below the
    lab's own rows, and "skip" does not look.
    """
    with closing(Store(location)) as store:
        done = [_migrate(store, progress)]
        if standard_data != "skip":
            done += (_take_standard if standard_data == "add" else _offer_standard)(store, progress)
        return "\n".join(done)


def _offer_standard(store: Store, progress: Progress | None) -> list[str]:
    from phasedb.importing.offer import find_offer

    with store.read() as connection:
        lines = find_offer(connection, progress).lines()
    how = f"{COMMAND} adds them. Your own rows stay in force; jobs that would then read other rows become stale"
    return ["This release has standard data that it lacks:", *lines, how] if lines else []


def _take_standard(store: Store, progress: Progress | None) -> list[str]:
    from phasedb.db.statistics import refresh_statistics
    from phasedb.importing.offer import find_offer, take_offer

    with store.write() as connection:
        offer = find_offer(connection, progress)
        lines, stale = offer.lines(), take_offer(connection, offer)
    refresh_statistics(store)
    told = ["Standard data were added:", *lines] if lines else ["It has all the standard data"]
    return told + [f"{stale:,} jobs have become stale; `phasedb refresh` redoes them"] * bool(stale)


def _migrate(store: Store, progress: Progress | None) -> str:
    from phasedb.db import transfer
    from phasedb.db.parameter_sets import stored_set_names
    from phasedb.importing.identifiers import complete_components
    from phasedb.importing.standard import correct_standard
    from phasedb.jobs.engine.staleness import record_corrections
    from phasedb.jobs.fit.grounds import record_grounds

    newest = versions.REVISIONS[-1]
    if (found := versions.stored_revision(store)) == newest:
        return f"{store} has the newest format, {found}"
    with store.write(migrating=True) as connection:
        # Made within the writer's turn, the backup holds all that the migration starts from.
        kept = f". The file as it was is {transfer.keep_old_format(store, found)}" if store.path else ""
        try:
            versions.migrate(connection)
            since = int(found) if found.isdecimal() else 0
            complete_components(connection)
            correct_standard(connection, since)
            record_grounds(connection, stored_set_names(connection))
            stale = record_corrections(connection, since, progress)
        except Exception as error:
            raise PhaseDBError(
                f"{store} could not be upgraded, and is left in format {found}: {store.cause(error)}"
            ) from None
    corrected = f". Corrections have made {stale:,} jobs stale; `phasedb refresh` redoes them" * bool(stale)
    return f"{store} went from format {found} to {newest}{kept}{corrected}"
