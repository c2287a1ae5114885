"""Where a training keeps its state, so that the same request goes on after an interruption."""

import os
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from phasedb.errors import PhaseDBError, warn


@contextmanager
def checkpoint_folder(input_hash: str) -> Iterator[Path | None]:
    """This process's alone. It is removed at the end, unless there is something to resume."""
    folder: Path | None
    with ExitStack() as stack:
        try:
            cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
            (own := cache / "phasedb" / "training" / input_hash).mkdir(parents=True, exist_ok=True)
            # SQLite's file lock works on every system, and ends with a process that is killed.
            lock = stack.enter_context(closing(sqlite3.connect(own / "lock", timeout=0, isolation_level=None)))
            lock.execute("BEGIN EXCLUSIVE")
            (folder := own / "checkpoints").mkdir(exist_ok=True)
        except (OSError, RuntimeError, sqlite3.Error) as error:
            if getattr(error, "sqlite_errorname", "") == "SQLITE_BUSY":
                raise PhaseDBError("Another process is running the same training. Wait until it ends") from None
            warn([f"This training cannot resume if it is interrupted: {error}. Set XDG_CACHE_HOME to a folder"])
            folder = None
        if folder is None:
            yield None
            return
        finished = False
        try:
            yield folder
            finished = True
        finally:
            if finished or not any(folder.glob("*")):
                stack.close()
                shutil.rmtree(own, ignore_errors=True)
