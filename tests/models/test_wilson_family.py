"""The equations of Kobuchi et al. (2014). Tie lines and ln gamma are from a separate calculation."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import fsolve
from scipy.spatial import ConvexHull

from phasedb.errors import MissingData, PhaseDBError
from phasedb.models.activity.wilson_conversion import convert_lambdas
from phasedb.models.inputs import GroupDefinition
from phasedb.physics import R
from tests.models.cases import ln_gamma
from tests.support import KOBUCHI, KOBUCHI_TIE_LINES, constants, groups, kobuchi, liquid, pure_values

TERNARY = ("heptane", "methanol", "benzene")
ENERGIES = {key: value for key, value in KOBUCHI["higashiuchi", TERNARY][1].items() if key != "d"}


def imbalance(model, T, first, second):
    return ln_gamma(model, T, *first) + np.log(first) - ln_gamma(model, T, *second) - np.log(second)


def miscibility_gaps(model, T):
    """The long edges of the lower convex hull of a binary's Gibbs energy."""
    x1 = np.linspace(0, 1, 20001)[1:-1]
    x = np.array([x1, 1 - x1])
    gibbs = model.at(np.array([T])).g_excess(x) + (x * np.log(x)).sum(0)
    hull = ConvexHull(np.column_stack([x1, gibbs]))
    corners = x1[np.unique(hull.simplices[hull.equations[:, 1] < 0])]
    return [(low, high) for low, high in pairwise(corners) if high - low > 0.01]


@pytest.mark.parametrize(
    ("name", "expected"),
    [("nishimura", [0.747245, 0.514767, 0.533094]), ("higashiuchi", [0.734555, 0.506505, 0.477128])],
)
def test_ln_gamma(name, expected):
    assert_allclose(ln_gamma(*kobuchi(name, TERNARY), 0.2, 0.5, 0.3), expected, atol=5e-7)


def test_tables_3_and_7_give_one_split_of_heptane_and_methanol():
    table3 = liquid("wilson", TERNARY[:2], lambda12=0.2520, lambda21=0.3578, c=1.5)
    table7 = liquid("higashiuchi", TERNARY[:2], r12=6903.0, r21=5691.0)
    for model in (table3, table7):
        assert_allclose(miscibility_gaps(model, 298.15), [(0.1005, 0.847)], atol=5e-4)


@pytest.mark.parametrize(("system", "expected"), list(zip(KOBUCHI, KOBUCHI_TIE_LINES, strict=True)))
def test_tie_line_with_five_percent_of_solute(system, expected):
    model, T = kobuchi(*system)
    found = fsolve(
        lambda x: imbalance(model, T, [x[0], 0.95 - x[0], 0.05], [x[1], 1 - x[1] - x[2], x[2]]), expected
    )
    assert_allclose(found, expected, atol=5e-5)


@pytest.mark.parametrize(
    ("name", "T", "settings", "gap"),
    [
        ("nishimura", 298.15, {"r12": 4722, "r21": 4337, "beta": 0.8}, (0.030096, 0.962468)),
        ("higashiuchi", 298.15, {"r12": 7583.7, "r21": 7839.3}, (0.037509, 0.969877)),
        ("higashiuchi", 318.15, {"r12": 7749.5, "r21": 6760.4}, (0.062809, 0.898389)),
    ],
)
def test_binaries_whose_gibbs_energy_of_mixing_turns_positive_have_one_gap(name, T, settings, gap):
    # The upper hull touches the hump in the middle, which would pass for a second pair of liquids.
    model, (low, high) = liquid(name, "AB", **settings), gap
    assert ln_gamma(model, T, 0.5, 0.5).mean() > np.log(2)
    assert_allclose(miscibility_gaps(model, T), [gap], atol=5e-5)
    assert_allclose(imbalance(model, T, [low, 1 - low], [high, 1 - high]), 0, atol=2e-5)


def test_the_variants_reduce_to_one_another():
    def values(name, **settings):
        equal_volumes = constants(v25_m3_mol=[1e-4] * 3)
        return ln_gamma(liquid(name, TERNARY, equal_volumes, **ENERGIES, **settings), 300, 0.2, 0.5, 0.3)

    assert_allclose(values("nishimura", beta=0), values("nagatani"))
    assert_allclose(values("higashiuchi", d=0), values("nagatani"))
    assert_allclose(values("nishimura", beta=1), values("wilson", c=1.5))


@pytest.mark.parametrize(("name", "key"), [("nishimura", "beta"), ("higashiuchi", "d")])
def test_the_parameter_of_a_system_is_not_assumed(name, key):
    with pytest.raises(MissingData, match=f"Missing: {key}"):
        liquid(name, TERNARY, **ENERGIES)


