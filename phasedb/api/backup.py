"""Backups and copies of the whole database."""

from contextlib import closing
from pathlib import Path

from phasedb.api.base import Connected, PathLike
from phasedb.db.engine import Store
from phasedb.errors import PhaseDBError
from phasedb.jobs.engine.workers import Progress


class Sharing(Connected):
    def backup(self, file: PathLike, *, replace: bool = False, progress: Progress | None = None) -> Path:
        """Write the database as it stands to a SQLite file, whole or not at all. Others may go on writing."""
        from phasedb.db import transfer

        return transfer.backup(self._store, file, replace, progress)

    def copy(self, to: PathLike, *, progress: Progress | None = None) -> str:
        """Copy everything into a new SQLite file or an empty PostgreSQL database, and say what was done."""
        from phasedb.db import transfer

        if not to:
            raise PhaseDBError("Give the path or the URL of the copy")
        with closing(Store(to)) as target:
            return f"Copied {transfer.copy(self._store, target, progress):,} rows to {target}"
