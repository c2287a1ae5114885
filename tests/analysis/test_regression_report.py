"""Intervals, cross-validation and warnings."""

from dataclasses import replace

import numpy as np
import pytest

from phasedb.analysis.regression.residuals import FAILED, bounded
from phasedb.measurements import Measurements
from tests.analysis.regression_support import ETHANOL_WATER, NRTL, bubbles, fit, noisy, sample, values, warned

ISOTHERM = bubbles("nrtl", ETHANOL_WATER, NRTL, T=343.15)


def vle(points, names=ETHANOL_WATER):
    return sample("vle", points, names)


@pytest.mark.parametrize(
    ("objective", "noise"),
    [
        ("pressure", {"p": 0.003}),
        ("pressure-y", {"p": 0.001, "y": 0.008}),  # far from the ratio that the weights suppose
        ("likelihood", {"p": 0.001, "t": 0.02, "x": 0.002, "y": 0.002}),
    ],
)
def test_intervals_cover_the_truth_95_times_in_100(objective, noise):
    random, scores = np.random.default_rng(0), []
    for _ in range(100):
        fitted = fit("nrtl", vle(noisy(ISOTHERM, random, **noise)), objective=objective)
        scores.append(
            [(e.value - NRTL[str(e.slot)]) / e.std_error / fitted.coverage_factor for e in fitted.estimates[:2]]
        )
    # Binomial: 100 trials give 89 to 99 hits with a probability of 99 %.
    hits = (np.abs(scores) < 1).sum(0)
    assert ((hits >= 89) & (hits <= 99)).all()


def test_likelihood_gives_a_poor_dataset_little_weight():
    random = np.random.default_rng(3)
    samples = vle(noisy(ISOTHERM, random, p=1e-4, y=1e-4)), vle(noisy(ISOTHERM, random, p=0.05, y=0.02))
    weighted, plain = fit("nrtl", *samples, objective="likelihood"), fit("nrtl", *samples)
    assert abs(values(weighted)["b21"] - NRTL["b21"]) < 0.5 < abs(values(plain)["b21"] - NRTL["b21"])
    assert weighted.cost == pytest.approx(weighted.degrees_of_freedom, rel=0.5)
    assert not weighted.warnings


def test_likelihood_says_what_it_assumes():
    assert "Typical uncertainties stand in" in warned(fit("nrtl", vle(ISOTHERM), objective="likelihood"))


def test_cross_validation_is_that_of_separate_fits():
    points, errors = noisy(ISOTHERM, np.random.default_rng(4), p=0.01), []
    for fold in range(3):
        left_out = np.arange(len(points)) % 3 == fold
        trained = values(fit("nrtl", vle(points.take(~left_out))))
        errors += list(bubbles("nrtl", ETHANOL_WATER, trained, T=343.15).p[left_out] - points.p[left_out])
    stages = fit("nrtl", vle(points), folds=3).deviations
    assert stages["cross-validated"].overall["p_pa"].aad == pytest.approx(np.abs(errors).mean(), rel=1e-3)
    assert stages["cross-validated"].overall["p_pa"].rmsd > stages["after"].overall["p_pa"].rmsd
    assert "before" not in stages


def test_one_isotherm_does_not_determine_a_dependence_on_temperature():
    fitted = fit("nrtl", vle(noisy(ISOTHERM, np.random.default_rng(5), p=0.002)), vary=("a12", "b"))
    errors = {str(estimate.slot): estimate.std_error for estimate in fitted.estimates}
    assert errors["a12"] is errors["b12"] is None
    assert errors["b21"] > 0
    assert any(text.startswith("Not determined") and "a12, b12" in text for text in fitted.warnings)
    assert fitted.converged


@pytest.mark.parametrize("method", ["least-squares", "nelder-mead"])
def test_a_bound_holds_and_is_reported(method):
    fitted = fit("nrtl", vle(ISOTHERM), bounds={"b12": (0, 50)}, method=method)
    held = fit("nrtl", vle(ISOTHERM), fixed={"b12": 0})
    assert values(fitted) == pytest.approx(values(held), abs=0.02)
    assert "sits on its bound" in warned(fitted)


def test_a_split_liquid_is_reported():
    points = bubbles("nrtl", ETHANOL_WATER, {"b12": 500, "b21": 700, "alpha12": 0.3}, T=343.15)
    assert "splits a liquid" in warned(fit("nrtl", vle(points)))


def test_a_point_without_an_answer_is_counted_and_does_not_bend_the_fit():
    names = ("hexane", "benzene")
    points = bubbles("pr", names, {"l12": 0.02}, T=330)
    supercritical = replace(points.take([5]), t=np.array([900.0]))
    fitted = fit("pr", vle(Measurements.joined([points, supercritical]), names), folds=3)
    assert values(fitted)["l12"] == pytest.approx(0.02, abs=1e-4)
    assert "no answer at some points" in warned(fitted)
    assert {stage.overall["p_pa"].n_failed for stage in fitted.deviations.values()} == {1}


def test_data_that_no_parameter_moves_leave_the_errors_alone():
    data = vle(noisy(ISOTHERM, np.random.default_rng(6), p=0.002))
    pure = sample("psat", Measurements.of(3, 1, t=[300, 320, 340], p=[1e4, 2e4, 5e4]), ETHANOL_WATER[:1])
    empty = vle(ISOTHERM.take(slice(0)))
    together = fit("nrtl", data, pure, empty, folds=5)
    assert together.covariance == pytest.approx(fit("nrtl", data).covariance, rel=1e-3)
    assert "has what this fit needs" in warned(together)


def test_failing_never_pays():
    with np.errstate(all="ignore"):
        sizes = np.abs(bounded(np.array([0, -1, 49, -51, 1e3, -1e9, np.nan])))
    assert (np.diff(sizes) > 0).all()
    assert sizes[[1, 2, -1]].tolist() == [1, 49, FAILED]
