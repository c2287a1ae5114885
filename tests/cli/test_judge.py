"""`check` and `rank` through the command line, on the standard measurements and on synthetic ones."""

import shlex
from pathlib import Path

import numpy as np
import pytest

from phasedb.jobs.rank.candidates import Candidate
from tests.jobs.test_scoreboard import add
from tests.marks import on_sqlite

X = np.linspace(0.05, 0.95, 13)


def import_isotherm(cli, db, name, components=("ethanol", "water"), p_factor=1.0, x=X):
    found = db.mixture(components, "unifac").bubble_p(333.15, x[:, None])
    rows = "".join(f"333.15,{p},{x},{y}\n" for p, x, y in zip(p_factor * found.p, x, found.y[:, 0], strict=True))
    Path(f"{name}.csv").write_text(
        f"# components: {'; '.join(components)}\n# source: synthetic {name}\nT/K,P/Pa,x1,y1\n{rows}"
    )
    cli("import", f"{name}.csv")


def test_check_is_a_job(cli, db):
    import_isotherm(cli, db, "good")
    import_isotherm(cli, db, "spiked", ("water", "ethanol"), np.where(X[6] == X, 1.05, 1))
    import_isotherm(cli, db, "high", p_factor=1.08)
    answer = cli("check", "good", "spiked", "high", "heptane-methanol-lle")
    assert "outlier: spiked, point 7: p_kpa" in answer.err
    assert "disagreement: good and high" in answer.err

    quality = {row["dataset"]: row for row in cli.rows("sql", "SELECT * FROM v_quality")}
    assert [quality["good"][name] for name in ("quality", "status", "n_compared")] == [1, "passed", 2]
    assert [quality[name]["n_disagreeing"] for name in ("good", "spiked", "high")] == [1, 1, 2]
    assert (quality["high"]["status"], quality["spiked"]["n_outliers"]) == ("failed", 1)
    assert cli.value("SELECT count(*) FROM v_checks WHERE reason LIKE '%kind lle'") == 5

    assert "0 new" in cli("check", "good").err
    assert {row["status"] for row in cli.rows("verify", "--all")} == {"ok"}
    assert "vapour pressure" in {row["what"] for row in cli.rows("trace", quality["good"]["job_id"])}

    cli("exclude", "spiked", "--point", 7, "--why", "an outlier")
    assert cli.value("SELECT count(*) FROM v_quality WHERE dataset = 'spiked'") == 0
    assert {row["quality"] for row in cli.rows("check", "spiked")} == {1}
    assert cli.value("SELECT count(*) FROM v_outliers") == 0


@on_sqlite
def test_check_all_scores_every_dataset(cli):
    rows = {row["dataset"]: row for row in cli.rows("check", "--all")}
    assert len(rows) == cli.value("SELECT count(*) FROM v_datasets")
    assert {rows[name]["status"] for name in ("hexane-benzene-298K", "co2-butane-344K")} == {"passed"}
    cli("check", code=2)
    cli("check", "nothing", code=1)


@on_sqlite
def test_rank_names_a_set_that_works_and_adds_nothing_the_second_time(cli):
    state = ("calc", "bubble-p", "cyclohexane", "toluene", "-T", "318.15K", "-x", 0.5)
    rows = cli.rows("rank", "cyclohexane", "toluene", "--workers", 1)
    best, ranked = rows[0], [row for row in rows if row["rank"]]
    assert [row["score"] for row in ranked] == pytest.approx(sorted(row["score"] for row in ranked), rel=1e-3)
    assert best["aard_p_pct"] < 0.3 and (best["n"], best["n_failed"]) == (10, 0)
    (paper,) = (row for row in rows if row["parameter_set"] == "shimoyama-2007")
    assert paper["aard_p_pct"] == pytest.approx(0.282, abs=5e-4)
    assert any("omega_a" in row["note"] for row in rows if row["rank"] is None)
    (point,) = cli.rows(*state, "--model", best["model"], "--params", best["parameter_set"])
    assert point["status"] == "ok"

    counts = "SELECT (SELECT count(*) FROM jobs) + (SELECT count(*) FROM parameter_sets)"
    before = cli.value(counts)
    assert f"--params {best['parameter_set']}" in cli("rank", "toluene", "cyclohexane").err
    assert cli.rows("rank", "cyclohexane", "toluene") == rows
    assert (cli.value(counts), cli.value("SELECT count(*) FROM v_jobs WHERE stale")) == (before, 0)


def test_rank_without_data_recommends_a_predictive_model(cli, db):
    ranking = db.rank(["1-propanol", "octane"])
    best, *others = ranking.table.dicts()
    assert ranking.model.startswith("unifac") and ranking.parameter_set is None
    assert best["score"] < next(row["score"] for row in others if row["model"] == "ideal")
    assert "no data" in ranking.basis and "similar mixtures" in best["note"]
    assert db.mixture(ranking.components, ranking.model).bubble_p(330, [0.5]).ok.all()


