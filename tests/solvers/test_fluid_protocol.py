"""The solvers on a synthetic fluid that is no cubic. Its Helmholtz energy alone judges their answers."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from phasedb.models.batched import stack
from phasedb.physics import R
from phasedb.solvers import dispatch
from phasedb.solvers.eos.stability import lowest_trial
from tests.eos_support import binary, every, lowest_distance
from tests.solvers.hard_spheres import HardSpheres, repulsion

LIGHT, MIDDLE, HEAVY = (300.0, 5e6), (420.0, 4e6), (500.0, 3e6)  # made-up Tc and Pc
PAIR = HardSpheres.of(LIGHT, MIDDLE, departure=0.03)
IMMISCIBLE = HardSpheres.of(MIDDLE, HEAVY, departure=0.2)
X = binary(0.001, 0.2, 0.45)

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def helmholtz(fluid, T, V, amounts):
    """The residual energy over RT."""
    attraction = np.einsum("ni,ij,nj->n", amounts, fluid.a[..., 0], amounts) / (R * T * V)
    return amounts.sum(1) * repulsion(amounts @ fluid.b[:, 0] / V) - attraction


def assert_coexist(fluid, T, P, *phases):
    """The phases, each (x, root), differ in volume, have the pressure P and share their fugacities."""
    step, volumes, fugacities = 1e-30, [], []
    for x, root in phases:
        V = dispatch.volumes(fluid, T, P, x, root)
        assert_allclose(R * T * (1 / V - helmholtz(fluid, T, V + 1j * step, x).imag / step), P, rtol=1e-8)
        mu = np.column_stack([helmholtz(fluid, T, V, x + 1j * step * e).imag / step for e in np.eye(x.shape[1])])
        volumes.append(V)
        fugacities.append(x / V[:, None] * np.exp(mu))
    assert (np.diff(np.sort(np.log(volumes), axis=0), axis=0) > 1e-3).all()
    assert_allclose(np.min(fugacities, axis=0), np.max(fugacities, axis=0), rtol=1e-8)


def test_a_pure_fluid_boils_up_to_its_critical_point():
    pure, T, x = HardSpheres.of(LIGHT), np.array([100, 200, 290, 299.99, 301]), np.ones((5, 1))
    found = dispatch.saturation("bubble_p", pure, T, x)
    assert found.status.tolist() == ["ok"] * 4 + ["no_solution"]
    assert_coexist(pure, T[:4], found.p[:4], (x[:4], "liquid"), (x[:4], "vapor"))
    assert found.p[3] == pytest.approx(LIGHT[1], rel=1e-3)
    assert_allclose(dispatch.saturation("dew_t", pure, found.p[:4], x[:4]).t, T[:4], rtol=1e-8)


@pytest.mark.parametrize(("kind", "given"), [("bubble_p", 340), ("dew_p", 340), ("bubble_t", 2e6), ("dew_t", 2e6)])
def test_bubble_and_dew_points(kind, given):
    found = dispatch.saturation(kind, PAIR, every(given, X), X)
    assert found.ok.all()
    assert_allclose(found.x if "bubble" in kind else found.y, X)
    assert_coexist(PAIR, found.t, found.p, (found.x, "liquid"), (found.y, "vapor"))
    assert (lowest_distance(PAIR, found.t, found.p, found.x, "liquid") > -1e-9).all()


@pytest.mark.parametrize("kind", ["bubble_p", "dew_p"])
def test_a_gas_beyond_the_envelope_has_no_boundary(kind):
    assert dispatch.saturation(kind, PAIR, np.array([340.0]), binary(0.98)).status.tolist() == ["no_solution"]


def test_a_ternary_flash():
    fluid, z = HardSpheres.of(LIGHT, MIDDLE, HEAVY), np.tile([0.4, 0.3, 0.3], (3, 1))
    found = dispatch.flash(fluid, every(330, z), np.array([1e4, 1.5e6, 1e7]), z)
    assert found.status.tolist() == ["one_phase", "ok", "one_phase"]
    assert found.fraction_vapor[[0, 2]].tolist() == [1, 0]
    two = found.rows([1])
    assert_allclose(two.fraction_i * two.x_i + two.fraction_vapor * two.y, two.z, atol=1e-12)
    assert_coexist(fluid, two.t, two.p, (two.x_i, "liquid"), (two.y, "vapor"))


@pytest.mark.parametrize(("fluid", "T", "P"), [(PAIR, 340, 3e6), (IMMISCIBLE, 250, 1e6)])
def test_the_stability_test_agrees_with_a_dense_grid(fluid, T, P):
    z = binary(1e-4, np.linspace(0.02, 0.98, 13), 0.9999)
    T, P = every(T, z), every(P, z)
    with np.errstate(all="ignore"):
        unstable = lowest_trial(fluid.at(T), P, z.T, None).unstable
    assert 0 < unstable.sum() < len(z)
    assert unstable.tolist() == (lowest_distance(fluid, T, P, z, "stable") < -1e-9).tolist()


def test_two_liquids_and_their_bubble():
    T, z = np.array([250.0]), binary(0.5)
    liquids = dispatch.lle(IMMISCIBLE, T, z, np.array([1e6]))
    assert_coexist(IMMISCIBLE, T, liquids.p, (liquids.x_i, "liquid"), (liquids.x_ii, "liquid"))
    found = dispatch.saturation("bubble_p", IMMISCIBLE, T, z)
    assert_coexist(IMMISCIBLE, T, found.p, (found.x_i, "liquid"), (found.x_ii, "liquid"), (found.y, "vapor"))


def test_volumes_of_a_stack_with_invalid_states():
    T, P, x = np.array([250, np.nan, 250, 250]), np.full(4, 5e6), binary(0.5, 0.5, 1.5, 0.5)
    found = dispatch.volumes(stack([PAIR, IMMISCIBLE], [2, 2]), T, P, x, "liquid")
    first, last = (dispatch.volumes(fluid, T[:1], P[:1], x[:1], "liquid")[0] for fluid in (PAIR, IMMISCIBLE))
    assert_allclose(found, [first, np.nan, np.nan, last], rtol=1e-12)
