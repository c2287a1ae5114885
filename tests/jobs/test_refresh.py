"""One command after a correction: versions of sets, and stale jobs redone in order."""

import csv
import io

import numpy as np
import pytest

from phasedb import PhaseDBError, PhaseDBWarning
from tests.jobs.test_set_choice import add_set
from tests.marks import on_sqlite

ISOBAR, PAIR = "ethanol-water-101kPa", ["ethanol", "water"]


def import_isotherm(db, folder, slip=1.0):
    """Synthetic: toluene + ethanol by Dortmund UNIFAC, with the third pressure off by a factor."""
    x = np.linspace(0.1, 0.9, 9)
    found = db.mixture(["toluene", "ethanol"], "unifac-dortmund").bubble_p(330, x[:, None])
    P = found.p / 1000
    P[2] *= slip
    rows = "".join(f"330,{p:.3f},{a:.2f},{b:.4f}\n" for p, a, b in zip(P, x, found.y[:, 0], strict=True))
    (path := folder / "lab.csv").write_text(f"# components: toluene; ethanol\nT/K,P/kPa,x1,y1\n{rows}")
    db.import_files(path, replace=True, strict=False)


def import_curve(db, folder, factor):
    """Synthetic: Antoine's equation for toluene, times a factor."""
    rows = "".join(f"{T},{factor * curve(T)}\n" for T in range(300, 380, 10))
    (path := folder / "ps.csv").write_text(f"# components: toluene\nT/K,P/Pa\n{rows}")
    db.import_files(path, replace=True, strict=False)


def curve(T):
    return 10 ** (9.05043 - 1327.62 / (T - 55.525))


def versions(db):
    query = (
        "SELECT parameter_set, version, is_current, stale FROM v_set_versions WHERE fit_job_id > 0 ORDER BY 1, 2"
    )
    return db.sql(query).rows


def test_a_corrected_point_takes_import_refresh_and_report(db, cli, tmp_path):
    import_isotherm(db, tmp_path, slip=1.1)
    db.fit("lab", "nrtl", folds=0, save="ours")
    db.check("lab")
    before = db.compute("lab", "nrtl").deviations().dicts()[0]
    old = db.mixture(["toluene", "ethanol"], "nrtl").parameters
    import_isotherm(db, tmp_path)

    run = cli("refresh", "--format", "csv")
    assert [row["kind"] for row in csv.DictReader(io.StringIO(run.out))] == ["fit", "check", "compute"]
    assert "New version of ours" in run.err
    assert versions(db) == [("ours", 1, 0, 1), ("ours", 2, 1, 0)]
    (after,) = db.sql("SELECT * FROM v_deviations WHERE NOT stale AND quantity = 'p_kpa'").dicts()
    assert (after["parameter_set"], after["aard_pct"] < before["aard_pct"]) == ("ours", True)
    new = db.mixture(["toluene", "ethanol"], "nrtl", params="ours").parameters
    assert new["b12"] == db.fit("lab", "nrtl", folds=0).parameters().dicts()[0]["value"] != old["b12"]
    with pytest.warns(PhaseDBWarning, match="ours@1 comes from the fit job 1.*an old version"):
        assert db.mixture(["toluene", "ethanol"], "nrtl", params="ours@1").parameters == old
    assert sorted(row["value"] for row in db.show("ours").dicts()) == sorted(new.values())
    assert len(db.sql("SELECT * FROM v_parameters WHERE parameter_set = 'ours'").rows) == 3
    assert {row["status"] for row in db.verify().dicts()} == {"ok"}
    traced = [
        next(row["value"] for row in db.trace(each["job_id"]).dicts() if row["what"] == "parameter set")
        for each in (before, after)
    ]
    assert [text.rpartition(", ")[2] for text in traced] == ["version 1", "version 2"]

    assert cli("report", "lab", "--out", page := tmp_path / "report.md").code == 0
    assert f"{new['b12']:.4g}"[:4] in page.read_text().replace(",", "").replace("−", "-")
    assert "ours@" not in page.read_text()
    assert "Each has been run again" in page.read_text()
    assert len(db.refresh()) == 0


def test_a_stale_vapour_pressure_is_said_traced_and_refitted_before_what_rests_on_it(db, tmp_path):
    import_isotherm(db, tmp_path)
    import_curve(db, tmp_path, 1.03)
    (first,) = db.fit("ps", "antoine", save="p").ids
    db.fit("lab", "wilson", folds=0, save="ours")
    jobs = db.compute("lab", "wilson")
    assert ("vapour-pressure fit", f"fitted by job {first}") in [(r[0], r[2]) for r in db.trace(*jobs.ids).rows]

    import_curve(db, tmp_path, 1.0)
    with pytest.warns(PhaseDBWarning, match="vapour pressure of toluene comes from the fit job 1.*stale"):
        assert db.mixture(["toluene"], "ideal").bubble_p(333, [1]).p == pytest.approx(1.03 * curve(333), rel=1e-6)
    assert "vapour pressure of toluene" in jobs.warnings().rows[-1][-1]

    done = db.refresh()
    assert (done.saved, done.n_new) == (["the vapour pressure of toluene", "ours"], 3)
    for mixture in (db.mixture(["toluene", "ethanol"], "wilson"), db.mixture(["toluene", "ethanol"], "ideal")):
        assert mixture.warnings == ()
        assert mixture.bubble_p(333, [1, 0]).p == pytest.approx(curve(333), rel=1e-6)


