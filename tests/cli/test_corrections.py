"""Replacing, reverting and exporting datasets that have exclusions. All values are synthetic."""

import warnings

import pytest

from phasedb.web.files import download
from tests.marks import on_sqlite

HEAD = "# name: run\n# source: synthetic\n"
ROWS = ["320,18.0,0.1,0.35", "320,22.5,0.2,0.53", "320,26.6,0.3,0.65", "320,30.1,0.4,0.74", "320,38.2,0.6,0.86"]
CORRECTED = [ROWS[0], "320,22.4,0.2,0.53", *ROWS[2:]]


@pytest.fixture
def store(db, tmp_path):
    def store(rows, names="hexane; toluene", header="T/K,P/kPa,x1,y1", replace=True):
        (path := tmp_path / "run.csv").write_text("\n".join([f"{HEAD}# components: {names}", header, *rows, ""]))
        (report,) = db.import_files(path, replace=replace, strict=False)
        assert not report.error
        return report

    return store


def excluded(db):
    rows = db.sql("SELECT point, reason FROM v_exclusions WHERE withdrawn_at IS NULL").rows
    assert len(rows) == len(dict(rows))
    return dict(rows)


def version(db):
    return db.sql("SELECT version FROM v_datasets WHERE dataset = 'run'").rows


def test_exclusions_follow_unchanged_points_and_the_rest_is_reported(db, store, monkeypatch):
    store(ROWS)
    monkeypatch.setattr("getpass.getuser", lambda: "first")
    for points, why in ((4, "a leak"), (2, "a typo"), ((), "unchecked")):
        db.exclude("run", why, points)
    monkeypatch.setattr("getpass.getuser", lambda: "second")
    report = store(["320,41,0.7,0.9", *CORRECTED[:0:-1]], "toluene; hexane", "T/K,P/kPa,x2,y2")
    assert excluded(db) == {3: "a leak", None: "unchecked"}
    assert db.sql("SELECT DISTINCT created_by FROM v_exclusions").rows == [("first",)]
    assert [w for w in report.warnings if "point 2 (a typo) has changed" in w]
    assert not [w for w in report.warnings if "a leak" in w]


@on_sqlite
def test_tie_lines_are_matched_though_the_liquids_change_places(db, store):
    rows, header = ["298,0.9,0.07,0.05,0.15", "298,0.8,0.15,0.1,0.3"], "T/K,x{0}_I,x2_I,x{0}_II,x2_II"
    store(rows, "water; ethanol; toluene", header.format(1))
    db.exclude("run", "cloudy", [1, 2])
    store([rows[1], "298,0.9,0.07,0.05,0.16"], "toluene; ethanol; water", header.format(3))
    assert excluded(db) == {1: "cloudy"}


@on_sqlite
@pytest.mark.parametrize(("point", "copies", "expected"), [(2, 2, {3: "twice"}), (1, 1, {}), (2, 1, {})])
def test_a_repeated_row_is_not_excluded_for_its_twin(db, store, point, copies, expected):
    store(["320,33.5", "320,33.5"], "hexane", "T/K,P/kPa")
    db.exclude("run", "twice", point)
    store(["330,68", *["320,33.5"] * copies], "hexane", "T/K,P/kPa")
    assert excluded(db) == expected


def test_a_reverted_correction_makes_the_first_jobs_fresh(db, store):
    store(ROWS)
    db.exclude("run", "a leak", [2, 4])
    first = list(db.compute("run", "ideal").ids)
    store(CORRECTED)
    second = list(db.compute("run", "ideal").ids)
    assert store(ROWS, replace=False).status == "unchanged"
    report = store(ROWS)
    assert (report.status, version(db), excluded(db)) == ("imported", [(1,)], {2: "a leak", 4: "a leak"})
    assert [w for w in report.warnings if "point 2 (a leak) is back" in w]
    assert db.sql("SELECT id, stale FROM jobs ORDER BY id").rows == [(*first, 0), (*second, 1)]
    assert list(db.compute("run", "ideal").ids) == first
    assert not db.compute_stale().ids
    assert {row["origin"] for row in db.trace(*first).dicts() if row["what"] == "dataset"} == {"stored"}
    assert {row["status"] for row in db.verify().dicts()} == {"ok"}
    store(ROWS[1:])
    assert (version(db), excluded(db)) == ([(3,)], {1: "a leak", 3: "a leak"})


@on_sqlite
def test_an_earlier_version_takes_what_was_decided_since(db, store):
    store(ROWS)
    db.exclude("run", "a leak", 4)
    store(CORRECTED)
    db.include("run", 4)
    db.exclude("run", "drift", 5)
    assert [w for w in store(ROWS).warnings if "point 4 (a leak) is taken back in" in w]
    assert excluded(db) == {5: "drift"}


@on_sqlite
@pytest.mark.parametrize(
    ("model", "text", "values"),
    [
        ("pr", "component,Tc/K\nhexane,{}", (507, 509)),
        (
            "ideal",
            "# equation: log10, kPa, K\ncomponent,A,B,C\nhexane,{},1171.5,-48.8",
            (6.0, 6.01),
        ),
        ("unifac", "component,unifac\nhexane,CH3:2; CH2:{}", (4, 5)),
        ("unifac", "scheme,group1,group2,a\nunifac,CH2,ACH,{}", (60, 70)),
    ],
)
def test_reverted_reference_data_make_the_first_job_fresh(db, store, tmp_path, model, text, values):
    store(ROWS)
    ids = []
    for value in (*values, values[0]):
        (path := tmp_path / "lab.csv").write_text(text.format(value) + "\n")
        db.import_files(path, replace=True)
        ids += db.compute("run", model).ids
    assert ids == [1, 2, 1]
    assert db.sql("SELECT stale FROM jobs ORDER BY id").rows == [(0,), (1,)]
    assert {row["status"] for row in db.verify().dicts()} == {"ok"}


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".xml"])
def test_an_export_marks_exclusions_and_they_import_back(db, store, tmp_path, suffix):
    marks = {2: "=leak, we think", 4: "no", None: "a <bad> ?> day"}
    store(ROWS)
    for point, why in marks.items():
        db.exclude("run", why, point or ())
    with warnings.catch_warnings(action="ignore"):
        path = db.export(["run", "toluene-octane-333K"], tmp_path / f"out{suffix}")
    with db._store.read() as connection:
        ((dataset_id,),) = db.sql("SELECT id FROM datasets WHERE name = 'run'").rows
        assert b"=leak, we think" in download(connection, "datasets", dataset_id, "data", "csv")[1]
    (report,) = db.import_files(path, replace=True, strict=False)
    assert (report.datasets, report.added.get("exclusions"), excluded(db)) == ([], None, marks)
    for point in marks:
        db.include("run", point or ())
    job_ids = db.compute("run", "ideal").ids
    path.write_bytes(path.read_bytes() + b"\n")  # so that it is read again
    (report,) = db.import_files(path, strict=False)
    assert (excluded(db), sum("taken back in" in warning for warning in report.warnings)) == ({}, 3)
    (report,) = db.import_files(path, replace=True, strict=False)
    assert (excluded(db), version(db), report.stale_jobs) == (marks, [(1,)], len(job_ids))


@on_sqlite
def test_a_column_of_flags_excludes_the_points_of_its_rows(db, store):
    cells = ["0", "", "TRUE", "no", "1"]
    store(["320,15,,,1", *map(",".join, zip(ROWS, cells, strict=True))], header="T/K,P/kPa,x1,y1,Excluded")
    assert excluded(db) == {3: "TRUE", 5: "1"}
