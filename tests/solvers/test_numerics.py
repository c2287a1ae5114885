import numpy as np
import pytest
from numpy.testing import assert_allclose

from phasedb.solvers.activity.mixing import curvature, least_eigenvalue
from phasedb.solvers.linear import solve, solve_definite
from phasedb.solvers.roots import newton, secant
from tests.solvers.systems import synthetic_nrtl


@pytest.fixture(autouse=True)
def _as_in_the_solvers():
    with np.errstate(all="ignore"):
        yield


@pytest.mark.parametrize("size", [2, 3, 6])
def test_solve_pivots_and_keeps_a_singular_system_to_itself(size):
    rng = np.random.default_rng(size)
    matrix, v = rng.normal(size=(size, size, 20)), rng.normal(size=(size, 20))
    matrix[0, 0] = matrix[..., 0] = 0
    found = solve(matrix, (matrix * v).sum(1))
    assert_allclose(found[:, 1:], v[:, 1:], rtol=1e-8)
    assert np.isnan(found[:, 0]).all()


def test_solve_definite_is_exact_where_convex_and_downhill_elsewhere():
    rng = np.random.default_rng(0)
    a, rhs = rng.normal(size=(4, 4, 50)), rng.normal(size=(4, 1, 50))
    convex = np.einsum("ikn,jkn->ijn", a, a)
    assert_allclose(np.einsum("ijn,jkn->ikn", convex, solve_definite(convex, rhs)), rhs, atol=1e-8)
    assert ((solve_definite(a + a.swapaxes(0, 1), rhs) * rhs).sum(0) > 0).all()


@pytest.mark.parametrize("c", [2, 3, 5])
def test_the_least_eigenvalue_is_exact_where_a_liquid_is_concave(c):
    rng = np.random.default_rng(c)
    liquid = synthetic_nrtl(rng.uniform(0, 4, (c, c, 40)) * (1 - np.eye(c))[..., None], 0.2).at(np.array([300.0]))
    x = rng.dirichlet(np.ones(c), 40).T
    matrix = curvature(liquid, x, liquid.ln_gamma(x))
    expected = np.linalg.eigvals(matrix.T).real.min(1)
    assert (expected < 0).any()
    assert_allclose(np.minimum(least_eigenvalue(matrix), 0), np.minimum(expected, 0), atol=1e-5)


def test_secant_finds_roots_and_admits_where_there_is_none():
    target, ones = np.array([-1.5, 0.3, 1.5, 2.0, np.nan]), np.ones(5)
    root = secant(lambda v, k: np.arctan(v) - target[k], 3 * ones, ones, -100 * ones, 100 * ones, 1.0, 1e-12)
    assert_allclose(root, [*np.tan(target[:3]), np.nan, np.nan], rtol=1e-9)


def test_newton_finds_roots_and_admits_where_there_is_none():
    radius_squared = np.array([2.0, 8.0, -1.0])

    def residual(v, index):
        return np.array([(v * v).sum(0) - radius_squared[index], v[0] - v[1]])

    root = newton(residual, np.array([[3.0] * 3, [0.5] * 3]), 1.0, 1e-12)
    assert_allclose(root, [[1, 2, np.nan]] * 2, rtol=1e-10)
