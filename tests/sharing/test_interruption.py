"""Whatever stops a command, what it has finished is whole, and it goes on from there."""

import os
import signal
import subprocess
import sys
from contextlib import suppress

import psutil
import pytest

import phasedb
from phasedb import PhaseDBError
from phasedb.db import points
from phasedb.db.bulk import driver_of
from phasedb.jobs import compute
from phasedb.jobs.engine import history
from tests.marks import on_postgres, on_sqlite
from tests.sharing.support import PATIENCE_S, assert_verified, count, exit_code, isotherms, started

resource = pytest.importorskip("resource", reason="needs POSIX signals and limits")
pytestmark = pytest.mark.filterwarnings("ignore::phasedb.PhaseDBWarning")

N_FILES = 6
# The command line with small batches. It stalls inside the transaction of the second.
STALLING = """
import sys, time
from phasedb.cli import main
from phasedb.db.bulk import driver_of
from phasedb.jobs import compute
from phasedb.jobs.engine import runner

def store_jobs(*arguments, store=runner.store_jobs, calls=[]):
    calls.append(store(*arguments))
    if len(calls) == 2:
        print("stalled", flush=True)
        time.sleep(600)
    return calls[-1]

compute.BATCH, runner.store_jobs = 2, store_jobs
main()
"""


def the_command(db, files):
    db.import_files(files)
    return db.compute("synthetic-*", "unifac", workers=1)


def assert_it_goes_on(db, files, finished_jobs):
    assert count(db, "jobs") == finished_jobs
    assert the_command(db, files).n_new == N_FILES - finished_jobs
    assert count(db, "v_points WHERE dataset LIKE 'synthetic%' AND x1 > 0") == 9 * N_FILES
    assert_verified(db)


def before_the_second_write(module, table, event, setattr=setattr):
    """The event happens within a transaction that has stored the heads, but not yet their rows."""
    insert, writes = module.insert_rows, []

    def insert_rows(connection, into, *rows):
        writes.extend([into] if into.name == table else [])
        if into.name == table and len(writes) == 2:
            event()
        insert(connection, into, *rows)

    setattr(compute, "BATCH", 2)
    setattr(module, "insert_rows", insert_rows)


def die_in_mid_write(location, files, table):
    module = history if table == "predictions" else points
    before_the_second_write(module, table, lambda: os.kill(os.getpid(), signal.SIGKILL))
    the_command(phasedb.connect(location), files)


def test_a_client_killed_in_mid_write(db, location, tmp_path):
    files = isotherms(tmp_path, N_FILES)
    assert exit_code(started(die_in_mid_write, location, files, "compositions")) == -signal.SIGKILL
    assert count(db, "datasets WHERE name LIKE 'synthetic%'") == 1
    assert exit_code(started(die_in_mid_write, location, files, "predictions")) == -signal.SIGKILL
    assert_it_goes_on(db, files, finished_jobs=2)


@on_postgres
def test_a_restart_of_the_server(db, postgres, tmp_path, monkeypatch):
    files = isotherms(tmp_path, N_FILES)
    before_the_second_write(history, "predictions", postgres.restart, monkeypatch.setattr)
    with pytest.raises(PhaseDBError, match="the same command goes on"):
        the_command(db, files)
    assert_it_goes_on(db, files, finished_jobs=2)


@on_postgres
def test_ctrl_c_in_the_middle_of_a_statement(db, tmp_path, monkeypatch, caplog):
    def interrupt(connection, *_):
        driver_of(connection).pgconn.send_query(b"SELECT 1")
        raise KeyboardInterrupt

    files = isotherms(tmp_path, N_FILES)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(points, "insert_rows", interrupt)
        the_command(db, files)
    assert not caplog.text
    assert_it_goes_on(db, files, finished_jobs=0)


def fill_the_disk(location, files):
    def shrink(size):
        resource.setrlimit(resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    with phasedb.connect(location) as db:
        shrink(300_000)
        with pytest.raises(PhaseDBError, match=r"No backup was made.*backup\.db.*Make room"):
            db.backup(files.parent / "backup.db")
        shrink(resource.RLIM_INFINITY)
        before_the_second_write(history, "predictions", lambda: shrink(1))
        if db._store.path:
            with pytest.raises(PhaseDBError, match="Make room"):
                the_command(db, files)


def test_a_full_disk(location, engine, tmp_path):
    files = isotherms(tmp_path, N_FILES)
    assert exit_code(started(fill_the_disk, location, files)) == 0
    assert not list(tmp_path.glob("*backup*"))
    if engine == "sqlite":
        with phasedb.connect(location) as db:
            assert_it_goes_on(db, files, finished_jobs=2)


@on_sqlite
def test_a_file_that_may_not_grow_during_an_import(db, location, tmp_path):
    files = isotherms(tmp_path, 40)
    with db._store.read() as connection:
        connection.exec_driver_sql("PRAGMA max_page_count = 1")
    with pytest.raises(PhaseDBError, match=r"is full\. Make room"):
        db.import_files(files)
    with phasedb.connect(location) as again:
        assert "imported" in {report.status for report in again.import_files(files)}
        assert count(again, "v_points WHERE dataset LIKE 'synthetic%' AND x1 > 0") == 9 * 40


@pytest.mark.parametrize(("engine", "blow"), [("postgresql", signal.SIGINT), ("sqlite", signal.SIGKILL)])
def test_local_workers_end_with_their_client(db, location, tmp_path, blow):
    files = isotherms(tmp_path, N_FILES)
    db.import_files(files)
    arguments = ["--db", location, "compute", "synthetic-*", "--model", "unifac", "--workers", "2"]
    client = psutil.Popen(
        [sys.executable, "-c", STALLING, *arguments],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        assert client.stdout.readline() == "stalled\n"
        assert len(client.children()) >= 2
        (os.killpg if blow == signal.SIGINT else os.kill)(client.pid, blow)  # a terminal tells the whole group
        _, told = client.communicate(timeout=PATIENCE_S)  # the pipes close with the last of its processes
    finally:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(client.pid, signal.SIGKILL)
    lines = [line.split(".")[0] for line in told.splitlines() if not line.startswith("compute [")]
    assert (client.returncode, lines) == ((130, ["Interrupted"]) if blow == signal.SIGINT else (-blow, []))
    assert_it_goes_on(db, files, finished_jobs=2)


@on_sqlite
@pytest.mark.parametrize("query", ["SELECT 1", "SELECT * FROM synonyms"])
def test_a_closed_pipe_is_quiet(location, query):
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-c", "from phasedb.cli import main; main()", "--db", location, "sql", query]
    buffered = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, env=buffered)
    os.close(writing)
    assert done.stderr == b""