@on_sqlite
def test_a_fit_that_holds_values_of_another_waits_for_it(db):
    db.fit("benzene-heptane-101kPa", "uniquac", folds=0, save="binary")
    db.fit("heptane-methanol-benzene-293K", "uniquac", vary=["b12", "b21"], folds=0, save="ternary")
    db.exclude("benzene-heptane-101kPa", "a test", 5)
    done = db.refresh()
    assert (done.saved, done.n_new) == (["binary", "ternary"], 2)
    held = {row["value"] for row in db.show("ternary").dicts()}
    assert {row["value"] for row in db.show("binary").dicts()} <= held


@on_sqlite
def test_an_undone_correction_brings_the_first_version_back(db):
    for name in db.sql(f"SELECT dataset FROM v_datasets WHERE dataset <> '{ISOBAR}'").rows:
        db.exclude(*name, "to keep the bank small")
    db.fit(None, "nrtl", folds=0)
    first = db.compute(ISOBAR, "nrtl").ids
    db.exclude(ISOBAR, "a test", 4)
    db.fit(None, "nrtl", folds=0)
    assert versions(db) == [("nrtl_ethanol_water", 1, 0, 1), ("nrtl_ethanol_water", 2, 1, 0)]
    db.include(ISOBAR, 4)
    assert db.fit(None, "nrtl", folds=0).n_new == 0
    assert versions(db) == [("nrtl_ethanol_water", 1, 1, 0), ("nrtl_ethanol_water", 2, 0, 1)]
    assert (db.mixture(PAIR, "nrtl").warnings, db.compute(ISOBAR, "nrtl").ids) == ((), first)


def test_a_stale_set_is_said_everywhere_and_no_longer_than_it_is(db, cli, tmp_path):
    db.fit(ISOBAR, "nrtl", folds=0, save="ours")
    (path := tmp_path / "other.csv").write_text("# components: ethanol; water\nT/K,P/kPa,x1\n352,101.3,0.6\n")
    db.import_files(path)
    compute = ("compute", "other", "-m", "nrtl")
    assert "stale" not in cli(*compute).err
    db.exclude(ISOBAR, "a test", 4)
    for command in (compute, ("show", "ours"), ("export", "--params", "ours")):
        assert (
            "ours comes from the fit job 1, whose inputs have changed since, so it is stale" in cli(*command).err
        )
    assert [row["stale"] for row in db.list("parameters").dicts() if row["parameter_set"] == "ours"] == [1]
    cli("report", "other", "--out", page := tmp_path / "report.md")
    assert "Used here: ours comes from" in page.read_text()
    (exported := tmp_path / "ours.csv").write_text(
        cli("export", "--params", "ours").out.replace("name: ours", "name: copy")
    )
    assert "stale" in exported.read_text()
    assert db.import_files(exported, dry_run=True)[0].error is None
    db.include(ISOBAR, 4)
    assert "stale" not in cli(*compute).err


@on_sqlite
def test_a_set_without_data_stays_stale_and_says_why(db):
    db.fit(ISOBAR, "wilson", folds=0, save="ours")
    db.exclude(ISOBAR, "a test")
    with pytest.warns(PhaseDBWarning, match="ours stays stale: all its datasets are excluded"):
        assert len(db.refresh()) == 0


@on_sqlite
def test_a_name_gets_a_new_version_only_from_a_refit_or_a_replacing_import(db, tmp_path):
    db.fit(ISOBAR, "nrtl", folds=0, save="ours")
    db.exclude(ISOBAR, "a test", 4)
    with pytest.raises(PhaseDBError, match="'ours' exists with other values"):
        db.fit("benzene-heptane-101kPa", "nrtl", folds=0, save="ours")
    db.fit(ISOBAR, "nrtl", folds=0, save="ours")
    assert versions(db) == [("ours", 1, 0, 1), ("ours", 2, 1, 0)]
    with pytest.raises(PhaseDBError, match="ours@1; ours@2"):
        db.mixture(PAIR, "nrtl", params="ours@3")

    add_set(db, tmp_path, "typed", "ethanol,water,0.1,1.5,0.3")
    db.compute(ISOBAR, "nrtl", params="typed")
    with pytest.raises(PhaseDBError, match="--replace"):
        add_set(db, tmp_path, "typed", "ethanol,water,0.1,1.6,0.3")
    assert db.import_files(tmp_path / "typed.csv", replace=True)[0].stale_jobs == 1
    assert [db.mixture(PAIR, "nrtl", params=name).parameters["a21"] for name in ("typed", "typed@1")] == [1.6, 1.5]


@on_sqlite
@pytest.mark.parametrize("style", ["phasedb", "aspen", "dwsim"])
def test_uniquac_sizes_from_groups_are_pinned_and_written(db, tmp_path, style):
    rows = "".join(f"300,{p},{x}\n" for x, p in ((0.2, 35), (0.4, 48), (0.6, 57), (0.8, 63)))
    (path := tmp_path / "synthetic.csv").write_text(
        f"# components: dichloromethane; methanol\nT/K,P/kPa,x1\n{rows}"
    )
    db.import_files(path, strict=False)
    db.fit("synthetic", "uniquac", folds=0, save="ours")
    text = db.export_parameters("ours", style)
    assert "2.2564" in text  # r and q of the UNIFAC group CH2Cl2
    assert "1.988" in text


@on_sqlite
def test_a_refit_does_not_overtake_a_newer_set_or_read_itself(db):
    db.fit(ISOBAR, "wilson", folds=0, save="older")
    db.fit(ISOBAR, "wilson", folds=0, objective="pressure-y", save="newer")
    db.exclude(ISOBAR, "a test", 4)
    with pytest.raises(PhaseDBError, match=r"would outdate itself. Give --params older@1"):
        db.fit(ISOBAR, "wilson", folds=0, params="older", save="older")
    db.fit(ISOBAR, "wilson", folds=0, objective="pressure-y", save="newer")
    db.refresh()
    assert db.mixture(PAIR, "wilson").parameter_set == "newer"
