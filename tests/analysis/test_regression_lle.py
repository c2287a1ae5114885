"""Fits to liquid-liquid data."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from phasedb.measurements import Measurements
from phasedb.solvers import dispatch
from phasedb.solvers.activity import flashes
from tests.analysis.regression_support import binary, bubbles, fit, inputs_of, sample, tie_lines, values
from tests.support import KOBUCHI, liquid

NAMES = ("heptane", "methanol", "benzene")
PAIR = {"b12": 470, "b21": 600, "alpha12": 0.3}
SOLUBILITIES = tie_lines("nrtl", NAMES[:2], PAIR, np.linspace(270, 310, 5), [[0.5, 0.5]] * 5)
FEEDS = [[0.45, 0.55 - x3, x3] for x3 in (0.01, 0.03, 0.05, 0.07)]


@pytest.mark.parametrize("objective", ["tie-lines", "k-values", "likelihood"])
def test_mutual_solubilities(objective):
    fitted = fit("nrtl", sample("lle", SOLUBILITIES, NAMES[:2]), objective=objective)
    assert values(fitted) == pytest.approx(PAIR, rel=1e-5)


def test_a_stored_alpha_that_cannot_split_gives_way():
    stored = inputs_of("nrtl", NAMES[:2], b12=804, b21=788, alpha12=0.44)
    fitted = fit("nrtl", sample("lle", SOLUBILITIES, NAMES[:2], inputs=stored))
    assert values(fitted) == pytest.approx(PAIR, rel=1e-5)
    assert "the stored 0.44" in fitted.warnings[0]


def test_cloud_points_that_do_not_say_which_liquid_they_are():
    either = np.where(np.arange(5)[:, None] % 2, SOLUBILITIES.x_i, SOLUBILITIES.x_ii)
    points = Measurements.of(5, 2, t=SOLUBILITIES.t, x_i=either)
    assert values(fit("nrtl", sample("lle", points, NAMES[:2]))) == pytest.approx(PAIR, rel=1e-5)


def test_a_solubility_of_zero_converges():
    points = Measurements.of(1, 2, t=298.2, x_i=[1, 0], x_ii=[0.661, 0.339])
    fitted = fit("nrtl", sample("lle", points, NAMES[:2]))
    assert fitted.converged
    assert fitted.deviations["after"].overall["x_lle"].max_abs < 1e-4


def test_trace_solubilities_far_from_every_start():
    truth = {"b12": 1700, "b21": 3000, "alpha12": 0.2}
    points = tie_lines("nrtl", ("hexane", "water"), truth, 298.15, [[0.5, 0.5]])
    fitted = fit("nrtl", sample("lle", points, ("hexane", "water")), fixed={"alpha12": 0.2})
    assert points.x_ii[0, 0] < 1e-4
    assert values(fitted) == pytest.approx(truth, rel=1e-4)


@pytest.mark.parametrize("method", ["midpoint", "fixed-solute"])
def test_ternary_tie_lines_with_no_guess(method):
    truth = {"b12": 470, "b21": 600, "b13": -50, "b31": 220, "b23": 350, "b32": 550, "alpha": 0.3}
    points = tie_lines("nrtl", NAMES, truth, 298.15, FEEDS)
    after = fit("nrtl", sample("lle", points, NAMES), tie_lines=method).deviations["after"].overall["x_lle"]
    assert after.n_failed == 0
    assert after.rmsd < 1e-4


def kobuchi_samples(model):
    """The ternary, the mutual solubility and two VLE binaries, in the orders that papers happen to use."""
    T, truth = KOBUCHI[model, NAMES]
    whole = {key: value for key, value in truth.items() if key == "beta"}

    def pair(i, j):
        own = whole | {"r12": truth[f"r{i + 1}{j + 1}"], "r21": truth[f"r{j + 1}{i + 1}"]}
        return (NAMES[i], NAMES[j]), own

    samples = [
        sample("lle", tie_lines(model, NAMES, truth, T, FEEDS), NAMES),
        sample("lle", tie_lines(model, *pair(0, 1), T, [[0.5, 0.5]]), NAMES[:2]),
    ]
    samples += [sample("vle", bubbles(model, *pair(*at), P=101325), pair(*at)[0], at) for at in ((2, 0), (1, 2))]
    return samples, truth


@pytest.mark.parametrize(("model", "vary"), [("higashiuchi", ()), ("nishimura", ("r", "beta"))])
def test_kobuchi_procedure(model, vary):
    samples, truth = kobuchi_samples(model)
    fitted = fit(model, *samples, vary=vary, binaries_first=True)
    assert values(fitted) == pytest.approx(truth, rel=1e-4, abs=1e-4)


def test_with_binaries_first_a_poor_ternary_leaves_the_pairs_alone():
    (ternary, *binaries), truth = kobuchi_samples("higashiuchi")
    biased = replace(ternary, points=replace(ternary.points, x_i=ternary.points.x_i + np.array([0.02, -0.02, 0])))
    found = values(fit("higashiuchi", biased, *binaries, binaries_first=True))
    assert abs(found.pop("d") - truth["d"]) > 0.01
    assert found == pytest.approx({key: truth[key] for key in found}, rel=1e-5)


def test_d_alone_from_stored_pairs():
    (ternary, *_), truth = kobuchi_samples("higashiuchi")
    stored = inputs_of("higashiuchi", NAMES, **{key: value for key, value in truth.items() if key != "d"})
    assert values(fit("higashiuchi", replace(ternary, inputs=stored), vary=("d",))) == pytest.approx(
        truth, rel=1e-5
    )


def test_the_trials_of_a_binary_fit_need_no_flash(monkeypatch):
    """It would make the fit several times slower."""
    flashed, flash = [], flashes.equilibrate
    monkeypatch.setattr(flashes, "equilibrate", lambda liquid, z: flashed.append(z.shape[1]) or flash(liquid, z))
    lone = Measurements.of(5, 2, t=SOLUBILITIES.t, x_i=SOLUBILITIES.x_i)
    for points in (SOLUBILITIES, lone):
        flashed.clear()
        fit("nrtl", sample("lle", points, NAMES[:2]))
        assert 0 < len(flashed) <= 3  # the report's deviations, and the choice among close minima


@settings(max_examples=40, deadline=None, derandomize=True, database=None)
@given(st.floats(450, 2500), st.floats(450, 2500), st.floats(0.1, 0.4))
def test_the_liquids_are_the_same_without_the_stability_test(b12, b21, alpha):
    model, z = liquid("nrtl", NAMES[:2], b12=b12, b21=b21, alpha12=alpha), binary([1e-9, 0.05, 0.4, 0.97])
    for solver in (dispatch.lle, dispatch.solubility):
        quick, tested = (solver(model, np.full(4, 298.15), z, stability=stability) for stability in (False, True))
        assert (quick.phases == 2).any()
        for name, field in tested.arrays().items():
            assert_allclose(getattr(quick, name), field, rtol=1e-6, err_msg=name)
