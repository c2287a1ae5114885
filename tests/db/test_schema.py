"""The migrations build exactly what is declared, and other databases are refused untouched."""

import re
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from alembic.script import ScriptDirectory
from sqlalchemy import inspect

import phasedb
from phasedb import PhaseDBError
from phasedb.db import versions, views
from phasedb.db.engine import Store
from phasedb.db.schema import metadata

LATER = """
import sqlalchemy as sa
from alembic import op

revision, down_revision = "later", "{newest}"

def upgrade():
    rebuild = "always" if op.get_bind().dialect.name == "sqlite" else "never"
    with op.batch_alter_table("components", recreate=rebuild) as batch:
        batch.add_column(sa.Column("colour", sa.Text()))
    op.execute("{last_step}")
"""


def execute(location, *statements):
    with closing(Store(location)) as store:
        store.prepare()
        with store.write() as connection:
            for statement in statements:
                connection.exec_driver_sql(statement)


def described(location):
    """All that the engine itself says of its tables and views."""
    with closing(Store(location)) as store, store.read() as connection:
        inspector = inspect(connection)
        found = {name: inspector.get_view_definition(name) for name in inspector.get_view_names()}
        for name in set(inspector.get_table_names()) - {"alembic_version"}:
            aspects = (
                inspector.get_foreign_keys,
                inspector.get_unique_constraints,
                inspector.get_check_constraints,
                inspector.get_indexes,
            )
            found[name] = [repr(inspector.get_columns(name)), inspector.get_pk_constraint(name)]
            found[name] += [sorted(map(repr, aspect(name))) for aspect in aspects]
            if store.path:
                found[name].append(inspector.get_table_options(name))
        return found


def test_the_migrations_build_exactly_the_declared_schema(location, blank_location):
    with closing(Store(blank_location)) as store:
        store.prepare()
        with store.write() as connection:
            metadata.create_all(connection)
            views.create(connection)
    migrated = described(location)
    assert set(migrated) == {*metadata.tables, *views.definitions()}
    assert migrated == described(blank_location)


def test_every_view_in_the_files_is_defined():
    text = "".join(file.read_text(encoding="utf-8") for file in Path(views.__file__).parent.glob("*.sql"))
    assert set(re.findall(r"(?i)create\s+view\s+(\w+)", text)) <= set(views.definitions())


def test_the_listed_revisions_are_those_of_the_migrations():
    newest_first = [script.revision for script in ScriptDirectory(versions.shipped("migrations")).walk_revisions()]
    assert tuple(reversed(newest_first)) == versions.REVISIONS


@pytest.fixture
def release(monkeypatch, tmp_path):
    """Installs a later release, whose migration rebuilds a table that rows and views refer to."""

    def install(last_step="UPDATE components SET colour = 'clear'"):
        shutil.copytree(versions.shipped("migrations"), tmp_path / "migrations")
        script = LATER.format(newest=versions.REVISIONS[-1], last_step=last_step)
        (tmp_path / "migrations" / "versions" / "later.py").write_text(script)
        monkeypatch.setattr(versions, "shipped", lambda folder: tmp_path / folder)
        monkeypatch.setattr(versions, "REVISIONS", (*versions.REVISIONS, "later"))

    return install


def test_an_older_database_is_refused_until_it_is_upgraded(cli, location, engine, release, monkeypatch):
    execute(location, "CREATE VIEW ours AS SELECT name FROM v_components")
    before, old = cli.rows("list", "components"), versions.REVISIONS
    Path(f"phase.db.{old[-1]}.bak").write_text("an earlier backup")
    release()
    for command in (["list", "components"], ["init"]):
        assert "phasedb upgrade" in cli(*command, code=1).err
    told = cli("upgrade", "--no-standard-data").err
    assert cli.rows("list", "components") == before
    coloured = "SELECT count(*) FROM ours JOIN components USING (name) WHERE colour = 'clear'"
    assert cli.value(coloured) == len(before)
    assert "newest" in cli("upgrade", "--no-standard-data").err

    monkeypatch.setattr(versions, "REVISIONS", old)
    for command in (["list", "components"], ["init"], ["upgrade"]):
        assert "newer than this phasedb" in cli(*command, code=1).err
    assert Path(f"phase.db.{old[-1]}.bak").read_text() == "an earlier backup"
    if engine == "sqlite":
        with phasedb.connect(told.split()[-1]) as backup:
            assert backup.list("components").dicts() == before


@pytest.mark.parametrize(
    ("last_step", "cause"), [("SELECT nothing_such()", "nothing_such"), ("DELETE FROM components", "components")]
)
def test_a_failed_migration_leaves_the_database_as_it_was(location, release, monkeypatch, last_step, cause):
    before, old = described(location), versions.REVISIONS
    release(last_step)
    with pytest.raises(PhaseDBError, match=f"is left in format.*{cause}"):
        phasedb.upgrade(location)
    monkeypatch.setattr(versions, "REVISIONS", old)
    assert described(location) == before
    with phasedb.connect(location) as db:
        assert db.list("components", ["water"]).rows


@pytest.mark.parametrize(
    "theirs", ["TABLE notes (a text)", "VIEW answer AS SELECT 42 AS a", "TABLE alembic_version (version_num text)"]
)
def test_another_program_s_database_is_left_alone(blank_location, theirs):
    execute(blank_location, f"CREATE {theirs}")
    for opening in (phasedb.connect, phasedb.init, phasedb.upgrade):
        with pytest.raises(PhaseDBError, match="not a phasedb database"):
            opening(blank_location)
    with closing(Store(blank_location)) as store, store.read() as connection:
        assert len(inspect(connection).get_table_names() + inspect(connection).get_view_names()) == 1


def test_a_missing_database_is_not_made_by_the_way(blank_location, tmp_path):
    for opening in (phasedb.connect, phasedb.upgrade):
        with pytest.raises(PhaseDBError, match="phasedb init"):
            opening(blank_location)
    assert not list(tmp_path.iterdir())


def test_other_files_keep_every_byte(tmp_path, sqlite_template):
    with closing(sqlite3.connect(tmp_path / "foreign")) as foreign:
        foreign.execute("CREATE TABLE notes (a)")
    (tmp_path / "short").write_bytes(b"\n")
    (tmp_path / "table").write_bytes(b"T/K,x1\n300,0.5\n" * 99)
    (tmp_path / "cut").write_bytes(sqlite_template.read_bytes()[:5000])
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    remedies = {"foreign": "another --db", "short": "another path", "table": "another --db", "cut": "backup"}
    for opening in (phasedb.connect, phasedb.init, phasedb.upgrade):
        for name, remedy in (remedies | {".": "is a folder"}).items():
            with pytest.raises(PhaseDBError, match=remedy):
                opening(tmp_path / name)
        with pytest.raises(PhaseDBError):
            opening(tmp_path / "table" / "below.db")
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
