"""The examination as a part of the fit job: what it consults, stores and prints."""

import pytest

from phasedb.jobs.engine.history import read_plans
from phasedb.jobs.engine.runner import run_jobs
from phasedb.jobs.engine.tasks import Request
from phasedb.jobs.engine.workers import Workers
from tests.jobs.test_fit import BINARIES, EW, TERNARY, write
from tests.marks import on_sqlite


def dilute(folder, name, gamma):
    return write(folder, name, "ethanol; water", "T/K,gamma_inf", [(355, gamma), (360, gamma), (365, gamma)])


def finding(fits, aspect, **where):
    rows = fits.examination().dicts()
    (row,) = (row for row in rows if row["aspect"] == aspect and where.items() <= row.items())
    return row


def consulted(db, fits):
    with db._store.read() as connection:
        return [info.name for info in read_plans(connection, fits.ids)[fits.ids[0]].consulted.datasets]


@on_sqlite
def test_a_sound_fit_prints_a_short_examination(cli):
    answer = cli("fit", EW, "--model", "nrtl", "--folds", "0")
    verdict, line = answer.err[answer.err.index("Examination") :].splitlines()
    assert verdict == "Examination: no defect"
    assert "one liquid from 351 to 368 K" in line
    assert "(measured 0.895)" in line  # y - x is 0.004 at x = 0.869, and -0.001 at 0.901
    assert "liquid" not in answer.out


def test_consulted_data_are_recorded_and_make_no_fit_stale(db, tmp_path):
    db.import_files([dilute(tmp_path, name, gamma) for name, gamma in (("a", 30), ("b", 31), ("excluded", 6))])
    db.exclude("excluded", "a test")
    db.exclude("a", "a test", [3])
    fits = db.fit(EW, "nrtl", folds=0)
    assert consulted(db, fits) == ["a", "b"]
    compared = finding(fits, "infinite dilution", data="other")
    assert (compared["defect"], compared["measured"], compared["n_datasets"]) == (1, 30, 2)
    assert any("gamma-infinity of ethanol" in text for *_, text in fits.warnings().rows)

    db.import_files([dilute(tmp_path, "c", 5)])
    db.import_files([dilute(tmp_path, "b", 7)], replace=True)
    db.exclude("a", "a test", [1, 2])
    assert db.sql("SELECT stale FROM v_jobs").rows == [(0,)]
    assert db.fit(EW, "nrtl", folds=0).n_new == 0
    assert [row["status"] for row in db.verify(workers=1).dicts()] == ["ok"]


@on_sqlite
def test_verify_finds_an_altered_finding(db):
    db.fit(EW, "nrtl", folds=0)
    with db._store.write() as connection:
        connection.exec_driver_sql("UPDATE fit_findings SET defect = true")
    assert "fit_findings.defect" in db.verify(workers=1).dicts()[0]["detail"]


@on_sqlite
def test_a_request_that_asks_for_none_gets_none(db):
    run_jobs(db._store, "fit", [Request("fit", (EW,), "nrtl", '{"folds": "0"}')], 1, Workers(1), None)
    assert db.sql("SELECT count(*) FROM fits").rows == [(1,)]
    assert db.sql("SELECT job_id FROM fit_findings UNION SELECT job_id FROM job_consultations").rows == []


@on_sqlite
@pytest.mark.parametrize("model", ["uniquac+tsonopoulos", "nishimura"])
def test_tie_lines_are_examined_as_their_saved_set_would_boil(db, model):
    fits = db.fit(TERNARY, model, folds=0, save="ours")
    assert sorted(consulted(db, fits)) == sorted(BINARIES)
    pair = db.mixture(["heptane", "methanol"], model, "ours")
    azeotrope = finding(fits, "azeotrope", system="heptane + methanol")
    assert [azeotrope["calculated"]] == pytest.approx(pair.azeotropes(T=azeotrope["t_min_k"]).x[:, 0])
    assert finding(fits, "deviation", system="methanol + benzene", quantity="p_pct")["data"] == "outside"
    assert finding(fits, "three liquids")["system"] == "heptane + methanol + benzene"


@on_sqlite
def test_other_models_are_examined_as_far_as_they_go(db):
    def systems(*arguments, **options):
        return {row["system"] for row in db.fit(*arguments, folds=0, **options).examination().dicts()}

    assert len(systems(["mtbe-heptane-313K", "mtbe-hexane-313K"], "unifac", vary="CH2:CH2O")) == 2
    assert len(systems(BINARIES, "higashiuchi")) == 3  # the ternary would need D
    cubic = db.fit("acetone-water-423K", "vdw-adachi+adachi-sugie", folds=0)
    azeotrope = finding(cubic, "azeotrope")
    assert azeotrope["calculated"] == pytest.approx(azeotrope["measured"], abs=0.03)
    assert (finding(cubic, "gap")["calculated"], azeotrope["defect"]) == (None, 0)


@on_sqlite
def test_the_bank_counts_defects_and_a_report_shows_them(cli, tmp_path):
    cli("import", dilute(tmp_path, "a", 30))
    printed = cli("fit", "--all", "--model", "nrtl", "--folds", "0").err
    defective = cli.value("SELECT count(DISTINCT job_id) FROM v_fit_examinations WHERE defect")
    assert f"Examined: 13. With defects: {defective}" in printed
    cli("report", EW, "--out", "report.md")
    page = (tmp_path / "report.md").read_text(encoding="utf-8")
    assert "times too low" in page.partition("Examination of the fitted model")[2].partition("Correlations")[0]
