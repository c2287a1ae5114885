"""What must hold for every equation of state with every mixing rule."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from phasedb.models.batched import stack
from phasedb.physics import R
from phasedb.solvers.dispatch import volumes
from tests.eos_support import MODELS, ln_phi, synthetic

NAMES = ["methane", "propane", "acetone"]
# A liquid, a vapour and a dense supercritical gas.
T = np.array([280.0, 400.0, 350.0])
P = np.array([8e6, 5e5, 2e7])
X = np.array([[0.1, 0.5, 0.4], [0.3, 0.3, 0.4], [0.9, 0.07, 0.03]])
NODES, WEIGHTS = np.polynomial.legendre.leggauss(80)

pytestmark = pytest.mark.parametrize("model", MODELS)


def pressure(isotherm, x, V):
    """The equation of state itself, with no root finding and no integral."""
    core, a = isotherm.one_fluid(x)
    v = V - (x * isotherm.covolume).sum(0)
    skew = 0 if core.s is None else core.s
    return R * isotherm.T * (1 / v - a * (v + skew) / (v * (v**2 + core.u * v + core.q1 * core.q2)))


def helmholtz(isotherm, amounts, V):
    """The residual Helmholtz energy over RT, by quadrature of the pressure over the density."""
    total = amounts.sum(0)
    density = total / V * (NODES[:, None] + 1) / 2
    z = pressure(isotherm, amounts / total, 1 / density) / (density * R * isotherm.T)
    return total * (WEIGHTS[:, None] * (z - 1) / (NODES[:, None] + 1)).sum(0)


def test_the_volume_gives_back_the_pressure(model):
    fluid = synthetic(model, NAMES)
    for phase in ("liquid", "vapor", "stable"):
        assert_allclose(pressure(fluid.at(T), X.T, volumes(fluid, T, P, X, phase)), P, rtol=1e-10)


def test_ln_phi_is_the_derivative_of_the_helmholtz_energy(model):
    fluid = synthetic(model, NAMES)
    isotherm, V = fluid.at(T), volumes(fluid, T, P, X, "stable")
    steps = 1e-6 * np.eye(3)[:, :, None]
    slopes = [(helmholtz(isotherm, X.T + step, V) - helmholtz(isotherm, X.T - step, V)) / 2e-6 for step in steps]
    assert_allclose(ln_phi(fluid, T, P, X, "stable").T, slopes - np.log(P * V / (R * T)), atol=2e-8)


def test_gibbs_duhem(model):
    fluid, step = synthetic(model, NAMES), 1e-6 * np.array([1, 2, -3])
    change = ln_phi(fluid, T, P, X + step, "stable") - ln_phi(fluid, T, P, X - step, "stable")
    assert np.abs((X * change).sum(1)).max() < 1e-7 * np.abs(change).max()


def test_the_order_of_the_components_does_not_matter(model):
    backwards = ln_phi(synthetic(model, NAMES[::-1]), T, P, X[:, ::-1], "stable")
    assert_allclose(backwards[:, ::-1], ln_phi(synthetic(model, NAMES), T, P, X, "stable"), atol=1e-11)


def test_an_absent_component_changes_nothing_and_has_its_limiting_value(model):
    fluid, pair = synthetic(model, NAMES), X[:, :2] / X[:, :2].sum(1, keepdims=True)
    absent = ln_phi(fluid, T, P, np.column_stack([pair, np.zeros(3)]), "liquid")
    assert_allclose(absent[:, :2], ln_phi(synthetic(model, NAMES[:2]), T, P, pair, "liquid"), atol=1e-11)
    assert_allclose(absent, ln_phi(fluid, T, P, np.column_stack([pair, np.full(3, 1e-13)]), "liquid"), atol=1e-9)


def test_a_component_split_in_two_matters_only_to_the_rules_that_are_documented_to_care(model):
    halves = np.column_stack([X[:, :2], 0.3 * X[:, 2], 0.7 * X[:, 2]])
    split = ln_phi(synthetic(model, [*NAMES, NAMES[2]]), T, P, halves, "stable")
    whole = ln_phi(synthetic(model, NAMES), T, P, X, "stable")[:, [0, 1, 2, 2]]
    invariant = not model.endswith(("+adachi-sugie", "+local-composition"))
    assert np.allclose(split, whole, rtol=0, atol=1e-11) == invariant


def test_stacked_mixtures_keep_their_own_values(model):
    fluids = [synthetic(model, NAMES), synthetic(model, ["ethane", "butane", "carbon dioxide"])]
    assert fluids[0].structure() == fluids[1].structure()
    stacked = stack(fluids, [1, 2])
    together = ln_phi(stacked, T, P, X, "stable")
    assert_allclose(together[:1], ln_phi(fluids[0], T[:1], P[:1], X[:1], "stable"), atol=1e-12)
    assert_allclose(together[1:], ln_phi(fluids[1], T[1:], P[1:], X[1:], "stable"), atol=1e-12)
    order = np.array([2, 0])
    assert_allclose(
        ln_phi(stacked.take(order), T[order], P[order], X[order], "stable"), together[order], atol=1e-12
    )
