"""Which parameter set a mixture gets. All values here are synthetic."""

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from phasedb import PhaseDBError, PhaseDBWarning
from tests.marks import on_sqlite

pytestmark = on_sqlite


def add_set(db, folder, name, *rows, model="nrtl", header="a12,a21,alpha12"):
    path = folder / f"{name}.csv"
    path.write_text(
        "\n".join([f"# name: {name}", f"# model: {model}", f"component1,component2,{header}", *rows, ""])
    )
    db.import_files(path)


def test_a_labs_newest_set_goes_before_a_published_one(db, tmp_path):
    assert db.mixture(["ethanol", "water"], "nrtl").parameter_set == "chemsep-nrtl"
    add_set(db, tmp_path, "old", "ethanol,water,0.1,1.5,0.3")
    add_set(db, tmp_path, "new", "water,ethanol,1.6,0.2,0.3")
    mixture = db.mixture(["ethanol", "water"], "nrtl")
    assert (mixture.parameter_set, mixture.parameters) == ("new", {"a12": 0.2, "a21": 1.6, "alpha12": 0.3})


def test_a_pair_comes_whole_from_one_set(db, tmp_path):
    add_set(db, tmp_path, "own", "ethanol,water,0.1,1.5,0.3")
    mixture = db.mixture(["ethanol", "water", "methanol"], "nrtl", params=["own", "chemsep-nrtl"])
    assert {"a12", "b13", "b23"} <= mixture.parameters.keys()
    assert "b12" not in mixture.parameters
    given = db.mixture(["ethanol", "water"], "nrtl", overrides={"b12": 1, "b21": 2, "alpha12": 0.2})
    assert (given.parameter_set, given.parameters) == (None, {"b12": 1, "b21": 2, "alpha12": 0.2})


def test_one_override_keeps_the_rest_of_the_pair(db):
    stored = db.mixture(["ethanol", "water"], "nrtl").parameters
    assert db.mixture(["ethanol", "water"], "nrtl", overrides={"b12": -29.2}).parameters == stored | {"b12": -29.2}


def test_a_set_brings_its_vapour_model(db, tmp_path):
    add_set(db, tmp_path, "real", "ethanol,water,0.1,1.5,0.3", model="nrtl+tsonopoulos")
    assert db.mixture(["ethanol", "water"], "nrtl", params="real").model == "nrtl+tsonopoulos"


def test_wilson_sets_of_different_multipliers_are_not_mixed(db):
    with pytest.raises(PhaseDBError, match="cannot be put together"):
        db.mixture(["heptane", "methanol", "benzene"], "wilson", params="kobuchi-2014-table-3,chemsep-wilson")


def test_a_pair_that_differs_between_systems_has_no_value_of_its_own(db):
    with pytest.raises(PhaseDBError, match=r"benzene \+ methanol.*within benzene \+ methanol \+ octane"):
        db.mixture(["methanol", "benzene"], "nishimura", params="nishimura-1985")


def test_a_pairs_shared_value_goes_before_that_of_one_larger_system(db):
    assert db.mixture(["heptane", "benzene"], "higashiuchi").parameters["r12"] == 1033.7
    assert db.mixture(["heptane", "benzene", "acetonitrile"], "higashiuchi").parameters["r12"] == 1287.8


def test_two_models_borrow_a_named_set(db):
    ideal = db.mixture(["hexane", "benzene"], "ideal", params="shimoyama-2007")
    paper = db.mixture(["hexane", "benzene"], "regular-solution", params="shimoyama-2007")
    assert (ideal.model, ideal.warnings) == ("ideal", ())
    assert ideal.bubble_p(300, [1, 0]).p == pytest.approx(paper.bubble_p(300, [1, 0]).p, rel=1e-12)
    split = db.mixture(["heptane", "methanol"], "nagatani", params="higashiuchi-1990").lle(298.15)
    assert (split.x_i[0, 0], split.x_ii[0, 0]) == pytest.approx((0.847, 0.1005), abs=1e-4)
    with pytest.raises(PhaseDBError, match="is for regular-solution"):
        db.mixture(["hexane", "benzene"], "unifac", params="shimoyama-2007")


def test_among_several_models_a_set_and_a_key_go_to_their_own(db):
    models = ["regular-solution", "unifac"]
    jobs = db.compute("hexane-benzene-298K", models, params="shimoyama-2007", overrides={"l12": 0})
    sets = {row["model"]: row["parameter_set"] for row in jobs.deviations().dicts()}
    assert sets == {"regular-solution": "shimoyama-2007", "unifac": None}
    with pytest.raises(PhaseDBError, match="chemsep-nrtl"):
        db.compute("hexane-benzene-298K", models, params="chemsep-nrtl")


def test_a_pinned_row_that_hides_a_labs_own_is_said(db, tmp_path):
    path = tmp_path / "antoine.csv"
    path.write_text("# equation: log10(p/Pa) = A - B/(T/K + C)\ncomponent,A,B,C\ntoluene,9.05,1327.6,-55.5\n")
    db.import_files(path)
    with pytest.warns(PhaseDBWarning, match="its own vapour pressure of toluene"):
        db.mixture(["toluene", "octane"], "regular-solution")


def test_what_has_no_effect_is_said(db):
    with pytest.warns(PhaseDBWarning, match="CH2:OH has no effect"):
        db.mixture(["MTBE", "heptane"], "unifac", overrides={"CH2:OH": 233})
    with pytest.warns(PhaseDBWarning, match="shimoyama-2007 gives no parameter"):
        db.mixture(["hexane", "toluene"], "regular-solution", params="shimoyama-2007")


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=15)
@given(T=st.floats(), x=st.floats(), model=st.sampled_from(["unifac", "nrtl+tsonopoulos", "pr"]))
def test_one_bad_state_never_spoils_a_batch(db, T, x, model):
    mixture = db.mixture(["methanol", "water"], model)
    both = mixture.bubble_p([350, T], [[0.3, 0.7], [x, 1 - x]])
    assert both.p[0] == pytest.approx(mixture.bubble_p(350, [0.3, 0.7]).p[0], rel=1e-9)
    assert both.ok[1] == np.isfinite(both.p[1])


def test_a_labs_binary_goes_before_a_published_set_of_the_whole_ternary(db, tmp_path):
    add_set(db, tmp_path, "own", "ethanol,water,0.1,1.5,0.3")
    mixture = db.mixture(["ethanol", "water", "methanol"], "nrtl")
    assert (mixture.parameter_set, mixture.parameters["a21"]) == ("own,chemsep-nrtl", 1.5)


def test_a_set_from_a_stale_fit_is_warned_of(db):
    db.fit("ethanol-water-101kPa", "nrtl", folds=0, save="fitted")
    assert db.mixture(["ethanol", "water"], "nrtl").warnings == ()
    db.exclude("ethanol-water-101kPa", "a test", [3])
    with pytest.warns(PhaseDBWarning, match="fitted comes from the fit job 1"):
        db.mixture(["ethanol", "water"], "nrtl")
