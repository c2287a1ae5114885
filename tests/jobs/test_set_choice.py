"""Which parameter set a mixture gets. All values here are synthetic."""

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from phasedb import PhaseDBError, PhaseDBWarning

pytestmark = pytest.mark.parametrize("engine", ["sqlite"])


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
    with pytest.raises(PhaseDBError, match=r"benzene \+ methanol"):
        db.mixture(["methanol", "benzene"], "nishimura", params="nishimura-1985")


def test_what_has_no_effect_is_said(db):
    with pytest.warns(PhaseDBWarning, match="CH3:CH3O has no effect"):
        db.mixture(["MTBE", "heptane"], "unifac", overrides={"CH3:CH3O": 233})
    with pytest.warns(PhaseDBWarning, match="shimoyama-2007 gives no parameter"):
        db.mixture(["hexane", "toluene"], "regular-solution", params="shimoyama-2007")


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=15)
@given(T=st.floats(), x=st.floats(), model=st.sampled_from(["unifac", "nrtl+tsonopoulos", "pr"]))
def test_one_bad_state_never_spoils_a_batch(db, T, x, model):
    mixture = db.mixture(["methanol", "water"], model)
    both = mixture.bubble_p([350, T], [[0.3, 0.7], [x, 1 - x]])
    assert both.p[0] == pytest.approx(mixture.bubble_p(350, [0.3, 0.7]).p[0], rel=1e-9)
    assert both.ok[1] == np.isfinite(both.p[1])
