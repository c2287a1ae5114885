"""Several people at once."""

import threading
import time
import warnings
from contextlib import closing

import pytest

import phasedb
from phasedb import PhaseDBError, PhaseDBWarning
from phasedb.db import engine as storage
from phasedb.jobs import compute
from phasedb.jobs.engine import runner
from tests.sharing.support import (
    PATIENCE_S,
    antoine,
    assert_verified,
    count,
    exit_code,
    isotherms,
    processes,
    started,
)

WRITERS = 8


def do_as_the_others(location, files, together):
    warnings.simplefilter("ignore", PhaseDBWarning)
    compute.BATCH = 3
    together.wait(PATIENCE_S)
    with phasedb.init(location) as db:
        together.wait(PATIENCE_S)
        db.import_files(files)
        db.compute("synthetic-*", ["unifac", "ideal"], workers=1)
        db.fit("synthetic-0", "wilson", save="shared", folds=0)
        db.compute("synthetic-*", "wilson", workers=1)
        db.exclude("mtbe-hexane-313K", "a leak", [2])


def test_eight_writers_store_everything_once(blank_location, engine, postgres, sqlite_template, tmp_path):
    if engine == "postgresql":  # under which a writer would not see the one that it has waited for
        name = storage.Store(blank_location).url.database
        postgres.execute(f"ALTER DATABASE {name} SET default_transaction_isolation = 'repeatable read'")
    files, together = [isotherms(tmp_path, 6), antoine(tmp_path, 9.05)], processes.Barrier(WRITERS)
    writers = [started(do_as_the_others, blank_location, files, together) for _ in range(WRITERS)]
    assert [exit_code(writer) for writer in writers] == [0] * WRITERS
    with phasedb.connect(blank_location) as db, phasedb.connect(sqlite_template, read_only=True) as new:
        added = {"components": 0, "imports": 7, "datasets": 6, "points": 54, "parameter_sets": 1, "jobs": 19}
        added["exclusions"] = 1
        assert {table: count(db, table) - count(new, table) for table in added} == added
        assert count(db, "jobs WHERE status = 'done' AND NOT stale") == 19
        assert_verified(db)


def test_a_correction_during_a_compute_leaves_the_flags_right(db, location, tmp_path, monkeypatch):
    corrections, execute = [antoine(tmp_path, 9.06)], runner.execute

    def execute_while_another_imports(tasks):
        with phasedb.connect(location) as other:
            while corrections:
                other.import_files(corrections.pop())
        return execute(tasks)

    monkeypatch.setattr(compute, "BATCH", 2)
    monkeypatch.setattr(runner, "execute", execute_while_another_imports)
    names = ["toluene-octane-333K", "hexane-benzene-298K", "cyclohexane-toluene-318K"]
    db.compute(names, "unifac", workers=1)
    assert dict(db.sql("SELECT dataset, stale FROM jobs").rows) == dict(zip(names, [1, 0, 0], strict=True))
    assert db.compute_stale().n_new == 1
    assert_verified(db)


def test_a_writer_says_that_it_waits_and_gives_up_in_the_end(db, location, monkeypatch):
    monkeypatch.setattr(storage, "QUIET_WAIT_S", 0.05)
    monkeypatch.setattr(storage, "WRITER_PATIENCE_S", 0.1)
    with closing(storage.Store(location)) as other, other.write():
        with pytest.warns(PhaseDBWarning, match="Waiting"), pytest.raises(PhaseDBError, match="another writer"):
            db.exclude("toluene-octane-333K", "a leak")
        assert count(db, "exclusions") == 0
    db.exclude("toluene-octane-333K", "a leak")


def test_a_writer_gets_in_between_the_turns_of_a_long_import(location):
    begun, served, turns = threading.Event(), threading.Event(), []

    def write_without_a_break():
        with closing(storage.Store(location)) as store:
            while not served.is_set() and len(turns) < 20:
                with store.write():
                    begun.set()
                    turns.append(time.sleep(0.3))

    importer = threading.Thread(target=write_without_a_break)
    importer.start()
    begun.wait(PATIENCE_S)
    with closing(storage.Store(location)) as store, store.write():
        waited = len(turns)
        served.set()
    importer.join()
    assert waited < 10