def test_each_pair_may_have_its_own_form():
    T, volumes = 310, constants(v25_m3_mol=[147e-6, 41e-6, None])
    mixed = liquid(
        "wilson", TERNARY, volumes, r12=900, r21=4000, lambda13=0.4, lambda31=1.5, a23=0.2, b23=-300, b32=-90
    )
    lambdas = {
        "lambda12": 41 / 147 * np.exp(-900 / (R * T)),
        "lambda21": 147 / 41 * np.exp(-4000 / (R * T)),
        "lambda23": np.exp(0.2 - 300 / T),
        "lambda32": np.exp(-90 / T),
    }
    plain = liquid("wilson", TERNARY, lambda13=0.4, lambda31=1.5, **lambdas)
    assert_allclose(ln_gamma(mixed, T, 0.2, 0.5, 0.3), ln_gamma(plain, T, 0.2, 0.5, 0.3))


def test_volumes_that_are_not_stored_are_estimated():
    def ratio(values):
        return np.exp(liquid("wilson", ("benzene", "heptane"), values, r=0).a[0, 1, 0])

    fedors = groups("fedors", {"X": 2}, {"X": 3}) | {("group", "fedors", "X"): GroupDefinition(volume=5e-5)}
    assert ratio(pure_values(("benzene", "heptane")) | fedors) == pytest.approx(147.5 / 89.4, rel=0.01)
    assert ratio(fedors) == pytest.approx(1.5)
    with pytest.raises(MissingData, match="v25_m3_mol for benzene; no v25_m3_mol for heptane"):
        ratio({})


@pytest.mark.parametrize(
    ("name", "settings", "message"),
    [
        ("wilson", {"lambda": 0.5, "b12": 10}, "lambda12 and b12 state the same Lambda"),
        ("wilson", {"lambda12": 0.5, "lambda21": 0}, "lambda21 is 0"),
        ("wilson", {"lambda12": 0.5}, "Missing: r21"),
        ("wilson-solubility", {"eps": 0, "z": 0}, "z is 0"),
    ],
)
def test_refusals(name, settings, message):
    with pytest.raises(PhaseDBError, match=message):
        liquid(name, "AB", **settings)


def test_solubility_parameters_come_near_the_lambdas_of_table_1():
    values = constants(
        v25_m3_mol=[147.5e-6, 90.4e-6],
        vb_m3_mol=[162.8e-6, 96e-6],
        delta25_sqrt_pa=[15.2e3, 18.8e3],
        tb_k=[371.6, 353.2],
    )

    def error(**settings):
        lambdas = liquid("wilson-solubility", "AB", values, **settings).at(np.array([298.15])).lambdas
        return np.abs(lambdas[[0, 1], [1, 0], 0] / [0.2942, 1.7913] - 1).max()

    assert error(eps12=0.0235) < 0.035
    assert min(error(eps12=eps, z=10) for eps in np.linspace(-0.5, 0.5, 101)) > 0.1


@pytest.mark.parametrize(
    ("original", "converted"),
    [((0.2942, 1.7913), (0.3471, 1.7700)), ((0.1168, 0.3360), (0.2343, 0.5768)), ((1, 1), (1, 1))],
)
def test_conversion_of_tables_1_and_2(original, converted):
    assert_allclose(convert_lambdas(*original, 1, 1.5), converted, atol=5e-5)
    assert_allclose(convert_lambdas(*convert_lambdas(*original, 1, 1.5), 1.5, 1), original)


@given(st.floats(1e-3, 10), st.floats(1e-3, 10), st.floats(0.7, 3), st.floats(0.7, 3))
def test_conversion_keeps_the_coefficients_at_infinite_dilution(lambda12, lambda21, c_from, c_to):
    def ends(lambda12, lambda21, c):
        model = liquid("wilson", "AB", lambda12=lambda12, lambda21=lambda21, c=c)
        return model.at(np.array([300.0])).ln_gamma(np.eye(2))

    converted = convert_lambdas(lambda12, lambda21, c_from, c_to)
    assert_allclose(ends(*converted, c_to), ends(lambda12, lambda21, c_from), atol=1e-9)


@pytest.mark.parametrize("pair", [(2, 2), (0.1, 5), (5, 0.1)])
def test_of_three_solutions_the_nearest_is_taken(pair):
    assert_allclose(convert_lambdas(*pair, 1, 1 + 1e-6), pair, rtol=1e-4)


@pytest.mark.parametrize("arguments", [(0, 1, 1, 2), (1, np.nan, 1, 2), (0.5, 0.5, 1, -1), (1e6, 1, 1, 2)])
def test_conversion_refuses_nonsense(arguments):
    with pytest.raises(PhaseDBError):
        convert_lambdas(*arguments)
