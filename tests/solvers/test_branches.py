"""Both dew points of a vapour, and measured states on their own branch. The measurements are synthetic."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from phasedb.errors import PhaseDBError
from phasedb.solvers.dispatch import envelope, flash, measured_saturation, saturation
from tests.eos_support import CRITICAL, binary, every, fluid, lowest_distance
from tests.marks import on_sqlite
from tests.solvers.test_eos_saturation import CO2_BUTANE, assert_equilibrium

T = 344.26
METHANE_DECANE = fluid("pr", ["methane", "decane"], l12=0.04)

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def test_the_upper_dew_pressures_are_the_envelope_past_its_richest_vapour():
    for model in (CO2_BUTANE, METHANE_DECANE):
        curve = envelope(model, T, None, 41)
        beyond = slice(curve.y[:, 0].argmax() + 1, -1)
        y = curve.y[beyond]
        upper, lower = (saturation("dew_p", model, every(T, y), y, branch=each) for each in ("upper", "lower"))
        assert len(y) > 3 and (lower.p < upper.p).all()
        assert_equilibrium(model, upper)
        assert_allclose(upper.p, curve.p[beyond], rtol=1e-6)
        assert_allclose(upper.x, curve.x[beyond], atol=1e-5)
        assert (lowest_distance(model, upper.t, upper.p, y, "vapor") > -1e-8).all()
        assert_array_equal(lower.p, saturation("dew_p", model, every(T, y), y).p)


def test_upper_dew_pressures_agree_with_an_isotherm_that_teqp_traces():
    teqp = pytest.importorskip("teqp", reason="teqp has no wheel for this platform")
    tc, pc, omega = map(list, zip(CRITICAL["methane"], CRITICAL["hexane"], strict=True))
    oracle = teqp.canonical_PR(tc, pc, omega, np.array([[0, 0.04], [0.04, 0]]))
    liquid, vapor = (np.array([0, density]) for density in oracle.superanc_rhoLV(T, 1))
    steps = oracle.trace_VLE_isotherm_binary(T, liquid, vapor)
    x1, y1, P = (
        np.array([step[key] for step in steps]) for key in ("xL_0 / mole frac.", "xV_0 / mole frac.", "pL / Pa")
    )
    upper = (1.2 * P[y1.argmax()] < P) & (y1 - x1 > 0.02)
    model, y = fluid("pr", ["methane", "hexane"], l12=0.04), binary(y1[upper])
    found = saturation("dew_p", model, every(T, y), y, branch="upper")
    assert upper.sum() > 3
    assert_allclose(found.p, P[upper], rtol=1e-5)
    assert_allclose(found.x[:, 0], x1[upper], atol=1e-5)


def test_two_dew_temperatures_bound_the_two_phases():
    y = binary(0.98, 0.985)
    lower, upper = (saturation("dew_t", METHANE_DECANE, every(2.5e7, y), y, branch=b) for b in ("lower", "upper"))
    assert_equilibrium(METHANE_DECANE, lower)
    assert_array_equal(upper.t, saturation("dew_t", METHANE_DECANE, upper.p, y).t)
    for t, phases in ((lower.t - 0.1, 1), (lower.t + 0.1, 2), (upper.t - 0.1, 2), (upper.t + 0.1, 1)):
        assert (flash(METHANE_DECANE, t, upper.p, y).phases == phases).all()
    for stability in (True, False):
        for own in (lower, upper):
            found = measured_saturation("dew_t", METHANE_DECANE, own.t + 3, own.p, y, stability)
            assert_allclose(found.t, own.t, rtol=1e-8)


@pytest.mark.parametrize(
    ("kind", "given", "usual", "other"), [("dew_p", T, "lower", "upper"), ("dew_t", 1e5, "upper", "lower")]
)
@on_sqlite
def test_a_lone_dew_point_is_on_the_usual_branch(db, kind, given, usual, other):
    y = np.array([[0.3, 0.7], [0, 1], [np.nan, 0.5]])
    for model in (CO2_BUTANE, db.mixture(["ethanol", "water"], "nrtl")._system):
        assert saturation(kind, model, every(given, y), y, branch=usual).ok.tolist() == [True, True, False]
        none = saturation(kind, model, every(given, y), y, branch=other)
        assert none.status.tolist() == ["no_solution", "no_solution", "invalid_input"]
        assert np.isnan(getattr(none, kind[-1])).all() and np.isnan(none.x).all()
        assert_array_equal(none.y[:2], y[:2])


@pytest.mark.parametrize(
    ("kind", "branch"), [("dew_p", "high"), ("dew_t", ""), ("dew_p", np.ones(2)), ("bubble_p", "lower")]
)
def test_a_bad_branch_is_refused(kind, branch):
    with pytest.raises(PhaseDBError, match="branch"):
        saturation(kind, CO2_BUTANE, np.array([T]), binary(0.5), branch=branch)


@settings(max_examples=8)
@given(
    st.sampled_from(["methane", "ethane", "carbon dioxide"]), st.floats(330, 480), st.floats(0, 0.1), st.booleans()
)
def test_every_vapour_of_an_isotherm_is_compared_with_itself(gas, t, l12, stability):
    model, x = fluid("pr", [gas, "decane"], l12=l12), binary(np.linspace(0.02, 0.98, 17))
    bubbles = saturation("bubble_p", model, every(t, x), x)
    bubbles = bubbles.rows(bubbles.y[:, 0] - x[:, 0] > 1e-3)  # the stated limit next to a critical point
    found = measured_saturation("dew_p", model, bubbles.t, bubbles.p, bubbles.y, stability)
    assert_allclose(found.p, bubbles.p, rtol=1e-6)
    assert_allclose(found.x, bubbles.x, atol=1e-5)


@pytest.mark.parametrize("stability", [True, False])
def test_the_upper_branch_goes_on_smoothly_past_the_critical_composition(stability):
    y = binary(np.linspace(0.85, 0.97, 25))
    t = every(T, y)
    found = measured_saturation("dew_p", METHANE_DECANE, t, every(3e7, y), y, stability)
    dews = saturation("dew_p", METHANE_DECANE, t, y, branch="upper")
    assert found.ok.all() and 3 < dews.ok.sum() < 22
    assert_allclose(found.p, np.fmax(dews.p, saturation("bubble_p", METHANE_DECANE, t, y).p), rtol=1e-7)
    assert_allclose(found.y, y)
    assert np.abs(np.diff(np.log(found.p), 2)).max() < 0.02


@pytest.mark.parametrize("stability", [True, False])
def test_a_point_on_the_upper_branch_never_falls_back_on_the_lower(stability):
    model, y = fluid("pr", ["carbon dioxide", "water"]), binary(0.95, 0.95, 0.95)
    found = measured_saturation("dew_p", model, every(323, y), np.array([2e7, 6e5, np.nan]), y, stability)
    assert found.status.tolist() == ["no_solution", "ok", "ok"]
    assert_array_equal(found.p[1:], saturation("dew_p", model, every(323, y), y).p[1:])


def test_a_poor_model_does_not_turn_an_ordinary_dew_point_into_a_bubble_point():
    model, y = fluid("pr", ["propane", "butane"]), binary(0.5)
    t, P = every(330, y), 1.3 * saturation("bubble_p", model, every(330, y), y).p
    assert_array_equal(measured_saturation("dew_p", model, t, P, y).p, saturation("dew_p", model, t, y).p)


@pytest.mark.parametrize(
    ("names", "P", "feed"), [(["hydrogen", "decane"], 1e5, 0.5), (["methane", "decane"], 2e7, 0.7)]
)
def test_both_bubble_temperatures_of_a_light_gas_are_found_again(names, P, feed):
    model = fluid("pr", names)
    t, z = np.linspace(300, 520, 12), binary(np.full(12, feed))
    liquids = flash(model, t, every(P, z), z)
    x, t = liquids.x_i[liquids.phases == 2], t[liquids.phases == 2]
    assert (np.abs(saturation("bubble_t", model, every(P, x), x).t - t) > 20).any()
    assert_allclose(measured_saturation("bubble_t", model, t + 0.5, every(P, x), x).t, t, rtol=1e-6)
