"""Where two liquids become one: the Gibbs energy's second and third derivatives vanish along the tie line."""

import numpy as np

from phasedb.models.activity.base import ActivityModel
from phasedb.models.batched import Array, Index
from phasedb.solvers.activity.flashes import lle
from phasedb.solvers.activity.mixing import binary
from phasedb.solvers.roots import newton

STEP = 5e-4  # in mole fraction, of the differences along the tie line
DIFFERENCE = 1e-4  # of Newton's method, well above the rounding in those differences
TOLERANCE = 1e-6
PLANE = np.array([[1, -1, 0], [1, 1, -2]]) / np.sqrt([[2], [6]])  # two unit directions within a triangle


def solution_point(liquid: ActivityModel, T: float, x1: float) -> Array | None:
    """The stable critical solution point (T, x1, x2) of a binary that is near this state, if there is one."""

    def residual(v: Array, _: Index) -> Array:
        return _conditions(liquid, np.exp(v[0]), binary(v[1]), PLANE[0, :2, None])

    v = newton(residual, np.log([[T], [x1 / (1 - x1)]]), 0.1, TOLERANCE, DIFFERENCE)
    return _if_stable(liquid, np.exp(v[0]), binary(v[1]))


def plait_point(liquid: ActivityModel, T: float, x_i: Array, x_ii: Array) -> Array | None:
    """The stable plait point (T, x1, x2, x3) of a ternary that is near this tie line, if there is one."""
    middle, (along, across) = (x_i + x_ii)[:, None] / 2, PLANE @ (x_i - x_ii)

    def residual(v: Array, _: Index) -> Array:
        direction = PLANE.T @ np.array([np.cos(v[2]), np.sin(v[2])])
        return _conditions(liquid, np.array([T]), middle + PLANE.T @ v[:2], direction)

    v = newton(residual, np.array([[0], [0], [np.arctan2(across, along)]]), 0.05, TOLERANCE, DIFFERENCE)
    return _if_stable(liquid, np.array([T]), middle + PLANE.T @ v[:2])


def _conditions(liquid: ActivityModel, T: Array, x: Array, direction: Array) -> Array:
    isotherm = liquid.at(T)
    behind, here, ahead = (isotherm.ln_gamma(x + k * STEP * direction) for k in (-1, 0, 1))
    slope = direction / x + (ahead - behind) / (2 * STEP)
    bend = (behind - 2 * here + ahead) / STEP**2 - (direction / x) ** 2
    return np.concatenate([slope[:-1] - slope[-1], [(direction * bend).sum(0)]])


def _if_stable(liquid: ActivityModel, T: Array, x: Array) -> Array | None:
    return np.concatenate([T, x[:, 0]]) if x.min() >= 0 and lle(liquid, T, x.T).phases[0] == 1 else None
