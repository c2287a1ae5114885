import numpy as np
import pytest
from numpy.testing import assert_allclose

from phasedb.solvers.activity import bubble_p, dew_p, flash, lle
from tests.solvers.systems import ATM, activities, binary, each, system, vapor_activities


@pytest.mark.parametrize("vapor", [None, "hayden-oconnell"])
def test_phases_hold_the_feed_and_have_equal_fugacities(vapor):
    mixture, rng = system("unifac", ["water", "ethanol", "benzene"], vapor), np.random.default_rng(1)
    z = np.concatenate([rng.dirichlet(np.ones(3), 200), (1 - np.eye(3)) / 2, np.eye(3)])
    T, P = rng.uniform(335, 350, len(z)), each(ATM, z)
    r = flash(mixture, T, P, z)
    assert r.ok.all()
    fractions, x = np.array([r.fraction_i, r.fraction_ii, r.fraction_vapor]), np.array([r.x_i, r.x_ii, r.y])
    assert len(np.unique(fractions > 0, axis=1).T) == 5  # L, LL, V, VL and VLL
    assert ((fractions > 0).sum(0) == r.phases).all()
    assert_allclose(np.nansum(fractions[..., None] * x, axis=0), z, atol=1e-12)
    a = [activities(mixture.liquid, T, r.x_i), activities(mixture.liquid, T, r.x_ii)]
    a.append(vapor_activities(mixture, T, P, r.y))
    assert_allclose(np.nanmin(a, axis=0), np.nanmax(a, axis=0), rtol=1e-9)
    assert ((r.fraction_vapor > 0) == (bubble_p(mixture, T, z).p > P)).all()
    assert ((r.fraction_i > 0) == (dew_p(mixture, T, z).p < P)).all()


def test_an_ideal_binary_follows_the_lever_rule():
    mixture, z = system("ideal", ["hexane", "octane"]), binary(0.5)
    p1, p2 = np.exp(mixture.psat.ln_p(np.array([370.0])))[:, 0]
    x1 = (ATM - p2) / (p1 - p2)
    r = flash(mixture, each(370, z), each(ATM, z), z)
    assert_allclose([r.x_i[0, 0], r.fraction_vapor[0]], [x1, (0.5 - x1) / (x1 * p1 / ATM - x1)], rtol=1e-10)


def test_a_binary_loses_one_liquid_just_below_the_three_phase_pressure():
    mixture, z = system("unifac", ["water", "hexane"]), binary(0.05, 0.05, 0.9, 0.9)
    T = each(330, z)
    r = flash(mixture, T, bubble_p(mixture, T, z).p * (1 + np.array([1e-7, -1e-7, 1e-7, -1e-7])), z)
    assert r.phases.tolist() == [2] * 4
    assert (r.fraction_vapor > 0).tolist() == [False, True, False, True]
    assert r.x_i[1, 0] < 0.01 < 0.99 < r.x_i[3, 0]


def test_compressed_liquids_do_not_ask_the_vapour_model():
    mixture, z = system("unifac", ["water", "hexane"], "tsonopoulos"), binary(0.5)
    r = flash(mixture, each(300, z), each(5e7, z), z)
    assert_allclose(r.x_ii, lle(mixture.liquid, r.t, z).x_ii)


def test_a_gas_over_a_feed_that_could_be_no_vapour_itself():
    mixture, z = system("unifac", ["butane", "decane"], "tsonopoulos"), binary(0.5)
    r = flash(mixture, each(410, z), each(1e6, z), z)
    assert_allclose(activities(mixture.liquid, r.t, r.x_i), vapor_activities(mixture, r.t, r.p, r.y), rtol=1e-9)
    assert r.phases.tolist() == [2]
