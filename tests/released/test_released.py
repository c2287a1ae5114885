"""The two promises: programs written against a release keep working, and its databases open whole."""

import json
import lzma
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

import phasedb
from phasedb.db.engine import Store
from phasedb.db.versions import REVISIONS
from phasedb.jobs.engine import staleness
from phasedb.jobs.engine.corrections import CORRECTIONS, Correction
from phasedb.records import Source
from phasedb.rewording import reworded
from phasedb.solvers import dispatch
from tests.marks import on_sqlite
from tests.released.surface import surface

HERE = Path(__file__).parent
CHECKS_OF_ISOBARS = {56, 58}  # the jobs in which Herington's J has been corrected


def unpacked(name):
    return lzma.decompress((HERE / f"{name}.xz").read_bytes())


@pytest.fixture
def as_released(engine, request, tmp_path):
    """Where the database is that the first release wrote."""
    if engine == "sqlite":
        (where := tmp_path / "lab.db").write_bytes(unpacked("0001.sqlite"))
    else:
        postgres = request.getfixturevalue("postgres")
        postgres.execute(unpacked("0001.sql").decode(), name := postgres.create())
        where = postgres.url(name)
    return str(where)


@pytest.fixture
def location(as_released):
    phasedb.upgrade(as_released, standard_data="skip")
    return as_released


@pytest.fixture
def unjudged(as_released, monkeypatch):
    """Upgraded, but with the stale flags as they were: many rows of the views follow from them."""
    monkeypatch.setattr(staleness, "record_corrections", lambda *_: 0)
    phasedb.upgrade(as_released, standard_data="skip")
    with phasedb.connect(as_released) as db:
        yield db


