"""The scoreboard tells the pairs that a set was fitted on, or a model trained on, from the others."""

import numpy as np
import pytest

from phasedb.reports.selection import Extent
from phasedb.reports.tables import scoreboard
from tests.jobs.test_scoreboard import add

TERNARY = "T/K,P/kPa,x1,x2\n313.15,36,0.3,0.3\n313.15,41,0.5,0.2\n313.15,30,0.2,0.2\n"  # synthetic


def exposures(db, model, params=""):
    query = (
        f"SELECT dataset, exposure FROM v_set_scores WHERE model = '{model}' AND coalesce(params, '') = '{params}'"
    )
    return dict(db.sql(query).rows)


@pytest.mark.filterwarnings("ignore::phasedb.PhaseDBWarning")
def test_fitted_sets(db, tmp_path):
    own, other = "mtbe-heptane-313K", "mtbe-hexane-313K"
    ternary = add(db, tmp_path, "ternary", "MTBE; heptane; decane", TERNARY)
    db.fit(own, "unifac", vary="CH2:CH2O", save="refit")
    db.fit(own, "pr", save="pair")
    db.compute([own, other], "unifac", params="refit")
    db.compute([own, other], "unifac")
    db.compute([own, ternary, "methane-propane-270K"], "pr")
    db.compute(own, "pr", params="pair", overrides={"l12": 0.1})

    assert exposures(db, "unifac", "refit") == {own: "fitted", other: "held out"}
    assert exposures(db, "unifac") == {own: "not known", other: "not known"}
    assert exposures(db, "pr") == {own: "fitted", ternary: "held out", "methane-propane-270K": "not known"}
    assert exposures(db, "pr", "pair") == {}
    board = db.sql("SELECT model, n_datasets, n_fitted FROM v_scoreboard ORDER BY model")
    assert board.rows == [("pr", 3, 1), ("unifac", 2, 0)]


def test_a_trained_model(db, tmp_path):
    ternary = add(db, tmp_path, "ternary", "MTBE; heptane; hexane", TERNARY)
    expected = {
        "mtbe-heptane-313K": "fitted",
        "hexane-benzene-298K": "fitted",
        "mtbe-hexane-313K": "held out",
        "benzene-heptane-101kPa": "held out",
        ternary: "held out",
        "mtbe-hexene-313K": "unseen compound",
        "toluene-octane-333K": "unseen compound",
    }
    skeletons = dict(db.sql("SELECT name, substr(inchikey, 1, 14) FROM components").rows)
    with db._store.write() as connection:  # as if it had seen these two pairs alone
        connection.exec_driver_sql("DELETE FROM trained_pairs")
        for pair in (("methyl tert-butyl ether", "heptane"), ("hexane", "benzene")):
            first, second = sorted(map(skeletons.get, pair))
            connection.exec_driver_sql(
                f"INSERT INTO trained_pairs SELECT set_id, '{first}', '{second}' FROM trained_models"
            )
    db.compute(list(expected), ["learned", "unifac"], workers=1)
    assert exposures(db, "learned") == expected

    scores = db.query("SELECT * FROM v_set_scores WHERE quantity = 'p_kpa' AND n_components = 2")
    for subset in ("held out", "unseen compound"):
        chosen = scores[scores.dataset.map(expected).isin([subset, "unseen compound"])]
        ours, theirs = (chosen.aard_pct[chosen.model == model] for model in ("learned", "unifac"))
        (row,) = db.sql(
            f"SELECT * FROM v_scoreboard_held_out WHERE subset = '{subset}' AND quantity = 'p_kpa' "
            "AND n_components = 2 AND pressure_range = 'all' AND ionic_liquid = 'without'"
        ).dicts()
        assert (row["model"], row["other_model"], row["n_datasets"]) == ("learned", "unifac", len(ours))
        assert row["median_ratio"] == pytest.approx(ours.median() / theirs.median())
        assert row["other_p90"] == pytest.approx(np.quantile(theirs, 0.9, method="inverted_cdf"))

    with db._store.read() as connection:
        overall = scoreboard.board(connection, Extent(), "scoreboard")
        apart, beside = scoreboard.held_out(connection, Extent())
    assert [row["n_fitted"] for row in overall.rows if row["quantity"] == "p_kpa"] == [2, None]
    assert {row["exposure"] for row in apart.rows} == set(expected.values())
    assert sum(row["n_datasets"] for row in beside.rows) == 5
