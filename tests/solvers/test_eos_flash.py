"""Flashes and envelopes of equations of state."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from phasedb.solvers.eos import bubble_p, envelope, flash, lle, solubility
from tests.eos_support import CRITICAL, binary, every, fluid, ln_phi, lowest_distance

CO2_BUTANE = fluid("pr", ["carbon dioxide", "butane"], l12=0.1352)
HEXANE_WATER = fluid("pr", ["hexane", "water"])

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def assert_balanced(model, split):
    """All are answered, the phases add up to the feed, and their fugacities are equal."""
    assert split.ok.all()
    phases = split.x_i, split.x_ii, split.y
    fractions = np.array([split.fraction_i, split.fraction_ii, split.fraction_vapor])
    assert_allclose(np.nansum(fractions[:, :, None] * phases, axis=0), split.z, atol=1e-12)
    assert ((fractions > 0).sum(0) == split.phases).all()
    roots = "liquid", "liquid", "vapor"
    f = [x * np.exp(ln_phi(model, split.t, split.p, x, root)) for x, root in zip(phases, roots, strict=True)]
    assert_allclose(np.nanmin(f, axis=0), np.nanmax(f, axis=0), rtol=1e-8)


@pytest.mark.parametrize(
    ("model", "T", "x"),
    [
        (CO2_BUTANE, 344.26, binary(np.linspace(0.01, 0.715, 60))),
        (fluid("pr", ["hydrogen", "propane"]), 300, binary(0.001, 0.3, 0.68)),
        (fluid("pr", ["carbon dioxide", "ethane"], l12=0.13), 270, binary(0.6, 0.66, 0.7, 0.75)),
    ],
)
@pytest.mark.parametrize("share", [1e-3, 0.5, 0.999])
def test_a_feed_on_a_tie_line_gives_that_tie_line(model, T, x, share):
    tie = bubble_p(model, every(T, x), x)
    split = flash(model, tie.t, tie.p, x + share * (tie.y - x))
    assert_balanced(model, split)
    assert_allclose(split.x_i, x, atol=1e-6)
    assert_allclose(split.y, tie.y, atol=1e-6)
    assert_allclose(split.fraction_vapor, share, atol=1e-4)


def test_a_single_phase_is_named_for_its_side_of_the_envelope():
    z = binary(0, 0.3, 0.6, 0.9, 1, 0)
    split = flash(CO2_BUTANE, every(344.26, z), np.array([4e6, 6e6, 8e6, 4e6, 4e6, 1e5]), z)
    assert_balanced(CO2_BUTANE, split)
    assert set(split.status) == {"one_phase"}
    assert split.fraction_vapor.tolist() == [0, 0, 0, 1, 1, 1]


def test_a_flash_picks_the_stable_pair_on_either_side_of_a_three_phase_point():
    z = binary(0.3, 0.9, 0.3, 0.9)
    point = bubble_p(HEXANE_WATER, every(335, z), z)
    split = flash(HEXANE_WATER, point.t, point.p * [0.999, 0.999, 1.001, 1.001], z)
    assert_balanced(HEXANE_WATER, split)
    assert (split.fraction_vapor > 0).tolist() == [True, True, False, False]
    assert (split.x_i[:, 0] > 0.9).tolist() == [False, True, True, True]


def test_a_vapour_over_two_liquids():
    model, z = fluid("pr", ["decane", "methane", "water"]), np.array([[0.3, 0.3, 0.4], [0.5, 0, 0.5]])
    split = flash(model, every(320, z), every(3e6, z), z)
    assert_balanced(model, split)
    assert split.phases.tolist() == [3, 2]
    assert split.x_i[0, 0] > 0.8 and split.y[0, 1] > 0.99 and split.x_ii[0, 2] > 0.999


def test_six_components_agree_with_thermo():
    import thermo

    names = ["hydrogen", "methane", "carbon dioxide", "propane", "hexane", "decane"]
    tc, pc, omega = map(list, zip(*(CRITICAL[name] for name in names), strict=True))
    z = np.array([[0.05, 0.5, 0.1, 0.15, 0.1, 0.1]])
    split = flash(fluid("srk", names), np.array([350.0]), np.array([1.2e7]), z)
    liquid, vapor = (thermo.SRKMIX(tc, pc, omega, x[0].tolist(), T=350, P=1.2e7) for x in (split.x_i, split.y))
    fugacities = [getattr(phase, "fugacities_l", None) or phase.fugacities_g for phase in (liquid, vapor)]
    assert split.phases[0] == 2
    assert_allclose(*fugacities, rtol=1e-8)


def test_two_liquids_keep_their_traces_even_above_the_boiling_point():
    z = binary(0.5, 0.5, 0.9999, 0.5)
    split = lle(HEXANE_WATER, np.array([280, 380, 300, 700.0]), every(101325, z), z)
    assert split.status.tolist() == ["ok", "ok", "one_phase", "no_solution"]
    assert_balanced(HEXANE_WATER, split.rows(split.ok))
    assert 0 < split.x_ii[0, 0] < 1e-11 and not split.fraction_vapor[:3].any()
    assert split.phases[3] == 0 and np.isnan(split.x_i[3]).all()


def test_solubility_finds_the_gap_from_outside_it():
    near = binary(0, 0.5, 0.9999)
    T, P = every(300, near), every(101325, near)
    split = solubility(HEXANE_WATER, T, P, near)
    assert (split.phases == 2).all()
    assert_allclose(split.x_ii, lle(HEXANE_WATER, T, P, binary(0.5, 0.5, 0.5)).x_ii, rtol=1e-8)
    assert set(solubility(fluid("pr", ["hexane", "decane"]), T, P, near).status) == {"one_phase"}


def test_empty_batches():
    none, z = np.empty(0), np.empty((0, 2))
    for split in (
        flash(CO2_BUTANE, none, none, z),
        lle(CO2_BUTANE, none, none, z),
        solubility(CO2_BUTANE, none, none, z),
    ):
        assert split.x_i.shape == (0, 2)


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.permutations(sorted(CRITICAL)), st.floats(-0.05, 0.12), st.floats(220, 600), st.floats(4, 7.5))
def test_no_composition_lies_under_the_plane_of_a_flash(names, l12, T, log_p):
    model, z = fluid("pr", names[:2], l12=l12), binary(np.linspace(0, 1, 9)[1:-1])
    split = flash(model, every(T, z), every(10**log_p, z), z)
    assert_balanced(model, split)
    x = np.where(np.isnan(split.x_i), split.y, split.x_i)
    assert (lowest_distance(model, split.t, split.p, x, "stable") > -1e-8).all()


def assert_critical(model, t, p, x1):
    """The curvature of the Gibbs energy in x1, over that of an ideal mixture, has a minimum of zero."""
    at = x1 + np.array([0, -1e-3, -1e-4, -1e-5, 1e-5, 1e-4, 1e-3])
    x = binary(at + 1e-7, at - 1e-7)
    potential = (np.log(x) + ln_phi(model, every(t, x), every(p, x), x, "stable")) @ [1, -1]
    curvature = np.subtract(*potential.reshape(2, -1)) / 2e-7 * x1 * (1 - x1)
    assert abs(curvature[0]) < 1e-3 and curvature[1:].min() > -1e-5 and curvature[[1, -1]].min() > curvature[0]


@pytest.mark.parametrize(
    ("model", "condition", "n_critical", "branches"),
    [
        (CO2_BUTANE, {"T": 280}, 0, 1),
        (CO2_BUTANE, {"T": 344.26}, 1, 1),
        (CO2_BUTANE, {"P": 5e6}, 1, 1),
        (CO2_BUTANE, {"P": 7.8e6}, 2, 1),
        (fluid("pr", ["propane", "hydrogen"]), {"T": 300}, 1, 1),
        (fluid("pr", ["carbon dioxide", "ethane"], l12=0.13), {"T": 293}, 2, 2),
    ],
)
def test_an_envelope_ends_at_pure_components_or_closes_at_critical_points(model, condition, n_critical, branches):
    curve = envelope(model, points=41, **condition)
    assert len(curve.critical) == n_critical
    for point in curve.critical:
        assert_critical(model, *point)
    breaks = np.flatnonzero(np.isnan(curve.t))
    assert len(breaks) == branches - 1
    ends = [0, -1, *(breaks - 1), *(breaks + 1)]
    assert_allclose(curve.x[ends], curve.y[ends], atol=1e-14)
    assert np.nanmax(np.abs(np.diff([curve.x[:, 0], curve.y[:, 0]]))) < 3 / 40  # the scaled curve is under 3 long


def test_an_envelope_has_its_three_phase_line():
    curve = envelope(fluid("pr", ["acetone", "water"], l12=-0.15), T=423.15)
    flat = np.abs(np.diff(curve.p)) < 1e-2
    assert len(curve.p) == 101 and np.ptp(curve.x[1:][flat, 0]) > 0.25 and np.ptp(curve.y[1:][flat, 0]) < 1e-8


def test_an_envelope_may_be_empty():
    curve = envelope(CO2_BUTANE, T=500)
    assert curve.x.shape == (0, 2) and curve.critical.shape == (0, 3)
