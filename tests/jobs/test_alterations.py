"""What is changed by SQL, `verify` names. All values are synthetic."""

import sqlite3
import warnings
from contextlib import closing, nullcontext

import pytest

from tests.marks import on_sqlite

RUN = """# components: hexane; toluene
T/K,P/kPa,x1,y1
320,18.0,0.1,0.35
320,22.5,0.2,0.53
320,26.6,0.3,0.65
320,30.1,0.4,0.74
320,38.2,0.6,0.86
"""
FIT, USES_SET, REFUSED, OTHER = 1, 2, 3, 4
OF_RUN, OF_SET = {FIT, USES_SET, REFUSED}, {FIT, USES_SET}
DATASET, SET = "(SELECT id FROM datasets WHERE name = 'run')", "(SELECT id FROM parameter_sets WHERE name = 'a')"
ALTERATIONS = [
    (f"DELETE FROM compositions WHERE dataset_id = {DATASET} AND point = 5", OF_RUN, "compositions"),
    (f"INSERT INTO points (dataset_id, point, fingerprint) VALUES ({DATASET}, 6, 0)", OF_RUN, "points"),
    ("UPDATE datasets SET t_max_k = 400 WHERE name = 'run'", OF_RUN, "datasets.t_max_k"),
    ("UPDATE datasets SET kind = 'azeotrope' WHERE name = 'run'", OF_RUN, "kind"),
    ("UPDATE datasets SET superseded = TRUE WHERE name = 'run'", OF_RUN, "datasets.superseded"),
    ("UPDATE jobs SET model = 'nrtl' WHERE id = 2", {USES_SET}, "jobs.model"),
    ("UPDATE jobs SET stale = TRUE WHERE id = 2", {USES_SET}, "jobs.stale"),
    ("UPDATE jobs SET dataset = 'other' WHERE id = 2", {USES_SET}, "jobs.dataset"),
    ("UPDATE jobs SET parameter_set = 'a@2' WHERE id = 2", {USES_SET}, "jobs.parameter_set"),
    ("UPDATE jobs SET options = '{' WHERE id = 2", {USES_SET}, "options"),
    ("UPDATE jobs SET kind = 'guess' WHERE id = 2", {USES_SET}, "jobs.kind"),
    ("UPDATE jobs SET status = 'done' WHERE id = 3", {REFUSED}, "jobs.status"),
    ("DELETE FROM job_datasets WHERE job_id = 2", {USES_SET}, "job_datasets"),
    ("DELETE FROM specification_gaps", {REFUSED}, "specification_gaps"),
    (f"UPDATE parameters SET std_error = 2 * std_error WHERE set_id = {SET}", OF_SET, "std_error"),
    (f"DELETE FROM pins WHERE set_id = {SET}", OF_SET, "pins"),
    ("UPDATE parameter_sets SET model = 'nrtl' WHERE name = 'a'", OF_SET, "model"),
    ("UPDATE parameter_sets SET coverage_factor = NULL WHERE name = 'a'", OF_SET, "coverage_factor"),
    ("UPDATE parameter_covariances SET covariance = 2 * covariance", OF_SET, "parameter_covariances"),
]
WITHOUT_FOREIGN_KEYS = [
    (f"DELETE FROM points WHERE dataset_id = {DATASET} AND point = 2", OF_RUN, "points"),
    ("DELETE FROM datasets WHERE name = 'run'", OF_RUN, "a row of datasets that is gone"),
    ("DELETE FROM jobs WHERE id = 3", {REFUSED}, "its row is gone"),
]


@pytest.fixture
def worked(db, tmp_path, monkeypatch):
    """With jobs 1 to 4. The fit is run once, and `verify` gets that outcome again."""
    from phasedb.jobs.fit import job

    (path := tmp_path / "run.csv").write_text(RUN)
    db.import_files(path)
    outcomes, run = [], job.run
    monkeypatch.setattr(job, "run", lambda tasks: outcomes or outcomes.extend(run(tasks)) or outcomes)
    with warnings.catch_warnings(action="ignore"):
        db.fit("run", "wilson", save="a", workers=1)
    db.compute("run", ["wilson", "nrtl"], workers=1)
    db.compute("ethanol-water-101kPa", "uniquac", workers=1)
    return db


def check(db, affected, named):
    verdicts = {row["job_id"]: row for row in db.verify(workers=1).dicts()}
    assert {i: row["status"] for i, row in verdicts.items()} == {
        i: "differs" if i in affected else "ok" for i in (*OF_RUN, OTHER)
    }
    assert all("altered" in verdicts[i]["detail"] and named in verdicts[i]["detail"] for i in affected), verdicts


def test_each_alteration_is_named_and_the_other_jobs_verify(worked, engine, monkeypatch):
    check(worked, set(), "")
    store = worked._store
    for statement, affected, named in ALTERATIONS[:: 1 if engine == "sqlite" else 6]:
        with store.write() as connection, monkeypatch.context() as patch:
            savepoint = connection.begin_nested()
            assert connection.exec_driver_sql(statement).rowcount
            patch.setattr(store, "read", lambda: nullcontext(connection))
            check(worked, affected, named)
            savepoint.rollback()


@on_sqlite
@pytest.mark.parametrize(("statement", "affected", "named"), WITHOUT_FOREIGN_KEYS)
def test_a_row_that_others_refer_to_is_missed(worked, location, statement, affected, named):
    with closing(sqlite3.connect(location)) as connection, connection:
        connection.execute(statement)
    check(worked, affected, named)


def test_a_negative_zero_is_no_alteration(db, tmp_path):
    (path := tmp_path / "zero.csv").write_text(
        "model,component1,component2,A12/K,A21/K\nuniquac,ethanol,water,0,90\n"
    )
    db.import_files(path, strict=False)
    db.compute("ethanol-water-101kPa", "uniquac", workers=1)
    assert db.sql("SELECT parameter_set FROM jobs").rows == [("zero-uniquac",)]
    assert db.verify(1).dicts()[0]["status"] == "ok"
