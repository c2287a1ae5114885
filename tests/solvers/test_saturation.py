import numpy as np
import pytest
from numpy.testing import assert_allclose

from phasedb.models.gamma_phi import GammaPhi
from phasedb.models.inputs import PsatCorrelation
from phasedb.models.pure.vapor_pressure import VaporPressures
from phasedb.solvers.activity import bubble_p, bubble_t, dew_p, dew_t
from tests.shimoyama import TABLE_1, table_1
from tests.solvers.systems import (
    ATM,
    THREE_LIQUIDS,
    activities,
    binary,
    each,
    least_distance,
    synthetic_nrtl,
    synthetic_psat,
    system,
    vapor_activities,
)  # fmt: skip
from tests.support import liquid

TERNARY = np.concatenate([np.random.default_rng(0).dirichlet(np.ones(3), 30), np.eye(3), (1 - np.eye(3)) / 2])


@pytest.mark.parametrize("vapor", [None, "tsonopoulos", "hayden-oconnell"])
@pytest.mark.parametrize(("solver", "given"), [(bubble_p, 350), (dew_p, 350), (bubble_t, ATM), (dew_t, ATM)])
def test_fugacities_are_equal_on_the_edges_and_in_the_gap_too(solver, given, vapor):
    mixture = system("unifac", ["water", "acetic acid", "toluene"], vapor)
    r = solver(mixture, each(given, TERNARY), TERNARY)
    assert r.ok.all()
    in_vapor, split = vapor_activities(mixture, r.t, r.p, r.y), r.liquids == 2
    assert_allclose(activities(mixture.liquid, r.t, r.x_i), in_vapor, rtol=1e-8)
    assert_allclose(activities(mixture.liquid, r.t[split], r.x_ii[split]), in_vapor[split], rtol=1e-8)
    assert_allclose([r.x.sum(1), r.y.sum(1)], 1, rtol=1e-12)
    assert split.any() == (solver in (bubble_p, bubble_t))


@pytest.mark.parametrize("stability", [True, False])
def test_the_four_solvers_undo_each_other(stability):
    mixture = system("unifac", ["acetone", "methanol", "water"], "tsonopoulos")
    bubble = bubble_p(mixture, each(340, TERNARY), TERNARY, stability=stability)
    assert_allclose(bubble_t(mixture, bubble.p, TERNARY, stability=stability).t, 340, rtol=1e-10)
    assert_allclose(dew_p(mixture, bubble.t, bubble.y, stability=stability).p, bubble.p, rtol=1e-9)
    assert_allclose(dew_t(mixture, bubble.p, bubble.y, stability=stability).x, TERNARY, atol=1e-9)


@pytest.mark.parametrize(
    ("names", "T", "l12", "p_kpa", "y1"),
    [
        (("hexane", "benzene"), 298.15, 0, 18.9340, 0.60076),
        (("toluene", "octane"), 333.15, 0, 15.8772, 0.64761),
        (("cyclohexane", "toluene"), 323.15, 0.0088, 26.5050, 0.74602),
    ],
)
def test_regular_solutions_of_shimoyama_2007(names, T, l12, p_kpa, y1):
    curves = [PsatCorrelation("antoine", (a + np.log(1e3), -b, c)) for *_, a, b, c in map(TABLE_1.get, names)]
    mixture = GammaPhi(liquid("regular-solution", names, table_1(names), l12=l12), VaporPressures.build(curves))
    r = bubble_p(mixture, np.array([T]), binary(0.5))
    assert r.p[0] / 1e3 == pytest.approx(p_kpa, abs=5e-5)
    assert r.y[0, 0] == pytest.approx(y1, abs=5e-6)


def test_raoults_law_has_closed_forms():
    mixture, x = system("ideal", ["hexane", "octane"]), binary(0, 0.3, 1)
    psat = np.exp(mixture.psat.ln_p(np.array([350.0])))[:, 0]
    assert_allclose(bubble_p(mixture, each(350, x), x).p, x @ psat, rtol=1e-12)
    assert_allclose(dew_p(mixture, each(350, x), x).p, 1 / (x @ (1 / psat)), rtol=1e-10)


@pytest.mark.parametrize("solver", [bubble_t, dew_t])
@pytest.mark.parametrize("boiling_point", [4.2, 20.0, 373.0, 900.0])
def test_a_pure_liquid_boils_at_its_boiling_point(solver, boiling_point):
    pure = GammaPhi(synthetic_nrtl([[0]], 0.3), synthetic_psat(boiling_point))
    assert_allclose(solver(pure, np.array([ATM]), np.ones((1, 1))).t, boiling_point, rtol=1e-10)


def test_water_and_toluene_boil_at_one_temperature_across_the_gap():
    mixture, x = system("unifac", ["water", "toluene"]), binary(0.02, 0.3, 0.5, 0.8, 0.999)
    r = bubble_t(mixture, each(ATM, x), x)
    assert r.liquids.tolist() == [2] * 5
    assert np.ptp(r.t) < 1e-7
    assert r.t[0] == pytest.approx(357, abs=1)
    assert (r.x_i[:, 0] > 0.999).all()
    assert (r.x_ii[:, 0] < 0.01).all()
    assert np.ptp(bubble_t(mixture, each(ATM, x), x, stability=False).t) > 10


def test_the_dew_point_has_the_stable_liquid_and_is_never_below_the_bubble_point():
    mixture, z = system("unifac", ["water", "toluene"]), binary(*np.linspace(0.5, 0.6, 41), 1e-4, 0.1, 0.9)
    dew = dew_t(mixture, each(ATM, z), z)
    assert (dew.t >= bubble_t(mixture, each(ATM, z), z).t).all()
    assert min(least_distance(mixture.liquid, t, x) for t, x in zip(dew.t, dew.x, strict=True)) > -1e-9
    assert (dew_p(mixture, each(350, z), z).p <= bubble_p(mixture, each(350, z), z).p).all()


def test_a_gas_that_hardly_dissolves_boils_near_its_own_boiling_point():
    mixture = GammaPhi(synthetic_nrtl([[0, 14], [14, 0]], 0.0), synthetic_psat(80, 450))
    r = bubble_t(mixture, np.array([ATM]), binary(0.01))
    assert_allclose(r.t, 80, rtol=1e-9)
    assert_allclose(r.x_ii[0, 0], np.exp(-28), rtol=1e-8)


def test_three_liquids_are_reported():
    mixture, x = GammaPhi(THREE_LIQUIDS, synthetic_psat(340, 350, 360)), np.full((1, 3), 1 / 3)
    for r in (bubble_p(mixture, each(330, x), x), bubble_t(mixture, each(ATM, x), x)):
        assert r.status.tolist() == ["three_liquids"]
        assert np.isnan(r.t * r.p).all()
        assert np.isnan(r.y).all()


@pytest.mark.parametrize("solver", [bubble_p, dew_p])
def test_only_a_present_component_is_extrapolated(solver):
    mixture, x = GammaPhi(synthetic_nrtl(np.zeros((2, 2)), 0.3), synthetic_psat(200, 350)), binary(0, 0.1)
    assert solver(mixture, each(350, x), x).extrapolated.tolist() == [False, True]


def test_beyond_the_vapour_model_there_is_no_solution():
    mixture, x = system("unifac", ["ethanol", "water"], "tsonopoulos"), binary(0.5)
    assert bubble_p(mixture, each(600, x), x).status.tolist() == ["no_solution"]
    assert dew_p(mixture, each(600, x), x).status.tolist() == ["no_solution"]
