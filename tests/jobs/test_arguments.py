"""Keys, states and numbers as users spell them. Parameter values without a source are synthetic."""

import warnings

import numpy as np
import pytest

from phasedb import PhaseDBError, PhaseDBWarning
from tests.marks import on_sqlite

pytestmark = on_sqlite
PAIR = ["ethanol", "water"]


def test_handbook_energies_get_each_models_sign(db):
    given = {"A12": "-57.9601cal/mol", "A21": "1241.7396 cal/mol"}
    nrtl = db.mixture(PAIR, "nrtl", overrides=given | {"alpha": 0.2937})
    assert nrtl.gamma(360, [0.1, 0.9]).gamma[0] == pytest.approx([3.2195, 1.0249], abs=1e-4)
    assert db.mixture(PAIR, "uniquac", overrides=given).parameters["b12"] == -nrtl.parameters["b12"]
    assert db.mixture(PAIR, "wilson", overrides=given).parameters["r12"] == pytest.approx(-57.9601 * 4.184)
    with pytest.warns(PhaseDBWarning, match=r"exp\(\+b/T\)"):
        db.mixture(PAIR, "uniquac", overrides={"b12": "100cal/mol"})


def test_two_keys_for_one_value_must_agree(db):
    with pytest.raises(PhaseDBError, match="disagree"):
        db.mixture(PAIR, "pr+adachi-sugie", overrides={"m12": 0.05, "m21": 0.05})
    ternary = db.mixture([*PAIR, "acetone"], "pr", overrides={"l": 0.1, "k12": 0.2, "l21": 0.2})
    assert ternary.parameters == {"l12": 0.2, "l13": 0.1, "l23": 0.1}
    with pytest.raises(PhaseDBError, match=r"belongs to pr\+adachi-sugie"):
        db.mixture(PAIR, "pr", overrides={"m12": 0.05})


def test_five_parameter_names_all_missing_constants_at_once(db):
    with pytest.raises(PhaseDBError, match="Missing: omega_b1, omega_c1, omega_d1, omega_e1, kappa1"):
        db.mixture("propane", "five-parameter", overrides={"omega_a": 0.45})


def test_a_group_key_is_used_or_refused(db):
    assert db.mixture(["MTBE", "heptane"], "unifac", overrides={"ch2:ch2o": 233}).parameters == {"CH2:CH2O": 233}
    with pytest.raises(PhaseDBError, match="Candidates: CH2O"):
        db.mixture(["MTBE", "heptane"], "unifac", overrides={"CH2:CH3O": 233})


def test_stored_values_that_do_not_go_with_set_ones_are_said(db):
    with pytest.warns(PhaseDBWarning, match=r"b12 = -29.1667 of chemsep-nrtl stays"):
        db.mixture(PAIR, "nrtl", overrides={"a12": 0.5})
    with pytest.warns(PhaseDBWarning, match=r"made with c = 1, not 1\.5"):
        db.mixture(PAIR, "wilson", overrides={"c": 1.5})
    for c, lambda12 in ((1, 0.2942), (1.5, 0.3471)):
        assert db.mixture(["heptane", "benzene"], "wilson", overrides={"c": c}).parameters["lambda12"] == lambda12


@pytest.mark.parametrize(("name", "model"), [("hexadecane", "vdw-adachi"), ("acetic acid", "ideal+tsonopoulos")])
def test_a_model_warns_once_of_what_it_cannot_do(db, name, model):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", PhaseDBWarning)
        db.mixture([name, "hexane"], model).bubble_p(400, [0.1, 0.9])
    assert [name in str(warning.message) for warning in caught] == [True]


@pytest.mark.parametrize("model", ["unifac", "pr"])
def test_empty_lists_and_rounded_zeros_are_states(db, model):
    mixture = db.mixture(["hexane", "heptane", "benzene"], model)
    assert mixture.bubble_p([], []).y.shape == (0, 3)
    found = mixture.bubble_p(330, [[0.8, 0.2, 1 - 0.8 - 0.2], [0.8, 0.2, 0], [0.8, 0.201, -0.001]])
    assert list(found.status) == ["ok", "ok", "invalid_input"]
    assert (found.p[0], found.y[0, 2]) == (pytest.approx(found.p[1]), 0)


def test_arguments_of_the_wrong_kind_are_refused(db):
    mixture, ternary = db.mixture(PAIR, "nrtl"), db.mixture([*PAIR, "benzene"], "unifac")
    for call in (
        lambda: mixture.azeotropes(P="1atm"),
        lambda: mixture.envelope(T=[350, 360]),
        lambda: mixture.envelope(T=350, points=-1),
        lambda: ternary.tie_line(300, "some"),
        lambda: ternary.lle(300),
        lambda: db.mixture(["water"], "pr").envelope(T=300),
        lambda: db.mixture(PAIR, None),
        lambda: db.trace("first"),
    ):
        with pytest.raises(PhaseDBError):
            call()


def test_numbers_from_a_frame_name_jobs_and_points(db):
    db.compute("mtbe-hexane-313K", "ideal")
    ids = db.query("SELECT job_id FROM v_jobs").job_id
    assert db.trace(ids[0]).rows == db.trace(1).rows
    assert db.verify(ids).rows == db.verify(1).rows != []
    assert db.exclude("mtbe-hexane-313K", "a test", np.int64(1)) == 1


def test_calc_says_what_it_took_from_elsewhere(cli, tmp_path):
    (tmp_path / "states.csv").write_text("T/K,x1\n350,0.1\n")
    options = ("--model", "nrtl", "--set", "b12=0", "--points", "states.csv", "-T", "60C")
    said = cli("calc", "gamma", *PAIR, *options).err
    assert "from the set: b21 = 624.868, alpha12 = 0.2937" in said
    assert "-T replaces the file's own values" in said


def test_a_binary_splits_without_a_feed(cli):
    split, mixed = cli.rows("calc", "lle", "heptane", "methanol", "-m", "higashiuchi", "-T", "25C", "-T", "400K")
    assert (split["x1_i"], split["x1_ii"]) == pytest.approx((0.847, 0.1005), abs=1e-4)
    assert (mixed["status"], mixed["x1_i"]) == ("one_phase", None)
