"""The scoreboard's views against pandas, and the cases that looking into its worst datasets brought out."""

import numpy as np
import pandas as pd
import pytest

from phasedb.errors import MissingData
from tests.marks import on_postgres, on_sqlite

MODELS = ["unifac", "regular-solution", "pr"]


def add(db, folder, name, components, table, method="synthetic"):
    path = folder / f"{name}.csv"
    path.write_text(
        f"# name: {name}\n# components: {components}\n# source: synthetic\n# method: {method}\n{table}"
    )
    db.import_files(path, strict=False)
    return name


def scores_by_pandas(db):
    """A row for each job, from the predictions."""
    points = db.query("SELECT * FROM v_predictions WHERE counted AND measured IS NOT NULL")
    points["aad"] = (points.calculated - points.measured).abs()
    points["aard"] = 100 * points.aad / points.measured.abs().replace(0, np.nan)
    rows = []
    for job_id, own in points.groupby("job_id"):
        quantity = next(q for q in ("p_kpa", "t_k", "y", "x", *own.quantity) if q in set(own.quantity))
        own = own[own.quantity == quantity]
        failed = own[own.calculated.isna()].point.nunique()
        errors = [np.inf, np.inf] if failed else [own.aad.mean(), own.aard.mean()]
        rows.append((job_id, quantity, own.point.nunique() - failed, failed, *errors))
    scores = pd.DataFrame(rows, columns=["job_id", "quantity", "n", "n_failed", "aad", "aard"])
    jobs = db.query("SELECT job_id, model, dataset FROM v_jobs").merge(db.query("SELECT * FROM v_datasets"))
    ranges = pd.cut(
        jobs.p_max_kpa, [0, 500, 5000, np.inf], labels=["up to 500 kPa", "0.5 to 5 MPa", "above 5 MPa"]
    )
    jobs["pressure_range"] = ranges.astype(object).fillna("not stated")
    members = db.query("SELECT dataset, family FROM v_dataset_components JOIN v_components ON name = component")
    families = members.fillna("other").groupby("dataset").family.agg(sorted)
    jobs["family"] = jobs.dataset.map(families).map(
        lambda f: " + ".join(f) if len(f) < 3 else "three or more components"
    )
    return jobs.merge(scores, how="left")


def assert_board(db, view, scores, by, every):
    """`every` has all the datasets."""
    of = [column for column in by if "model" not in column]
    stored = every.groupby(of).dataset.nunique().rename("stored").reset_index()
    scores = scores.merge(stored)
    scores["coverage"] = 100 * scores.groupby(by).n.transform("count") / scores.stored
    expected = scores.groupby([*by, "quantity"]).agg(
        n_datasets=("n", "size"),
        coverage_pct=("coverage", "max"),
        n=("n", "sum"),
        n_failed=("n_failed", "sum"),
        median_aard_pct=("aard", "median"),
        median_aad=("aad", "median"),
    )
    expected["failed_pct"] = 100 * expected.n_failed / (expected.n + expected.n_failed)
    found = db.query(f"SELECT * FROM {view}").set_index([*by, "quantity"]).sort_index().astype(float)
    assert len(found) >= len(MODELS)
    pd.testing.assert_frame_equal(found[expected.columns], expected.astype(float).replace(np.inf, np.nan))


def test_the_views_agree_with_pandas(db, tmp_path):
    add(db, tmp_path, "beyond-critical", "CO2; butane", "T/K,P/MPa,x1\n344.26,3,0.2\n344.26,9,0.95\n")
    add(db, tmp_path, "no-pressure", "hexane; benzene", "T/K,x1,y1\n320,0.3,0.42\n320,0.6,0.68\n")
    db.compute(None, MODELS)
    scores = scores_by_pandas(db)
    assert scores.quantity.isna().any() and scores.n_failed.any()
    assert_board(db, "v_scoreboard", scores, ["model", "kind"], scores)
    assert_board(db, "v_scoreboard_by_pressure", scores, ["model", "kind", "pressure_range"], scores)
    assert_board(db, "v_scoreboard_by_family", scores, ["model", "kind", "family"], scores)
    scored = scores.dropna(subset="quantity")
    shared = scored[scored.groupby("dataset").model.transform("size") == len(MODELS)]
    assert_board(db, "v_scoreboard_shared", shared, ["model", "kind"], scores)
    paired = scored.merge(scored[["dataset", "model"]].rename(columns={"model": "other_model"}))
    assert_board(
        db, "v_scoreboard_paired", paired.query("model != other_model"), ["model", "other_model", "kind"], scores
    )
    coverage = db.query("SELECT * FROM v_coverage").set_index(["model", "kind"]).sort_index()
    expected = scores.groupby(["model", "kind"]).quantity.agg(["size", "count"])
    assert coverage[["n_datasets", "n_scored"]].to_numpy().tolist() == expected.to_numpy().tolist()


