"""Local minimisers of a sum of squares, for several problems at once."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from phasedb.analysis.regression.residuals import FAILED
from phasedb.models.batched import Array, Index, Mask

MAX_ITERATIONS = 200
COST_TOLERANCE = 1e-7  # relative
STEP_TOLERANCE = 1e-8  # this and the next two are in units of a variable's scale
LONGEST_STEP = 2.0
EDGE = 1e-3  # how closely a minimum is located that lies where points begin to fail
PATIENCE = 15  # iterations in which a start may still overtake one that has converged
WINDOW = 25  # iterations
CREEP = 1e-5  # a gain over a window that no measurement could tell from none
SIMPLEX_STARTS = 3
EXACT = 1e-16  # a sum of squares that is rounding error

# (trials (t, p), the problem that each trial belongs to (t,)) -> residuals (t, m)
Function: TypeAlias = Callable[[Array, Index], Array]


class Box(NamedTuple):
    """The bounds and the scale of each variable, and the step of finite differences in units of the scale."""

    lower: Array
    upper: Array
    scale: Array
    step: float = 1e-6

    def part(self, columns: Mask) -> Box:
        return Box(self.lower[columns], self.upper[columns], self.scale[columns], self.step)


class Minima(NamedTuple):
    values: Array  # (problems, p)
    cost: Array
    converged: Mask

    def only(self, problem: int) -> Minima:
        return Minima(self.values[[problem]], self.cost[[problem]], self.converged[[problem]])


Optimiser: TypeAlias = Callable[[Function, Array, Box, bool], Minima]


def linearised(function: Function, values: Array, problems: Index, box: Box) -> tuple[Array, Array]:
    """Residuals (t, m) and their derivatives (t, p, m) by the scaled variables, from one call."""
    t, p = values.shape
    steps = np.where(values + box.step * box.scale > box.upper, -box.step, box.step)
    trials = np.repeat(values[:, None], p + 1, axis=1)
    trials[:, 1:] += (steps * box.scale)[:, :, None] * np.eye(p)
    residuals = function(trials.reshape(-1, p), problems.repeat(p + 1)).reshape(t, p + 1, -1)
    change = residuals[:, 1:] - residuals[:, :1]
    # A point that fails on one side of the step, or leaps to another solution, has no derivative.
    change[(np.abs(change) > 1e4 * box.step) | (residuals[:, 1:] == FAILED) | (residuals[:, :1] == FAILED)] = 0
    return residuals[:, 0], change / steps[:, :, None]


def _quadratic(function: Function, values: Array, problems: Index, box: Box) -> tuple[Array, Array, Array]:
    """The cost, and half its gradient and Gauss-Newton Hessian in the variables that no bound holds back."""
    residuals, jacobian = linearised(function, values, problems, box)
    gradient = (jacobian @ residuals[:, :, None])[:, :, 0]
    free = ~np.where(gradient > 0, values <= box.lower, values >= box.upper)
    jacobian *= free[:, :, None]
    return (residuals**2).sum(1), gradient * free, jacobian @ jacobian.transpose(0, 2, 1)


def levenberg_marquardt(function: Function, starts: Array, box: Box, contest: bool = False) -> Minima:
    """SciPy solves one problem a call; here all starts, or all folds, share each call of the solvers.

    In a `contest` the starts are of one problem, and those that cannot win are given up.
    """
    values, active = starts.copy(), np.arange(len(starts))
    cost, gradient, hessian = _quadratic(function, values, active, box)
    damping, growth = np.full(len(starts), 1e-5), np.full(len(starts), 4.0)
    converged, patience = np.zeros(len(starts), dtype=bool), 0
    earlier = cost.copy()
    for iteration in range(1, MAX_ITERATIONS + 1):
        if not iteration % WINDOW:
            # Along a valley with no floor, such as a solubility of 0, the cost creeps down for ever.
            converged[active] |= ((earlier - cost <= CREEP * (1 + cost)) & (cost > earlier / 10))[active]
            earlier = cost.copy()
        curvature, axes = np.linalg.eigh(hessian[active])
        largest = curvature[:, -1:] + 1e-300
        curvature = np.maximum(curvature, 1e-12 * largest)
        slope = (gradient[active][:, None] @ axes)[:, 0]
        move = -slope / (curvature + damping[active, None] * largest)
        length = np.sqrt((move**2).sum(1))
        attainable = (slope**2 / curvature).sum(1)
        done = attainable <= COST_TOLERANCE * cost[active] + EXACT
        done |= length <= STEP_TOLERANCE
        converged[active[done]] = True
        going = ~converged[active]
        if contest and converged.any():
            patience += 1
            best = cost[converged].min()
            going &= cost[active] <= best if patience > PATIENCE else cost[active] - 2 * attainable <= best
        if not going.any():
            break
        step = (axes @ move[:, :, None])[going, :, 0] * np.minimum(1, LONGEST_STEP / length[going, None])
        active = active[going]
        trial = np.clip(values[active] + step * box.scale, box.lower, box.upper)
        step = (trial - values[active]) / box.scale
        expected = -(step * (2 * gradient[active] + (hessian[active] @ step[:, :, None])[:, :, 0])).sum(1)
        new_cost, new_gradient, new_hessian = _quadratic(function, trial, active, box)
        gain = cost[active] - new_cost
        better = gain > 0
        # Only the gains tell of a minimum with a singular Hessian, or at an edge beyond which points fail.
        converged[active] = (expected > 0) & (np.maximum(gain, expected) <= COST_TOLERANCE * cost[active])
        converged[active] |= (gain < -(FAILED**2) / 2) & (np.abs(step).max(1) <= EDGE)
        eased = np.maximum(0.1, 1 - (2 * np.clip(gain / expected, 0, 1) - 1) ** 3)
        damping[active] = np.maximum(damping[active] * np.where(better, eased, growth[active]), 1e-14)
        growth[active] = np.where(better, 4.0, 2 * growth[active])
        moved = active[better]
        values[moved], cost[moved] = trial[better], new_cost[better]
        gradient[moved], hessian[moved] = new_gradient[better], new_hessian[better]
    return Minima(values, cost, converged)


def nelder_mead(function: Function, starts: Array, box: Box, contest: bool = False) -> Minima:
    """In a `contest` only the first few starts are followed, since each costs hundreds of solver calls."""
    from scipy.optimize import Bounds, minimize

    def cost(scaled: Array, problem: int) -> float:
        return float((function(scaled[None] * box.scale, np.array([problem])) ** 2).sum())

    bounds, p = Bounds(box.lower / box.scale, box.upper / box.scale), starts.shape[1]
    edges = np.minimum(0.1, (bounds.ub - bounds.lb) / 2) * np.eye(p)
    results = []
    for problem, start in enumerate((starts[:SIMPLEX_STARTS] if contest else starts) / box.scale):
        simplex = np.vstack([start, start + np.where(start + edges > bounds.ub, -edges, edges)])
        options = {
            "initial_simplex": simplex,
            "xatol": 1e-6,
            "fatol": np.inf,
            "maxfev": 1000 * p,
            "adaptive": p > 2,
        }
        results.append(minimize(cost, start, (problem,), "Nelder-Mead", bounds=bounds, options=options))
    values = np.clip(np.array([result.x for result in results]) * box.scale, box.lower, box.upper)
    return Minima(values, np.array([r.fun for r in results]), np.array([r.success for r in results]))


METHODS: dict[str, Optimiser] = {"least-squares": levenberg_marquardt, "nelder-mead": nelder_mead}
