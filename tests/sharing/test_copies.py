"""`copy` and `backup`."""

import os
from contextlib import closing

import pytest

import phasedb
from phasedb import PhaseDBError, PhaseDBWarning
from phasedb.db import transfer
from phasedb.db.engine import Store
from tests.marks import on_sqlite
from tests.sharing.support import assert_verified, contents, count, isotherms, view_contents, work_of_every_kind

pytestmark = pytest.mark.filterwarnings("ignore::phasedb.PhaseDBWarning")


def test_to_the_other_engine_and_back(db, engine, postgres, tmp_path, monkeypatch):
    monkeypatch.setattr(transfer, "ROWS_AT_ONCE", 1000)
    work_of_every_kind(db, tmp_path)
    places = [postgres.url(postgres.create()), tmp_path / "new" / "copy.db"]
    there, back = places if engine == "sqlite" else reversed(places)
    phasedb.init(back, empty=True).close()
    shown = []
    db.copy(there, progress=shown.append)
    assert shown == sorted(shown) and shown[0] < 0.1 and shown[-1] == 1
    with phasedb.connect(there) as copied:
        assert view_contents(copied) == view_contents(db)
        assert_verified(copied)
        assert copied.compute("ethanol-water-101kPa", "unifac").n_new == 0
        assert {report.status for report in copied.import_files(tmp_path / "antoine-9.05.csv")} == {"unchanged"}
        copied.copy(back)
    with phasedb.connect(back) as returned:
        assert contents(returned) == contents(db)


@on_sqlite
@pytest.mark.parametrize("server", ["ENCODING 'SQL_ASCII' LOCALE 'C'", "ENCODING 'LATIN1' LOCALE 'C'"])
def test_servers_that_are_set_up_otherwise(db, postgres, server, tmp_path):
    name = f"odd_{server.split(chr(39))[1].lower()}"
    postgres.execute(f"CREATE DATABASE {name} TEMPLATE template0 {server}")
    postgres.execute(f"ALTER DATABASE {name} SET extra_float_digits = 0")
    db.exclude("toluene-octane-333K", "γ is 漏", [2])
    db.compute("toluene-octane-333K", "unifac")
    if "LATIN1" in server:
        for filling in (db.copy, phasedb.init):
            with pytest.raises(PhaseDBError, match="ENCODING 'UTF8'"):
                filling(postgres.url(name))
        return
    db.copy(postgres.url(name))
    with phasedb.connect(postgres.url(name)) as copied:
        tables = ["exclusions", "predictions", "sources"]
        assert contents(copied, tables) == contents(db, tables)
        text_columns = "information_schema.columns WHERE table_schema = 'public' AND table_name !~ '^v_' AND "
        assert count(copied, text_columns + "data_type = 'text' AND collation_name IS DISTINCT FROM 'C'") == 0
        assert count(copied, text_columns + "collation_name = 'C'") > 50


def test_a_target_that_holds_anything_is_refused(cli, location, blank_location):
    assert "holds a database already" in cli("copy", location, code=1).err
    with closing(Store(blank_location)) as store:
        store.prepare()
        with store.write() as connection:
            connection.exec_driver_sql("CREATE TABLE notes (a text)")
    assert "not a phasedb database" in cli("copy", blank_location, code=1).err


def test_an_interrupted_copy_or_backup_leaves_nothing(db, blank_location, tmp_path):
    def interrupt(done):
        if done > 0.05:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        db.copy(blank_location, progress=interrupt)
    with pytest.raises(PhaseDBError, match="There is no database"):
        phasedb.connect(blank_location)
    earlier = tmp_path / "backups" / "earlier.db"
    earlier.parent.mkdir()
    earlier.write_bytes(b"earlier" * 100)
    with pytest.raises(KeyboardInterrupt):
        db.backup(earlier, replace=True, progress=interrupt)
    assert [path.read_bytes() for path in earlier.parent.iterdir()] == [b"earlier" * 100]


def test_a_backup_is_one_snapshot_while_others_write(db, location, tmp_path, monkeypatch):
    monkeypatch.setattr(transfer, "PAGES_AT_ONCE", 50)
    files, before = sorted(isotherms(tmp_path, 3).iterdir()), contents(db)
    with phasedb.connect(location) as other, phasedb.connect(location, read_only=True) as reader:

        def write(_):
            if files:
                other.import_files(files.pop())
                other.compute("synthetic-*", "ideal")

        backup = reader.backup(tmp_path / "backup.db", progress=write)
    assert count(db, "jobs") == 3
    assert [path.name for path in tmp_path.glob("*backup*")] == ["backup.db"]
    with phasedb.connect(backup) as restored:
        assert contents(restored) == before
        assert restored.sql("PRAGMA journal_mode").rows == [("wal",)]


@on_sqlite
def test_a_backup_destroys_nothing(cli, tmp_path):
    os.link("phase.db", "linked.db")
    for name in ("phase.db", tmp_path / "x" / ".." / "phase.db", "linked.db"):
        assert "the database itself" in cli("backup", name, "--replace", code=1).err
    cli("backup", "phase.db-wal", "--replace", code=1)
    assert "folder" in cli("backup", ".", "--replace", code=1).err
    cli("backup", "monday.db")
    assert "--replace" in cli("backup", "monday.db", code=1).err
    with phasedb.connect("monday.db"):
        assert "in use" in cli("backup", "monday.db", "--replace", code=1).err
    cli("backup", "monday.db", "--replace")


@on_sqlite
def test_a_lab_s_own_tables_are_backed_up_or_named(db, tmp_path):
    with db._store.write() as connection:
        connection.exec_driver_sql("CREATE TABLE notes AS SELECT 'ours' AS note")
    with pytest.warns(PhaseDBWarning, match="not copied: notes$"):
        db.copy(tmp_path / "copy.db")
    with phasedb.connect(db.backup(tmp_path / "backup.db")) as backup:
        assert count(backup, "notes") == 1