def test_coverage_is_of_all_usable_datasets_and_one_job_does_not_shrink_the_comparison(db, tmp_path):
    name, shared = "ethanol-water-101kPa", "SELECT * FROM v_scoreboard_shared ORDER BY model, kind, quantity"
    names = [each for (each,) in db.sql("SELECT dataset FROM v_datasets WHERE kind = 'vle'").rows]
    db.compute(names, ["unifac", "ideal"])
    before = db.sql(shared).rows
    assert max(row[3] for row in before) > 5
    db.compute(name, "nrtl")
    assert db.sql(shared).rows == before
    assert db.sql("SELECT n_datasets FROM v_scoreboard_paired WHERE model = 'nrtl'").rows == [(1,), (1,)]

    def coverages():
        views = ("v_coverage", "v_scoreboard", "v_scoreboard_paired")
        return [db.sql(f"SELECT coverage_pct FROM {view} WHERE model = 'nrtl'").rows[0][0] for view in views]

    assert coverages() == pytest.approx([100 / len(names)] * 3)
    add(db, tmp_path, "new", "hexane; benzene", "T/K,P/kPa,x1\n320,42,0.3\n")
    (tmp_path / "new.csv").write_text((tmp_path / "new.csv").read_text().replace(",42,", ",43,"))
    db.import_files(tmp_path / "new.csv", replace=True)
    assert coverages() == pytest.approx([100 / (len(names) + 1)] * 3)
    db.exclude("new", "a dataset that does not count")
    assert coverages() == pytest.approx([100 / len(names)] * 3)

    # Nor does a model that is run on all, and can score few.
    db.compute(names, "five-parameter")
    assert db.sql(shared).rows == before


def test_failing_on_hard_points_is_not_rewarded(db, tmp_path):
    T, x = 344.26, 0.2
    exact = db.mixture(["CO2", "butane"], "pr").bubble_p(T, [x]).p[0]
    tables = {
        "good": f"{T},{exact / 1.1},{x}",
        "poor": f"{T},{exact / 1.3},{x}",
        "exact-where-it-answers": f"{T},{exact},{x}\n{T},9e6,0.95",  # beyond the critical point
    }
    names = [add(db, tmp_path, name, "CO2; butane", f"T/K,P/Pa,x1\n{rows}\n") for name, rows in tables.items()]
    db.compute(names, "pr")
    (row,) = db.sql("SELECT * FROM v_scoreboard").dicts()
    assert (row["n"], row["n_failed"], row["failed_pct"]) == (3, 1, 25)
    assert row["median_aard_pct"] == pytest.approx(30)

    db.exclude("poor", "to leave a failure in the middle")
    assert db.sql("SELECT n_datasets, median_aard_pct, median_aad FROM v_scoreboard").rows == [(2, None, None)]


@on_sqlite
def test_jobs_with_options_are_left_out(db):
    db.compute("co2-butane-344K", "pr", overrides={"l12": 0.13})
    assert db.sql("SELECT * FROM v_scoreboard").rows == []


@on_sqlite
@pytest.mark.parametrize("model", ["unifac", "regular-solution", "uniquac", "wilson+hayden-oconnell"])
def test_a_vapor_pressure_needs_only_its_correlation(db, tmp_path, model):
    name = add(db, tmp_path, "boiling", "nitrogen", "T/K,P/kPa\n77.355,101.325\n80,137\n")
    jobs = db.compute(name, model)
    assert jobs.deviations().dicts()[0]["aard_pct"] < 0.5
    assert db.sql("SELECT key FROM specification_rows").rows == [('["psat", 0]',)]
    assert db.verify().dicts()[0]["status"] == "ok"
    assert "Missing" not in db.report(tmp_path / "report.html", name).read_text(encoding="utf-8")


@on_sqlite
@pytest.mark.parametrize("components", ["CO2; pentane", "pentane; CO2"])
def test_a_partial_pressure_is_compared_with_a_partial_pressure(db, tmp_path, components):
    gas, T = components.split("; ").index("CO2"), np.array([280.0, 290.0, 300.0])
    x1 = abs(gas - np.array([0.02, 0.018, 0.016]))
    boiling = db.mixture(components.split("; "), "pr").bubble_p(T, x1[:, None])
    table = "T/K,P/kPa,x1\n" + "".join(f"{t},101.325,{x}\n" for t, x in zip(T, x1, strict=True))
    name = add(db, tmp_path, "gas", components, table, "P is the partial pressure of CO2")
    assert "partial pressure" in db.compute(name, "pr").warnings().rows[0][-1]
    calculated = db.query(
        "SELECT calculated FROM v_predictions WHERE quantity = 'p_kpa' ORDER BY point"
    ).calculated
    assert 1000 * calculated.to_numpy() == pytest.approx(boiling.p * boiling.y[:, gas])
    assert boiling.y[:, gas].max() < 0.9
    assert db.verify().dicts()[0]["status"] == "ok"
    assert any("taken as the total" in row[-1] for row in db.fit(name, "pr").warnings().rows)


@on_sqlite
def test_an_activity_model_warns_of_a_supercritical_component(db, tmp_path):
    cold, hot = (add(db, tmp_path, f"at-{T}", "ethane; decane", f"T/K,P/MPa,x1\n{T},1,0.2\n") for T in (280, 350))
    db.compute([cold, hot], ["unifac", "pr"])
    warned = db.sql(
        "SELECT dataset, model FROM v_job_warnings WHERE message LIKE '%critical temperature of ethane%'"
    )
    assert warned.rows == [(hot, "unifac")]


@on_sqlite
def test_groups_that_their_authors_withhold_are_not_derived(db):
    """Dortmund's ordinary groups would split glycerol + water into two liquids."""
    with pytest.raises(MissingData, match="glycerol"):
        db.mixture(["glycerol", "water"], "unifac-dortmund")
    assert db.mixture(["glycerol", "water"], "unifac").lle(363.15, [0.3]).phases.tolist() == [1]


@on_postgres
def test_a_bulk_load_leaves_statistics_for_the_planner(db, tmp_path):
    rows = "".join(f"{300 + i / 1000},20,0.5\n" for i in range(8000))
    db.compute(add(db, tmp_path, "long", "hexane; heptane", f"T/K,P/kPa,x1\n{rows}"), "ideal")
    counted = db.sql("SELECT reltuples FROM pg_class WHERE relname IN ('points', 'predictions')").rows
    assert min(counted)[0] >= 8000
