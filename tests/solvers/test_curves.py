import numpy as np
import pytest
from numpy.testing import assert_allclose

from phasedb.models.gamma_phi import GammaPhi
from phasedb.solvers.activity import binodal, bubble_t, envelope, solubility, solubility_curve
from tests.solvers.systems import (
    ATM,
    THREE_LIQUIDS,
    TWO_GAPS,
    activities,
    binary,
    margules,
    synthetic_nrtl,
    synthetic_psat,
    system,
)  # fmt: skip
from tests.support import kobuchi, liquid

pytestmark = pytest.mark.filterwarnings("error")


def regions(curve):
    return np.isnan(curve.t).sum() + (len(curve.t) > 0)


def assert_tie_lines(model, curve):
    assert_allclose(activities(model, curve.t, curve.x_i), activities(model, curve.t, curve.x_ii), rtol=1e-9)


def test_the_plait_point_of_a_symmetric_ternary():
    """With g^E/RT = a x1 x2 and an ideal third component, it lies at x1 = x2 = 1/a."""
    model = synthetic_nrtl([[0, 1.5, 0], [1.5, 0, 0], [0, 0, 0]], 0.0)
    curve = binodal(model, 300, points=25)
    assert_allclose(curve.critical, [[300, 1 / 3, 1 / 3, 1 / 3]], atol=1e-5)
    assert len(curve.t) == 25
    assert_tie_lines(model, curve)


def test_a_published_binodal_runs_evenly_from_the_edge_to_the_plait_point():
    model, T = kobuchi("higashiuchi", ("heptane", "methanol", "benzene"))
    curve = binodal(model, T)
    edge, end = (0, -1) if curve.x_i[0, 2] == 0 else (-1, 0)
    assert_allclose([curve.x_i[edge, 0], curve.x_ii[edge, 0]], [0.847, 0.1005], atol=5e-4)
    assert_allclose([curve.x_i[end], curve.x_ii[end]], curve.critical[[0, 0], 1:], atol=0.02)
    assert np.abs(np.diff([curve.x_i, curve.x_ii], axis=1)).max() < 0.03
    assert_tie_lines(model, curve)


def test_a_band_from_edge_to_edge_has_no_plait_point():
    curve = binodal(liquid("unifac", ["water", "hexane", "toluene"]), 298.15)
    assert (regions(curve), len(curve.critical)) == (1, 0)
    assert sorted(curve.x_ii[[0, -1]].argmin(1)) == [1, 2]
    assert not curve.x_ii[[0, -1]].min(1).any()


def test_an_island_has_two_plait_points():
    model = synthetic_nrtl([[0, 0.9, 0.9], [0.9, 0, -2], [0.9, -2, 0]], 0.0)
    curve = binodal(model, 300)
    assert (regions(curve), len(curve.critical)) == (1, 2)
    assert_allclose(curve.critical[0], curve.critical[1, [0, 1, 3, 2]], atol=1e-5)


def test_three_regions_lie_around_three_liquids():
    curve = binodal(THREE_LIQUIDS, 300, points=10)
    assert (regions(curve), len(curve.critical)) == (3, 0)
    assert_tie_lines(THREE_LIQUIDS, curve)


def test_miscible_liquids_have_no_curves():
    assert binodal(liquid("ideal", ["a", "b", "c"]), 300).x_i.shape == (0, 3)
    assert solubility_curve(margules(300), 250, 350).critical.shape == (0, 3)
    assert solubility(margules(300), np.array([300.0]), binary(0.5)).status.tolist() == ["one_phase"]


def test_the_critical_solution_point_of_margules():
    curve = solubility_curve(margules(700), 250, 400, points=12)
    assert_allclose(curve.critical, [[350, 0.5, 0.5]], rtol=1e-6)
    assert (np.diff(curve.t) > 0).all()
    assert curve.t[-1] > 349.5
    assert_tie_lines(margules(700), curve)


def test_a_lower_critical_solution_point():
    model = synthetic_nrtl([[0, 3], [3, 0]], 0.0, b=[[0, -600], [-600, 0]])
    curve = solubility_curve(model, 250, 400)
    assert_allclose(curve.critical, [[300, 0.5, 0.5]], rtol=1e-6)
    assert curve.t.min() > 300


def test_two_gaps_are_two_regions():
    assert regions(solubility_curve(TWO_GAPS, 280, 320, points=5)) == 2


def test_the_envelope_has_the_three_phase_line_and_smooth_dew_curves():
    mixture = system("unifac", ["water", "toluene"])
    curve = envelope(mixture, P=ATM, points=21)
    three = bubble_t(mixture, np.array([ATM]), binary(0.5))
    line = curve.x[np.abs(curve.t - three.t) < 1e-6]
    assert_allclose(line[[0, -1]], [three.x_ii[0], three.x_i[0]], rtol=1e-7)
    assert (np.diff(curve.x[:, 0]) > 0).all()
    assert np.abs(np.diff(curve.y[:, 0])).max() < 0.0501
    assert curve.x[[0, -1], 0].tolist() == [0, 1]


def test_an_envelope_leaves_out_what_has_no_solution():
    curve = envelope(GammaPhi(margules(300), synthetic_psat(340, 350)), P=1e13, points=5)
    assert curve.x.shape == (0, 2)
    partly = envelope(system("unifac", ["ethanol", "decane"], "tsonopoulos"), T=560.0, points=11)
    assert np.isnan([partly.t, partly.p, *partly.x.T, *partly.y.T]).sum(1).tolist() == [1] * 6
