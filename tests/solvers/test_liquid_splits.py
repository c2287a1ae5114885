from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import brentq

from benchmarks import lle_reliability
from phasedb.solvers import dispatch
from phasedb.solvers.activity import lle, solubility, tie_line
from tests.solvers.systems import (
    THREE_LIQUIDS,
    TWO_GAPS,
    activities,
    binary,
    each,
    least_distance,
    margules,
    synthetic_nrtl,
)  # fmt: skip
from tests.support import KOBUCHI, KOBUCHI_TIE_LINES, kobuchi, liquid

HEPTANE_METHANOL_BENZENE = ("heptane", "methanol", "benzene")
NO_FAULTS = dict.fromkeys(["failed", "false", "missed", "trivial", "metastable"], 0)


def flash_at(model, T, z):
    return lle(model, each(T, z), z)


def judge(model, T, z, x_i, x_ii):
    isotherm = model.at(np.array([T]))
    return lle_reliability.faults(lambda x: isotherm.ln_gamma(x.T).T, z, x_i, x_ii, divisions=120)


@pytest.mark.parametrize(("name", "components"), KOBUCHI)
def test_published_ternaries_against_a_dense_grid(name, components):
    model, T = kobuchi(name, components)
    z = lle_reliability.feeds(partial(flash_at, model, T), 150)
    r = flash_at(model, T, z)
    assert judge(model, T, z, r.x_i, r.x_ii) == NO_FAULTS
    assert 30 < (r.phases == 2).sum() < 120


def test_the_dense_grid_finds_faults():
    model, T = kobuchi("nishimura", HEPTANE_METHANOL_BENZENE)
    z, none = np.array([[0.45, 0.5, 0.05]]), np.full((1, 3), np.nan)
    r = flash_at(model, T, z)
    assert judge(model, T, z, z, none)["missed"] == 1
    assert judge(model, T, z, z, z)["trivial"] == 1
    assert judge(model, T, z, none, none)["failed"] == 1
    assert judge(model, T, z, 0.99 * r.x_i + 0.01 * z, r.x_ii) == NO_FAULTS | {"false": 1, "metastable": 1}


def test_uniquac_binary_is_not_trivial():
    model = liquid("uniquac", ["a", "b"], r1=3.39, r2=7.0735, q1=2.91, q2=6.44, b12=-37.21, b21=-155.16)
    r = flash_at(model, 278.15, binary(0.3, 0.5, 0.94))
    assert_allclose([r.x_i[:, 0], r.x_ii[:, 0]], [[0.9478] * 3, [0.2950] * 3], atol=1e-4)


def test_water_acetone_dichloromethane_has_the_state_that_passes_the_test():
    model, z = liquid("unifac-dortmund", ["water", "acetone", "dichloromethane"]), np.array([[0.225, 0.55, 0.225]])
    r = flash_at(model, 298.15, z)
    assert judge(model, 298.15, z, r.x_i, r.x_ii) == NO_FAULTS


def test_traces_of_water_and_hexane_have_equal_activities():
    model = liquid("unifac", ["water", "hexane"])
    r = flash_at(model, 303.15, binary(0.5))
    assert 0 < r.x_i[0, 1] < 1e-3
    assert_allclose(activities(model, r.t, r.x_i), activities(model, r.t, r.x_ii), rtol=1e-10)


@pytest.mark.parametrize("a", [2.001, 2.1, 3, 10, 28, 60])
def test_symmetric_gap_from_critical_to_traces(a):
    ln_ratio = brentq(lambda u: u - a * np.tanh(u / 2), 1e-3, 100, xtol=1e-14)
    r = flash_at(margules(300 * a), 300, binary(0.5, 0.49))
    assert_allclose([r.x_i[:, 1], r.x_ii[:, 0]], 1 / (1 + np.exp(ln_ratio)), rtol=1e-6)


def test_each_of_two_gaps_is_found():
    r = flash_at(TWO_GAPS, 300, binary(0.1, 0.5, 0.9))
    assert r.phases.tolist() == [2, 1, 2]
    assert_allclose(r.x_i[0], r.x_ii[2, ::-1], rtol=1e-8)
    assert min(least_distance(TWO_GAPS, 300, x) for x in r.x_i) > -1e-9
    near = solubility(TWO_GAPS, each(300, r), binary(0.45, 0.55, 1))
    assert_allclose(near.x_i, r.x_i[[0, 2, 2]], rtol=1e-8)


@pytest.mark.parametrize(
    ("name", "components", "ends"),
    [
        ("nishimura", ("cyclohexane", "nitromethane", "benzene"), (0.9625, 0.0301)),
        ("higashiuchi", ("cyclohexane", "nitromethane", "benzene"), (0.9699, 0.0375)),
        ("higashiuchi", ("heptane", "acetonitrile", "benzene"), (0.8984, 0.0628)),
        ("higashiuchi", HEPTANE_METHANOL_BENZENE, (0.847, 0.1005)),
    ],
)
def test_published_edges_have_one_wide_gap(name, components, ends):
    model, T = kobuchi(name, components)
    z = np.pad(binary(0.2, 0.46, 0.5, 0.8), ((0, 0), (0, 1)))
    r = flash_at(model, T, z)
    assert_allclose(np.column_stack([r.x_i[:, 0], r.x_ii[:, 0]]), [ends] * 4, atol=5e-4)
    assert not r.x_i[:, 2].any()
    assert judge(model, T, z, r.x_i, r.x_ii) == NO_FAULTS