@on_sqlite
def test_a_ternary_with_one_measured_pair_is_not_fitted(cli):
    rows = cli.rows("rank", "ethanol", "water", "acetone")
    assert rows[0]["n"] > 21  # the points of two binaries
    assert all("no stored data hold ethanol + acetone" in row["note"] for row in rows if "fitt" in row["note"])


@on_sqlite
def test_rank_refuses_what_is_no_mixture(cli):
    assert "two components" in cli("rank", "water", code=1).err
    assert "twice" in cli("rank", "water", "H2O", code=1).err


@on_sqlite
def test_a_gas_is_not_judged_on_liquids_while_there_are_gases(db):
    ranking = db.rank(["methane", "ethane"])
    assert "2 stored binaries with a component of the family alkane" in ranking.basis


@on_sqlite
def test_rank_warns_of_data_that_fail_a_check(cli, db):
    import_isotherm(cli, db, "high", ("hexane", "decane"), p_factor=1.08)
    assert db.rank(["hexane", "decane", "nonane"]).warnings == ()
    cli("check", "high")
    err = cli("rank", "hexane", "decane", "nonane").err
    assert "fail a check or disagree with others: high." in err
    assert "T 333.15 K," in err


@pytest.fixture
def few_fits(monkeypatch):
    def only(*models):
        fits = [Candidate(model, fitted=True) for model in models]
        monkeypatch.setattr("phasedb.jobs.rank.ranking.first_fits", lambda *_: fits)
        monkeypatch.setattr("phasedb.jobs.rank.ranking.further_fits", lambda *_: [])

    return only


def import_pressures(db, folder, name, components, model, T, x, factor=1.0, **overrides):
    P = factor * db.mixture(components, model, overrides=overrides).bubble_p(T, x[:, None]).p
    add(
        db,
        folder,
        name,
        "; ".join(components),
        "T/K,P/Pa,x1\n" + "".join(f"{T},{p},{x}\n" for p, x in zip(P, x, strict=True)),
    )


@on_sqlite
def test_an_unusable_winner_is_neither_saved_nor_recommended(cli, db, tmp_path, few_fits):
    few_fits("wilson")
    import_pressures(
        db, tmp_path, "ragged", ["hexane", "decane"], "ideal", 333.15, X, np.resize([1.7, 1.2, 2.2], len(X))
    )
    sets = cli.value("SELECT count(*) FROM parameter_sets")
    ranking = db.rank(["hexane", "decane"], workers=1)
    assert ranking.table.dicts()[0]["model"] == "wilson" and not ranking.usable
    assert cli.value("SELECT count(*) FROM parameter_sets") == sets
    mixture = db.mixture(ranking.components, ranking.model, ranking.parameter_set, ranking.overrides)
    assert mixture.bubble_p(333.15, [0.5]).ok.all()
    err = cli("rank", "hexane", "decane").err
    assert err.splitlines()[-1].startswith("No model is usable") and "Use --model" not in err


@on_sqlite
def test_no_model_is_usable_where_all_fail_on_similar_mixtures(cli, db, tmp_path):
    db.retire("learned-thermoml", "it can describe these")
    import_pressures(db, tmp_path, "far-from-ideal", ["R32", "propane"], "pr", 280, X, l12=0.19)
    err = cli("rank", "R32", "pentane").err
    assert "No model is usable" in err and "no unifac-dortmund groups" in err and "Use --model" not in err


@on_sqlite
def test_the_dataset_behind_most_of_the_error_is_named_with_a_command_that_works(cli, db, tmp_path, few_fits):
    few_fits()
    import_pressures(db, tmp_path, "sound", ["hexane", "decane"], "ideal", 333.15, X)
    import_pressures(db, tmp_path, "lab #2", ["hexane", "decane"], "ideal", 343.15, X[:4], factor=3)
    spoilt = db.rank(["hexane", "decane"], workers=1)
    assert spoilt.usable and spoilt.warnings[0].startswith("lab #2 makes 100 %")
    cli(*shlex.split(spoilt.warnings[0].split("`")[1])[1:])
    assert db.rank(["hexane", "decane"], workers=1).warnings == ()


@on_sqlite
@pytest.mark.filterwarnings("ignore::phasedb.PhaseDBWarning")
@pytest.mark.parametrize(
    ("components", "model", "why"),
    [
        (["ethane", "decane"], "ideal", "and made reaches 315.0 K"),
        (["hexane", "decane"], "schmidt-wenzel", "acentric"),
    ],
)
def test_a_model_that_is_warned_against_does_not_win(db, tmp_path, few_fits, components, model, why):
    few_fits("schmidt-wenzel", "pr")
    import_pressures(db, tmp_path, "made", components, model, 315, X[:6])
    ranking = db.rank(components, workers=1)
    rows = [row for row in ranking.table.dicts() if row["score"] is not None]
    lowest = min(rows, key=lambda row: row["score"])
    assert (lowest["model"], lowest["rank"]) == (model, None) and why in lowest["note"]
    assert ranking.usable and ranking.model == rows[0]["model"] != model and rows[0]["rank"] == 1
    assert ranking.warnings[0].startswith(f"{model} has the lowest score")
