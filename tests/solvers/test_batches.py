"""A state's answer is its own: whatever else is in the batch, and however it is cut up."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from phasedb.models.batched import stack
from phasedb.models.gamma_phi import GammaPhi
from phasedb.solvers import activity, dispatch
from phasedb.solvers.batches import CHUNK
from tests.solvers.systems import ATM, binary, each, synthetic_nrtl, synthetic_psat, system

pytestmark = pytest.mark.filterwarnings("error")

SOLVERS = {
    "bubble_p": lambda mixture, T, P, x: dispatch.saturation("bubble_p", mixture, T, x),
    "bubble_t": lambda mixture, T, P, x: dispatch.saturation("bubble_t", mixture, P, x),
    "dew_p": lambda mixture, T, P, x: dispatch.saturation("dew_p", mixture, T, x),
    "dew_t": lambda mixture, T, P, x: dispatch.saturation("dew_t", mixture, P, x),
    "flash": dispatch.flash,
    "lle": lambda mixture, T, P, x: dispatch.lle(mixture.liquid, T, x),
    "solubility": lambda mixture, T, P, x: dispatch.solubility(mixture.liquid, T, x),
    "azeotrope": lambda mixture, T, P, x: dispatch.nearest_azeotrope("bubble_p", mixture, T, x),
}
every_solver = pytest.mark.parametrize("solve", SOLVERS.values(), ids=SOLVERS)


def assert_same(found, expected):
    for name, field in expected.arrays().items():
        assert_allclose(getattr(found, name), field, rtol=1e-9, atol=1e-14, err_msg=name)


@every_solver
@pytest.mark.parametrize("vapor", [None, "tsonopoulos"])
def test_stacked_mixtures_give_what_each_gives_alone(solve, vapor):
    pairs = [["water", "hexane"], ["ethanol", "water"], ["1-butanol", "water"], ["acetone", "chloroform"]]
    mixtures, x = [system("unifac", names, vapor) for names in pairs], binary(0, 0.1, 0.6)
    T, P = np.array([330.0, 345, 366]), each(ATM, x)
    alone = [solve(mixture, T, P, x) for mixture in mixtures]
    together = solve(stack(mixtures, [3] * 4), np.tile(T, 4), np.tile(P, 4), np.tile(x, (4, 1)))
    assert together.ok.all()
    assert_same(together, type(together).joined(alone))


@every_solver
def test_bad_states_have_no_numbers_and_spoil_no_other(solve):
    tau = np.array([[0, 1], [1, 0]])[..., None] * [2, 2, 2, 2, -1e4, 2]
    mixture = GammaPhi(synthetic_nrtl(tau, 0.2), synthetic_psat(340, 350))
    condition, x = np.array([1, np.nan, -1, np.inf, 1, 1]), binary(0.4, 0.4, 0.4, 0.4, 0.4, np.nan)
    r = solve(mixture, 330 * condition, ATM * condition, x)
    assert r.ok.tolist() == [True] + [False] * 5
    assert np.isnan([r.x_i[1:], r.x_ii[1:]]).all()
    assert_same(r.rows([0]), solve(mixture.take(slice(1)), np.array([330.0]), np.array([ATM]), x[:1]))


@every_solver
def test_no_states(solve):
    r = solve(system("unifac", ["ethanol", "water"], "tsonopoulos"), np.empty(0), np.empty(0), np.empty((0, 2)))
    assert r.x_i.shape == (0, 2)


@pytest.mark.parametrize("solver", [activity.bubble_t, activity.dew_t])
@pytest.mark.parametrize("stability", [True, False])
def test_a_pressure_that_no_temperature_reaches(solver, stability):
    mixture = GammaPhi(synthetic_nrtl([[0, 2], [2, 0]], 0.2), synthetic_psat(340, 350))
    r = solver(mixture, np.array([1e13, ATM]), binary(0.5, 0.5), stability=stability)
    assert r.status.tolist() == ["no_solution", "ok"]
    assert np.isnan(r.t[0])


def test_chunks_take_their_own_parameters_and_leave_the_input_alone():
    n = 2 * CHUNK + 1
    tau = np.array([[0, 1], [1, 0]])[..., None] * np.linspace(0, 2, n)
    mixture, x = GammaPhi(synthetic_nrtl(tau, 0.2), synthetic_psat(340, 350)), binary(*[0.4] * n)
    x.flags.writeable = False
    some = np.array([0, CHUNK, n - 1])
    whole = activity.bubble_p(mixture, each(330, x), x)
    assert_same(whole.rows(some), activity.bubble_p(mixture.take(some), each(330, some), x[some]))


def test_ten_components():
    names = [
        "water",
        "hexane",
        "ethanol",
        "acetone",
        "benzene",
        "toluene",
        "heptane",
        "methanol",
        "decane",
        "mtbe",
    ]
    mixture, z = system("unifac", names), np.array([[0.55] + [0.05] * 9])
    r = activity.bubble_t(mixture, np.array([ATM]), z)
    assert r.liquids.tolist() == [2]
    assert_allclose(activity.dew_t(mixture, r.p, r.y).t, r.t, rtol=1e-9)
