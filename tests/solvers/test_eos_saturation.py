"""Bubble and dew points of equations of state, up to and past the critical point."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from phasedb.models.batched import stack
from phasedb.solvers.dispatch import volumes
from phasedb.solvers.eos import bubble_p, bubble_t, dew_p, dew_t, flash
from tests.eos_support import CRITICAL, MODELS, binary, every, fluid, ln_phi, lowest_distance, synthetic

CO2_BUTANE = fluid("pr", ["carbon dioxide", "butane"], l12=0.1352)
SOLVERS = bubble_p, bubble_t, dew_p, dew_t

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def assert_equilibrium(model, points):
    """All are solved, with equal fugacities in distinct phases."""
    assert set(points.status) == {"ok"}
    t, p, y = points.t, points.p, points.y
    for split in (points.x_i, points.x_ii):
        x = np.where(points.liquids[:, None] == 2, split, points.x)
        liquid, vapor = x * np.exp(ln_phi(model, t, p, x, "liquid")), y * np.exp(ln_phi(model, t, p, y, "vapor"))
        assert_allclose(liquid, vapor, rtol=1e-9)
        ratio = volumes(model, t, p, y, "vapor") / volumes(model, t, p, x, "liquid")
        assert (np.abs(np.log(ratio)) + np.abs(x - y).max(1) > 1e-4).all()


@pytest.mark.parametrize("stability", [True, False])
def test_every_point_up_to_the_critical_composition_solves_and_none_has_y_equal_to_x(stability):
    x = binary(np.linspace(0.001, 0.715, 1000))
    points = bubble_p(CO2_BUTANE, every(344.26, x), x, stability=stability)
    assert_equilibrium(CO2_BUTANE, points)
    assert (points.y[:, 0] - x[:, 0] > 4e-3).all()
    assert (np.diff(points.p) > 0).all()


def test_an_answer_depends_neither_on_the_order_nor_on_the_other_points():
    x = binary(np.linspace(0.001, 0.715, 200), 0.717, 0.72, 0.9)
    T, order = every(344.26, x), np.random.default_rng(3).permutation(len(x))
    together = bubble_p(CO2_BUTANE, T, x)
    assert_allclose(bubble_p(CO2_BUTANE, T, x[order]).y, together.y[order], rtol=1e-12)
    for k in (0, 100, *range(194, 203)):
        alone = bubble_p(CO2_BUTANE, T[[k]], x[[k]])
        assert alone.code[0] == together.code[k]
        assert_allclose(alone.p, together.p[k], rtol=1e-12)


@pytest.mark.parametrize("stability", [True, False])
def test_past_the_critical_composition_there_is_no_solution_and_no_number(stability):
    x = binary(np.linspace(0.7172, 0.74, 60), np.linspace(0.75, 1, 26))
    points = bubble_p(CO2_BUTANE, every(344.26, x), x, stability=stability)
    assert set(points.status) == {"no_solution"}
    assert np.isnan(points.p).all() and np.isnan(points.y).all() and not points.liquids.any()


@pytest.mark.parametrize(
    ("names", "l12", "T", "last"),
    [
        (["carbon dioxide", "butane"], 0.1352, 344.26, 0.717),
        (["hydrogen", "propane"], 0, 300, 0.69),
        (["methane", "decane"], 0.04, 320, 0.9),
        (["carbon dioxide", "ethane"], 0.13, 293, 0.38),
        (["acetone", "water"], -0.2, 573, 0.3),
    ],
)
def test_the_four_solvers_agree_along_an_isotherm(names, l12, T, last):
    model, x = fluid("pr", names, l12=l12), binary(np.linspace(0, last, 25))
    bubbles = bubble_p(model, every(T, x), x)
    assert_equilibrium(model, bubbles)
    # Past the richest vapour the dew point is the retrograde one, and the solver returns the other.
    normal = np.arange(25) < bubbles.y[:, 0].argmax()
    dews = dew_p(model, bubbles.t, bubbles.y)
    assert_equilibrium(model, dews)
    assert_allclose(dews.x[normal], x[normal], atol=1e-7)
    assert (dews.p <= bubbles.p * (1 + 1e-8)).all()
    for solver, z, side in ((bubble_t, x, -1), (dew_t, bubbles.y, 1)):
        points = solver(model, bubbles.p, z)
        assert_equilibrium(model, points)
        assert_allclose(points.t[:2], T, rtol=1e-8)
        assert solver is bubble_t or (side * (points.t - T) > -1e-4).all()


def test_of_two_dew_points_the_one_nearer_to_the_gas_is_returned():
    upper = bubble_p(CO2_BUTANE, np.array([344.26]), binary(0.69))
    lower = dew_p(CO2_BUTANE, upper.t, upper.y)
    assert lower.p[0] < 0.7 * upper.p[0]
    P = np.array([0.999 * lower.p[0], 1.001 * lower.p[0], 0.999 * upper.p[0], 1.001 * upper.p[0]])
    assert flash(CO2_BUTANE, every(344.26, P), P, upper.y.repeat(4, 0)).phases.tolist() == [1, 2, 2, 1]
    assert dew_p(CO2_BUTANE, upper.t, binary(0.8)).status[0] == "no_solution"


def test_hydrogen_comes_out_on_cooling_where_the_liquid_cannot_boil():
    model, x = fluid("pr", ["hydrogen", "propane"]), binary(0.05, 0.1, 0.15)
    points = bubble_t(model, every(1e7, x), x)
    assert_equilibrium(model, points)
    assert (flash(model, points.t - 1, points.p, x).phases == 2).all()
    assert (flash(model, points.t + 1, points.p, x).phases == 1).all()


def test_more_gas_than_any_pressure_dissolves_is_no_solution():
    x = binary(0.05, 0.5)
    assert set(bubble_p(fluid("pr", ["methane", "water"]), every(320, x), x).status) == {"no_solution"}


@pytest.mark.parametrize("names", [["water"], ["water", "methane"], ["water", "decane"]])
def test_a_pure_fluid_boils_and_condenses_at_one_state_from_the_cold_to_its_critical_point(names):
    model, (tc, pc, _) = fluid("pr", names), CRITICAL["water"]
    T = tc * np.array([0.2, 0.5, 0.9, 0.99, 0.9999, 0.999999])
    z = np.eye(len(names))[[0] * len(T)]
    points = bubble_p(model, T, z)
    assert_equilibrium(model, points)
    assert_allclose(dew_p(model, T, z).p, points.p, rtol=1e-9)
    for solver in (bubble_t, dew_t):
        assert_allclose(solver(model, points.p, z).t, T, rtol=1e-9)
    for solver, beyond in zip(SOLVERS, (tc, pc) * 2, strict=True):
        assert set(solver(model, beyond * np.array([1.0001, 2]), z[:2]).status) == {"no_solution"}


def test_a_liquid_that_splits_boils_at_one_three_phase_point():
    model, x = fluid("pr", ["hexane", "water"]), binary(1e-6, 0.1, 0.5, 0.9)
    points = bubble_t(model, every(101325, x), x)
    assert_equilibrium(model, points)
    assert (points.liquids == 2).all() and (points.x_i[:, 0] > 0.9).all() and (points.x_ii[:, 0] < 1e-6).all()
    assert np.ptp(points.t) < 1e-7
    assert_allclose(bubble_p(model, points.t, x).p, 101325, rtol=1e-8)
    assert (dew_t(model, points.p, x).t > points.t).all()
    assert (lowest_distance(model, points.t, points.p, points.y, "vapor") > -1e-8).all()


def test_liquid_carbon_dioxide_over_water_is_not_taken_for_a_vapour():
    model, x = fluid("pr", ["carbon dioxide", "water"]), binary(np.linspace(0.0034, 0.004, 8), 0.02, 0.9)
    points = bubble_p(model, every(298, x), x)
    assert_equilibrium(model, points)
    assert (points.liquids == 2).all() and np.ptp(points.p) < 1e-2


def test_without_the_stability_test_a_liquid_that_would_split_stays_whole():
    model, x = fluid("vdw-adachi", ["acetone", "water"], l12=-0.1), binary(0.163)
    plain, stable = (bubble_p(model, every(423.15, x), x, stability=stability) for stability in (False, True))
    assert_equilibrium(model, plain)
    assert (plain.liquids[0], stable.liquids[0]) == (1, 2)
    assert (plain.x_i == x).all() and np.isnan(plain.x_ii).all()
    assert lowest_distance(model, plain.t, plain.p, x, "liquid")[0] < -1e-4


def test_a_vapour_condenses_the_liquid_that_comes_first():
    model, y = fluid("pr", ["hexane", "water"]), binary(np.linspace(0.7, 0.9, 21))
    points = dew_p(model, every(335, y), y)
    assert_equilibrium(model, points)
    assert (lowest_distance(model, points.t, points.p, y, "vapor") > -1e-8).all()
    assert points.x[0, 0] < 0.01 < 0.9 < points.x[-1, 0]


def test_a_ternary_with_two_liquids_keeps_its_mass_balance():
    model, x = fluid("pr", ["hexane", "acetone", "water"]), np.array([[0.3, 0.2, 0.5], [0.5, 0, 0.5]])
    points = bubble_p(model, every(330, x), x)
    assert_equilibrium(model, points)
    share = (x - points.x_ii)[:, :1] / (points.x_i - points.x_ii)[:, :1]
    assert_allclose(share * points.x_i + (1 - share) * points.x_ii, x, atol=1e-9)


@pytest.mark.parametrize("model", MODELS)
def test_every_model_solves_a_ternary_and_its_edges(model):
    system = synthetic(model, ["methane", "propane", "hexane"])
    x = np.array([[0.2, 0.3, 0.5], [0.5, 0.3, 0.2], [0, 0.5, 0.5], [0.1, 0, 0.9], [0, 0, 1]])
    bubbles = bubble_p(system, every(340, x), x)
    assert_equilibrium(system, bubbles)
    assert_allclose(dew_t(system, bubbles.p, bubbles.y).t, 340, rtol=1e-8)


def test_stacked_mixtures_are_solved_like_single_ones():
    pairs = ["methane", "propane"], ["hexane", "water"], ["carbon dioxide", "decane"]
    models, x = [fluid("pr", names) for names in pairs], binary(0.2, 0.6, 0.999)
    for solver, value in zip(SOLVERS, (330, 2e6) * 2, strict=True):
        together = solver(stack(models, [3, 3, 3]), np.full(9, float(value)), np.tile(x, (3, 1)))
        alone = [solver(model, every(value, x), x) for model in models]
        assert_allclose(together.t * together.p, np.hstack([part.t * part.p for part in alone]), rtol=1e-9)


@pytest.mark.parametrize("solver", SOLVERS)
def test_empty_batches_and_absurd_conditions_are_answered_quietly(solver):
    assert solver(CO2_BUTANE, np.empty(0), np.empty((0, 2))).y.shape == (0, 2)
    sound = 300 if solver in (bubble_p, dew_p) else 1e6
    points = solver(CO2_BUTANE, np.array([1e-200, 1e200, sound]), binary(0.3, 0.3, 0.3))
    assert points.status.tolist() == ["no_solution", "no_solution", "ok"]


@settings(derandomize=True, max_examples=25, deadline=None)
@given(
    st.permutations(sorted(CRITICAL)),
    st.floats(-0.05, 0.12),
    st.floats(0.5, 0.99),
    st.sampled_from([bubble_p, dew_p]),
)
def test_whatever_is_ok_is_a_stable_equilibrium(names, l12, reduced, solver):
    model, z = fluid("pr", names[:2], l12=l12), binary(np.linspace(0, 1, 9))
    points = solver(model, every(reduced * max(CRITICAL[name][0] for name in names[:2]), z), z)
    assert "not_converged" not in points.status
    points = points.rows(points.ok)
    assert_equilibrium(model, points)
    assert (lowest_distance(model, points.t, points.p, points.y, "vapor") > -1e-8).all()