@pytest.fixture(scope="module")
def released_tables():
    with closing(sqlite3.connect(":memory:")) as connection:
        # The two bytes that ask for a write-ahead log, which a database in memory cannot have.
        connection.deserialize((data := unpacked("0001.sqlite"))[:18] + b"\1\1" + data[20:])
        connection.row_factory = sqlite3.Row
        names = [name for (name,) in connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
        return {
            name: [dict(row) for row in connection.execute(f"SELECT * FROM {name}")]
            for name in names
            if not name.startswith(("sqlite_", "alembic_"))
        }


def comparable(rows, columns):
    """In one order, and without the last digits, in which the engines' sums differ."""

    def cell(value):
        return "" if value is None else value if isinstance(value, str) else f"{float(value) + 0:.9e}"

    return sorted(tuple(cell(row[column]) for column in columns) for row in rows)


def test_the_released_surface_is_all_there(sqlite_template, tmp_path):
    (path := tmp_path / "phase.db").write_bytes(sqlite_template.read_bytes())
    released = (HERE / "surface.txt").read_text(encoding="utf-8").splitlines()
    assert len(released) > 1000
    assert sorted(set(released) - set(surface(path))) == []


def test_the_released_database_has_something_of_everything(released_tables):
    kinds = {row["kind"] for row in released_tables["datasets"]}
    assert kinds == {"vle", "lle", "psat", "he", "gamma_inf", "azeotrope"}
    assert {row["kind"] for row in released_tables["jobs"]} == {"compute", "fit", "check", "agreement"}
    assert any(row["superseded"] for row in released_tables["datasets"])
    assert [name for name, rows in released_tables.items() if not rows] == []


def relabelled(row):
    """The libraries' tables bore the licence of their packages."""
    if not row.get("licence"):
        return row
    return row | {
        "licence": reworded(Source(row.get("citation") or row["source"], licence=row["licence"])).licence
    }


@on_sqlite
def test_an_upgrade_corrects_labels_and_adds_no_second_source(db, released_tables):
    assert any("MIT" in (row["licence"] or "") for row in released_tables["sources"])
    db.show("1-hexadecanol")  # which is added from the libraries
    labels = db.sql("SELECT citation, licence FROM sources").rows
    assert len(dict(labels)) == len(labels) > len(released_tables["sources"])
    assert not [licence for _, licence in labels if "MIT" in (licence or "")]
    (report,) = db.import_files(HERE.parents[1] / "seed/measurements/toluene-octane-333K.csv")
    assert report.status == "unchanged"


def test_an_upgrade_keeps_every_row(unjudged, released_tables):
    for table, rows in released_tables.items():
        rows = list(map(relabelled, rows))
        now = unjudged.sql(f"SELECT * FROM {table}").dicts()
        columns = list(rows[0]) if rows else []
        assert comparable(now, columns) == comparable(rows, columns), table


def corrected(view, row):
    """Coverage was a share of the datasets that a model was run on, or that two shared. It is now of all."""
    if view == "v_scoreboard_paired":
        stored = {"vle": 7, "lle": 2}.get(row["kind"], 1)
        return row | {"coverage_pct": 100 * row["n_datasets"] / stored}
    if view.startswith(("v_coverage", "v_scoreboard")) and row["model"] == "nrtl+tsonopoulos":  # run on one
        stored = {"v_scoreboard_by_pressure": 6, "v_scoreboard_by_family": 3}.get(view, 7)
        return row | {"coverage_pct": 100 / stored} | ({"n_datasets": stored} if view == "v_coverage" else {})
    return row


def test_the_views_show_what_they_showed(unjudged):
    db, shown = unjudged, json.loads(unpacked("0001.views.json"))
    # That one job also shrank the shared comparison to its dataset.
    assert {row["n_datasets"] for row in shown.pop("v_scoreboard_shared")} == {1}
    shared = db.sql("SELECT model, n_datasets FROM v_scoreboard_shared WHERE kind = 'vle' ORDER BY model")
    assert shared.rows == [("nrtl", 3), ("pr", 3), ("unifac", 3)]
    for view, rows in shown.items():
        columns, rows = list(rows[0]) if rows else [], [corrected(view, relabelled(row)) for row in rows]
        assert comparable(db.sql(f"SELECT * FROM {view}").dicts(), columns) == comparable(rows, columns), view


def test_every_released_job_verifies(db, released_tables):
    verdicts = db.verify().dicts()
    assert len(verdicts) == len(released_tables["jobs"])
    others = {row["job_id"]: row["status"] for row in verdicts if row["status"] != "ok"}
    assert others == dict.fromkeys(CHECKS_OF_ISOBARS, "corrected")


def stale_after_upgrade(released_tables):
    """`ethanol-water` has a stale fit, so the fresh `synthetic-nrtl` now goes before it."""
    stale = {
        job["id"] for job in released_tables["jobs"] if job["stale"] or job["parameter_set"] == "ethanol-water"
    }
    return stale - {4} | CHECKS_OF_ISOBARS  # 4 used that set, and read nothing else that has changed


def stale_jobs(db):
    return {job for (job,) in db.sql("SELECT id FROM jobs WHERE stale").rows}


def test_stored_sets_get_their_ground_and_refresh_gives_them_versions(db):
    grounds = db.sql("SELECT DISTINCT parameter_set, kind FROM v_grounds ORDER BY 1, 2").rows
    assert grounds == [
        ("ethanol-water", "gamma_inf"),
        ("ethanol-water", "vle"),
        ("heptane-methanol", "lle"),
        ("ternary", "lle"),
        ("toluene-octane", "vle"),
    ]
    assert "ethanol-water" in db.refresh(workers=1).saved
    assert db.sql("SELECT parameter_set FROM v_parameter_sets WHERE stale").rows == []
    assert {row["job_id"] for row in db.verify(workers=1).dicts() if row["status"] != "ok"} == CHECKS_OF_ISOBARS


def test_a_change_and_its_undoing_leave_the_same_jobs_stale(db, released_tables):
    """Each job's hash is worked out anew on the way."""
    assert stale_jobs(db) == stale_after_upgrade(released_tables)
    for name in {row["name"] for row in released_tables["datasets"]}:
        db.exclude(name, "for a moment", 1)
        db.include(name, 1)
    assert stale_jobs(db) == stale_after_upgrade(released_tables)


@on_sqlite
def test_released_work_is_not_done_again(db):
    assert db.compute(["ethanol-water-101kPa", "10.0000/synthetic#1"], ["pr", "unifac"]).n_new == 0
    ((checked,),) = db.sql("SELECT min(dataset) FROM jobs WHERE kind = 'check' AND NOT stale").rows
    assert db.check(checked).n_new == 0
    assert db.fit("synthetic-psat", "antoine").n_new == 0


@on_sqlite
@pytest.mark.filterwarnings("ignore:.*P is the partial pressure")
@pytest.mark.parametrize("suffix", ["csv", "xml"])
def test_a_released_partial_pressure_gets_its_column_and_stays_the_same_dataset(db, tmp_path, suffix):
    ((name, gas),) = db.sql(
        "SELECT dataset, partial_pressure_of FROM v_datasets WHERE partial_pressure_of <> ''"
    ).rows
    assert gas == "carbon dioxide"
    (report,) = db.import_files([db.export(name, tmp_path / f"gas.{suffix}")])
    assert report.status == "unchanged"


def test_an_upgrade_marks_what_the_stored_rows_allow(as_released):
    with closing(Store(as_released)) as store, store.write() as connection:
        connection.exec_driver_sql(
            "UPDATE datasets SET method = 'static; Barkers Method' WHERE name = 'synthetic-isobar'"
        )
        connection.exec_driver_sql("UPDATE points SET u_p_pa = 100")
    phasedb.upgrade(as_released, standard_data="skip")
    with phasedb.connect(as_released) as db:
        marked = db.sql("SELECT name, calculated FROM datasets WHERE calculated IS NOT NULL")
        assert marked.rows == [("synthetic-isobar", "y")]
        combined = {name for (name,) in db.sql("SELECT name FROM datasets WHERE combined IS NOT NULL").rows}
        assert combined == {name for (name,) in db.sql("SELECT name FROM datasets").rows if "#" in name} != set()


def test_each_correction_comes_with_a_format():
    assert {each.revision for each in CORRECTIONS} <= set(map(int, REVISIONS[1:]))


@pytest.fixture
def corrected_enthalpy(monkeypatch):
    """A later release, in which every excess enthalpy comes out 1 % larger."""
    excess = dispatch.excess
    monkeypatch.setattr(dispatch, "excess", lambda *a, **k: replace(found := excess(*a, **k), he=1.01 * found.he))
    CORRECTIONS.append(
        Correction(int(REVISIONS[-1]), "enthalpies", lambda plan: any(info.kind == "he" for info in plan.datasets))
    )
    yield
    CORRECTIONS.pop()


@on_sqlite
def test_a_correction_makes_only_its_own_jobs_stale_and_is_told_from_an_alteration(
    as_released, corrected_enthalpy, released_tables
):
    assert "Corrections have made" in phasedb.upgrade(as_released, standard_data="skip")
    with phasedb.connect(as_released) as db:
        of_enthalpy = "SELECT job_id FROM job_datasets JOIN datasets ON id = dataset_id WHERE kind = 'he'"
        affected = {job for (job,) in db.sql(of_enthalpy).rows}
        assert stale_jobs(db) == stale_after_upgrade(released_tables) | affected

        job, dataset, model = db.sql(
            "SELECT job_id, dataset, model FROM v_deviations WHERE kind = 'he' AND aad > 0"
        ).rows[0]
        ((other,),) = db.sql("SELECT min(job_id) FROM v_deviations WHERE kind = 'vle' AND aad > 0").rows
        with closing(Store(as_released)) as store, store.write() as connection:
            connection.exec_driver_sql(f"UPDATE deviations SET aad = 2 * aad WHERE job_id = {other}")
        (redone,) = db.compute(dataset, model, workers=1).ids
        verdicts = {row["job_id"]: row for row in db.verify([job, other, redone], workers=1).dicts()}
        assert [verdicts[i]["status"] for i in (job, other, redone)] == ["corrected", "differs", "ok"]
        assert verdicts[job]["detail"] == "made by an earlier release, since corrected: enthalpies"

        with closing(Store(as_released)) as store, store.write() as connection:
            connection.exec_driver_sql("UPDATE points SET he_j_mol = he_j_mol + 1")
        assert db.verify(job).dicts()[0]["status"] == "differs"