def test_three_liquids_are_told_from_two_and_one():
    r = flash_at(THREE_LIQUIDS, 300, np.array([[0.3, 0.3, 0.4], [0.5, 0.495, 0.005], [0.99, 0.005, 0.005]]))
    assert r.status.tolist() == ["three_liquids", "ok", "one_phase"]
    assert r.phases.tolist() == [0, 2, 1]
    assert np.isnan(r.x_i[0]).all()


def test_liquid_one_is_the_richer_in_the_first_component_that_is_present():
    r = flash_at(THREE_LIQUIDS, 300, np.array([[0, 0.2, 0.8], [0, 0.8, 0.2], [0.2, 0, 0.8]]))
    assert r.x_i.argmax(1).tolist() == [1, 1, 0]


@given(st.integers(0, 10**6), st.integers(2, 5))
def test_any_feed_on_a_tie_line_gives_that_tie_line(seed, c):
    rng = np.random.default_rng(seed)
    model = synthetic_nrtl(rng.uniform(-1, 5, (c, c, 12)) * (1 - np.eye(c))[..., None], rng.uniform(0.1, 0.5))
    z = rng.dirichlet(np.full(c, 0.7), 12)
    r = flash_at(model, 300, z)
    assert "not_converged" not in r.status
    model, r = model.take(r.phases == 2), r.rows(r.phases == 2)
    assert_allclose(r.fraction_i * r.x_i.T + r.fraction_ii * r.x_ii.T, r.z.T, rtol=1e-9)
    assert_allclose(activities(model, r.t, r.x_i), activities(model, r.t, r.x_ii), rtol=1e-9)
    assert_allclose(flash_at(model, 300, 0.999 * r.x_i + 0.001 * r.x_ii).x_ii, r.x_ii, atol=1e-7)


def test_a_narrow_gap_beside_a_pure_liquid_is_found_from_its_edge():
    model = synthetic_nrtl([[0, -2.5], [8, 0]], 0.43)
    gap = solubility(model, np.array([300.0]), binary(0))
    assert gap.x_i[0, 0] < 0.15
    assert flash_at(model, 300, 0.999 * gap.x_ii + 0.001 * gap.x_i).phases.tolist() == [2]


def with_solute(model, T, *x3):
    x_i = np.array([[1 - solute, 0, solute] for solute in x3])
    return dispatch.tie_line(model, each(T, x3), x_i, np.full(x_i.shape, np.nan))


@pytest.mark.parametrize(("key", "expected"), list(zip(KOBUCHI, KOBUCHI_TIE_LINES, strict=True)))
def test_fixed_solute_tie_lines(key, expected):
    r = with_solute(*kobuchi(*key), 0.05, 0, 0.6, np.nan)
    assert r.status.tolist() == ["ok", "ok", "no_solution", "invalid_input"]
    assert_allclose([r.x_i[0, 0], r.x_ii[0, 0], r.x_ii[0, 2]], expected, atol=6e-5)
    assert r.x_i[:2, 2].tolist() == [0.05, 0]


def test_a_tie_line_under_three_liquids_is_metastable():
    r = with_solute(THREE_LIQUIDS, 300, 0.005, 0.05)
    assert r.status.tolist() == ["ok", "metastable"]
    assert_allclose(activities(THREE_LIQUIDS, r.t, r.x_i), activities(THREE_LIQUIDS, r.t, r.x_ii), rtol=1e-9)
    assert lle(THREE_LIQUIDS, r.t, r.z).status.tolist() == ["ok", "three_liquids"]


def test_the_measured_liquids_say_which_one_holds_the_solute():
    model, T = kobuchi("nishimura", HEPTANE_METHANOL_BENZENE)
    r = tie_line(model, np.array([T]), np.array([[0.1, 0.8806, 0.0194]]), np.array([[0.7, 0.25, 0.05]]))
    assert_allclose([r.x_i[0, 0], r.x_ii[0, 0]], [0.1237, 0.6740], atol=1e-3)


def test_deviation_from_the_tie_lines_of_garcia_flores_2013():
    measured = np.array(
        [
            [0.8432, 0.1568, 0.0812, 0.9188], [0.781, 0.1734, 0.0957, 0.8859], [0.7071, 0.2006, 0.1141, 0.8458],
            [0.6281, 0.2363, 0.1372, 0.7974], [0.5418, 0.297, 0.1726, 0.735], [0.4746, 0.3568, 0.2043, 0.6839],
        ]
    ).reshape(6, 2, 2)  # fmt: skip
    measured = np.dstack([measured, (1 - measured.sum(2)).round(10)])
    r = flash_at(kobuchi("nishimura", HEPTANE_METHANOL_BENZENE)[0], 293.15, measured.mean(1))
    rmsd = np.sqrt(np.mean((np.stack([r.x_i, r.x_ii], axis=1) - measured) ** 2))
    assert 100 * rmsd == pytest.approx(4.66, abs=0.005)
    r = flash_at(kobuchi("higashiuchi", HEPTANE_METHANOL_BENZENE)[0], 293.15, measured.mean(1))
    assert r.phases.tolist() == [2, 2, 2, 2, 2, 1]
