"""Known parameters come back, for every kind of parameter, data and objective."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import least_squares

from phasedb.analysis.regression import Options
from phasedb.analysis.regression.mixtures import mixtures_of
from phasedb.analysis.regression.plan import plan
from phasedb.errors import MissingData, NotApplicable, PhaseDBError
from phasedb.measurements import Measurements
from phasedb.models.registry import parse_model
from phasedb.solvers import dispatch
from tests.analysis.regression_support import (
    ETHANOL_WATER,
    NRTL,
    binary,
    bubbles,
    fit,
    inputs_of,
    noisy,
    reversed_order,
    sample,
    system_of,
    values,
    warned,
)
from tests.support import make_inputs

ISOTHERM = bubbles("nrtl", ETHANOL_WATER, NRTL, T=343.15)
VLE = sample("vle", ISOTHERM, ETHANOL_WATER)


@pytest.mark.parametrize(
    ("model", "names", "truth", "vary"),
    [
        ("nrtl+tsonopoulos", ETHANOL_WATER, NRTL, ()),
        ("nrtl", ETHANOL_WATER, {"b12": 50, "b21": 600, "alpha12": 0.45}, ("b", "alpha")),
        ("uniquac", ETHANOL_WATER, {"b12": -40, "b21": -90}, ()),
        ("wilson", ETHANOL_WATER, {"r12": 1800, "r21": 3900}, ()),
        ("wilson", ETHANOL_WATER, {"lambda12": 0.18, "lambda21": 0.85}, ("lambda",)),
        ("unifac", ("mtbe", "heptane"), {"CH2:CH2O": 233, "CH2O:CH2": -73}, ("ch2:ch2o", "CH2O:CH2")),
        ("pr", ("hexane", "benzene"), {"l12": 0.02}, ("k12",)),
        ("srk+adachi-sugie", ("acetone", "methanol"), {"l12": 0.01, "m12": 0.03}, ()),
    ],
)
def test_parameters_come_back(model, names, truth, vary):
    fitted = fit(model, sample("vle", bubbles(model, names, truth, T=330), names), vary=vary)
    assert values(fitted) == pytest.approx(truth, rel=1e-5)
    assert fitted.converged
    assert not fitted.warnings


@settings(max_examples=12, deadline=None, derandomize=True, database=None)
@given(st.floats(-400, 500), st.floats(-400, 500))
def test_no_guess_is_needed(b12, b21):
    points = bubbles("nrtl", ETHANOL_WATER, {"b12": b12, "b21": b21, "alpha12": 0.3}, T=343.15)
    assert fit("nrtl", sample("vle", points, ETHANOL_WATER)).cost < 1e-6


@pytest.mark.parametrize("objective", ["pressure", "pressure-y", "temperature-y", "k-values", "likelihood"])
def test_every_objective_finds_the_truth_on_an_isobar(objective):
    isobar = sample("vle", bubbles("nrtl", ETHANOL_WATER, NRTL, P=101325), ETHANOL_WATER)
    assert values(fit("nrtl", isobar, objective=objective)) == pytest.approx(NRTL, rel=1e-5)


@pytest.mark.parametrize("missing", ["x", "y", "p", "t"])
def test_partial_data_serve(missing):
    points = replace(ISOTHERM, **{missing: np.full_like(getattr(ISOTHERM, missing), np.nan)})
    assert values(fit("nrtl", sample("vle", points, ETHANOL_WATER))) == pytest.approx(NRTL, rel=1e-4)


@pytest.mark.parametrize("method", ["least-squares", "nelder-mead"])
def test_minimum_and_errors_are_those_of_scipy(method):
    points = noisy(ISOTHERM, np.random.default_rng(1), p=0.005)

    def residuals(b):
        return bubbles("nrtl", ETHANOL_WATER, NRTL | {"b12": b[0], "b21": b[1]}, T=343.15).p / points.p - 1

    expected = least_squares(residuals, [0, 600], xtol=1e-14, ftol=1e-14, gtol=1e-14, diff_step=1e-6)
    covariance = np.linalg.inv(expected.jac.T @ expected.jac) * 2 * expected.cost / 10
    fitted = fit("nrtl", sample("vle", points, ETHANOL_WATER), method=method)
    assert [e.value for e in fitted.estimates[:2]] == pytest.approx(expected.x, abs=0.02)
    assert fitted.covariance == pytest.approx(covariance, rel=1e-3)
    assert fitted.degrees_of_freedom == 10


def test_heats_and_dilute_solutions_give_the_dependence_on_temperature():
    truth = {"a12": -0.8, "a21": 3.4, "b12": 246, "b21": -586, "alpha12": 0.3}
    liquid = system_of("nrtl", ETHANOL_WATER, truth).liquid
    x, T = binary(np.linspace(0.1, 0.9, 6)), np.full(6, 298.15)
    heats = Measurements.of(6, 2, t=T, x=x, he=dispatch.excess(liquid, T, x).he)
    dilute = Measurements.of(
        1, 2, t=T[0], x=[0, 1], gamma_inf=dispatch.excess(liquid, T[:1], binary([1])).gamma[0, 1]
    )
    samples = [
        sample("vle", bubbles("nrtl", ETHANOL_WATER, truth, T=343.15), ETHANOL_WATER),
        sample("he", heats, ETHANOL_WATER),
        sample("gamma_inf", dilute, ETHANOL_WATER[::-1], (1, 0)),
    ]
    fitted = fit("nrtl", *samples, vary=("a", "b"))
    assert values(fitted) == pytest.approx(truth, rel=1e-5)
    assert [set(each) for each in fitted.deviations["after"].by_sample] == [
        {"p_pa", "y"},
        {"he_j_mol"},
        {"gamma_inf"},
    ]


def test_one_azeotrope_gives_two_parameters_and_no_errors():
    found = dispatch.azeotropes("bubble_t", system_of("nrtl", ETHANOL_WATER, NRTL), 101325.0, 2)
    points = Measurements.of(1, 2, t=found.t, p=found.p, x=found.x)
    fitted = fit("nrtl", sample("azeotrope", points, ETHANOL_WATER), folds=5)
    assert fitted.cost < 1e-12
    assert [estimate.std_error for estimate in fitted.estimates] == [None] * 3
    assert "no more measured values than parameters" in warned(fitted)
    assert "cross-validated" not in fitted.deviations


def test_an_antisymmetric_parameter_keeps_its_sign_in_a_reversed_dataset():
    names, truth = ("acetone", "methanol"), {"l12": 0.01, "m12": 0.03}
    points = reversed_order(bubbles("pr+adachi-sugie", names, truth, T=330))
    fitted = fit("pr+adachi-sugie", sample("vle", points, names[::-1], (1, 0)))
    assert fitted.components == names
    assert values(fitted) == pytest.approx(truth, rel=1e-5)


def test_a_group_interaction_is_shared_by_different_mixtures():
    truth = {"CH2:CH2O": 233, "CH2O:CH2": -73}
    samples = [
        sample("vle", bubbles("unifac", names, truth, T=313), names, positions)
        for names, positions in [(("mtbe", "heptane"), (0, 1)), (("octane", "diethyl ether"), (2, 3))]
    ]
    fitted = fit("unifac", *samples)
    assert values(fitted) == pytest.approx(truth, rel=1e-5)
    assert fitted.deviations["before"].overall["p_pa"].aard_pct > 1


def test_a_pure_parameter_follows_vapour_pressures():
    truth = {"omega_a1": 0.45724, "omega_b1": 0.0778, "omega_c1": 0.0778, "omega_d1": 0.03223}
    truth |= {"omega_e1": 0.18782, "kappa1": 0.81}
    points = bubbles("five-parameter", ("hexane",), truth, T=np.linspace(300, 450, 6), x=np.ones((6, 1)))
    fitted = fit("five-parameter", sample("psat", points, ("hexane",)), vary=("kappa",))
    assert values(fitted) == pytest.approx(truth, rel=1e-6)


def test_held_values_say_where_they_come_from():
    stored = replace(VLE, inputs=inputs_of("nrtl", ETHANOL_WATER, a12=0.1, b12=0, b21=500))
    fitted = fit("nrtl", stored, vary=("b",), fixed={"b21": 600})
    origins = {str(estimate.slot): estimate.origin for estimate in fitted.estimates}
    assert origins == {"b12": "fitted", "a12": "stored", "b21": "set", "alpha12": "assumed"}
    assert "has no value and was held" in warned(fit("nrtl", VLE, vary=("b12",)))


def test_a_stored_pair_in_another_form_is_only_the_state_before():
    truth = {"r12": 1800, "r21": 3900}
    points = bubbles("wilson", ETHANOL_WATER, truth, T=330)
    stored = inputs_of("wilson", ETHANOL_WATER, lambda12=1, lambda21=1)
    fitted = fit("wilson", sample("vle", points, ETHANOL_WATER, inputs=stored))
    assert values(fitted) == pytest.approx(truth, rel=1e-5)
    assert fitted.deviations["before"].overall["p_pa"].aard_pct > 10


def test_a_fit_is_the_same_every_time_and_survives_pickling():
    noisy_sample = sample("vle", noisy(ISOTHERM, np.random.default_rng(2), p=0.01), ETHANOL_WATER)
    first = fit("nrtl", noisy_sample, folds=5)
    second = pickle.loads(pickle.dumps(fit("nrtl", pickle.loads(pickle.dumps(noisy_sample)), folds=5)))
    assert (first.estimates, first.deviations) == (second.estimates, second.deviations)


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        ("nrtl", {"vary": ("l12",)}, "Its keys are"),
        ("nrtl", {"objective": "best"}, "likelihood"),
        ("nrtl", {"objective": "tie-lines"}, "lle"),
        ("nrtl", {"method": "simplex"}, "nelder-mead"),
        ("nrtl", {"bounds": {"b12": (5, 1)}}, "lower"),
        ("nrtl", {"bounds": {"alpha12": (0.2, 0.5)}}, "not varied"),
        ("nrtl", {"fixed": {"b": 1}}, "no parameter to vary"),
        ("nrtl", {"fixed": {"alpha12": float("nan")}}, "finite"),
        ("nrtl", {"binaries_first": True, "first_release": True}, "needs a binary dataset"),
        ("nrtl", {"folds": 1}, "folds"),
        ("ideal", {}, "no parameter to vary"),
        ("wilson", {"vary": ("r12", "lambda12")}, "two forms"),
        ("higashiuchi", {"vary": ("d",)}, "plays no part"),
        ("unifac", {"vary": ("CH2:CH2O",)}, "CH2:OH"),
    ],
)
def test_refusals_name_the_cause(model, options, message):
    with pytest.raises(PhaseDBError, match=message):
        fit(model, VLE, **options)


@pytest.mark.parametrize("key", ["r12", "lambda12"])
def test_trial_models_are_those_that_would_be_built(key):
    """Whether they are derived, as for an energy, or not."""
    planned = plan(parse_model("wilson"), [VLE], Options(vary=(key,), fixed={"r21": 900}))
    (mixture,), trials = mixtures_of(planned, [VLE]), np.array([[0.5], [40.0]])
    T, x = np.array([300.0]), np.array([[0.3], [0.7]])
    for k, (value,) in enumerate(trials):
        built = system_of("wilson", ETHANOL_WATER, {key: value, "r21": 900}).liquid
        assert mixture.liquids(trials, np.array([k])).at(T).ln_gamma(x) == pytest.approx(built.at(T).ln_gamma(x))


def test_missing_constants_are_never_assumed():
    with pytest.raises(MissingData, match="uniquac_r for ethanol"):
        fit(
            "uniquac",
            sample(
                "he", Measurements.of(1, 2, t=300, x=0.5, he=9), ETHANOL_WATER, inputs=make_inputs(ETHANOL_WATER)
            ),
        )


def test_end_points_alone_are_refused():
    ends = bubbles("nrtl", ETHANOL_WATER, NRTL, T=340, x=np.eye(2))
    with pytest.raises(NotApplicable, match="No point"):
        fit("nrtl", sample("vle", ends, ETHANOL_WATER))
