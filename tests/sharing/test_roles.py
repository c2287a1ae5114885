"""The roles of docs/shared-database.md, and users who may only read."""

import ctypes
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import psycopg
import pytest

import phasedb
from phasedb.db import sqlite
from phasedb.db.location import parse_location
from phasedb.db.schema import metadata
from tests.marks import on_sqlite
from tests.sharing.support import assert_verified, count, work_of_every_kind

pytestmark = [
    pytest.mark.filterwarnings("ignore::phasedb.PhaseDBWarning"),
    on_sqlite,
]

PAGE = Path(__file__).parents[2] / "docs" / "shared-database.md"
PR_CAPBSET_DROP = 24
NEW_COMPONENT = "2-octanone"
READING = [
    ["calc", "gamma", NEW_COMPONENT, "water", "--model", "unifac", "-T", "300K", "-x", "0.5"],
    ["list", "jobs"],
    ["show", "toluene"],
    ["sql", "SELECT * FROM v_deviations"],
    ["trace", "1"],
    ["verify", "--all"],
]
WRITING = ["compute", "toluene-octane-333K", "--model", "ideal"]
BOOKKEEPING = {
    ("phasedb_state", "revision"),
    ("jobs", "stale"),
    ("datasets", "superseded"),
    ("parameter_sets", "superseded"),
    *((table, column) for table in ("exclusions", "retirements") for column in ("withdrawn_at", "withdrawn_by")),
    ("fitted_vapor_pressures", "fit_job_id"),
}


def test_the_documented_roles(cli, postgres, tmp_path):
    def url(user):
        login = parse_location(postgres.url("lab")).set(drivername="postgresql", username=user)
        return login.render_as_string(hide_password=False)

    creating, granting = re.findall(r"```sql\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)
    for statement in creating.splitlines():
        postgres.execute(statement)
    cli("copy", url("lab_owner"))
    with psycopg.connect(url("lab_owner")) as owner:
        owner.execute(granting)

    with phasedb.connect(url("ada")) as db:
        work_of_every_kind(db, tmp_path)
        assert_verified(db)
    allowed = set()
    with psycopg.connect(url("ada"), autocommit=True) as writer:
        for table in metadata.sorted_tables:
            for verb in ("DELETE FROM", "TRUNCATE", "DROP TABLE"):
                with pytest.raises(psycopg.errors.InsufficientPrivilege):
                    writer.execute(f"{verb} {table.name}")
            for column in table.columns:
                asked = "SELECT has_column_privilege(%s, %s, 'UPDATE')"
                if writer.execute(asked, (table.name, column.name)).fetchone()[0]:
                    allowed.add((table.name, column.name))
    assert allowed == BOOKKEEPING

    cli.location = url("reports")
    with phasedb.connect(url("ada")) as db, db._store.write():  # a reader does not wait for a writer
        for command in READING:
            assert cli.rows(*command)
        assert "reading only" in cli(*WRITING, code=1).err
        cli("backup", "backup.db")
    with phasedb.connect("backup.db") as backup:
        assert count(backup, "jobs") == len(cli.rows("list", "jobs"))
        assert count(backup, f"synonyms WHERE synonym = '{NEW_COMPONENT}'") == 0


RUN_ALL = """
import ast, sys
from phasedb.cli import main
for command in ast.literal_eval(sys.argv[1]):
    sys.argv[1:] = command
    try:
        main()
    except SystemExit as ended:
        print("exit", ended.code)
"""


def heed_permissions():
    """Root gives up its right to write anywhere (CAP_DAC_OVERRIDE), for the program that it starts next."""
    if os.geteuid() == 0:
        ctypes.CDLL(None).prctl(PR_CAPBSET_DROP, 1, 0, 0, 0)


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's permissions")
def test_a_read_only_file_or_folder(db, tmp_path):
    db.compute("toluene-octane-333K", "unifac")
    commands = []
    for place, file_mode, folder_mode in (("file", 0o444, 0o755), ("folder", 0o644, 0o555)):
        path = db.backup(tmp_path / place / "lab.db")
        path.chmod(file_mode)
        path.parent.chmod(folder_mode)
        commands += [["--db", str(path), *each] for each in (*READING, ["backup", f"{place}.db"], WRITING)]
    if subprocess.run(["test", "-w", path.parent], preexec_fn=heed_permissions).returncode == 0:
        pytest.skip("permissions do not bind this user")
    run = [sys.executable, "-c", RUN_ALL, repr(commands)]
    done = subprocess.run(run, cwd=tmp_path, capture_output=True, encoding="utf-8", preexec_fn=heed_permissions)
    assert re.findall(r"^exit (\d)", done.stdout, re.MULTILINE) == [*"0" * 7, "1"] * 2, done.stderr
    assert done.stderr.count("reading only") == 2
    assert [path.name for path in tmp_path.glob("*/*")] == ["lab.db"] * 2  # nothing that would lock the owner out


def test_a_file_that_changes_under_a_reader_without_locks(location, monkeypatch, tmp_path):
    changed = shutil.copy(location, tmp_path / "changed.db")
    with phasedb.connect(changed) as db:
        db.compute("toluene-octane-333K", "ideal")
    monkeypatch.setattr(sqlite, "is_protected", lambda path: True)
    with phasedb.connect(location) as db:
        with pytest.raises(phasedb.PhaseDBError, match="Try again"), db._store.read():
            shutil.copy(changed, location)
        assert len(db.list("jobs").rows) == 1
