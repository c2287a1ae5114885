"""A binary's P-x-y or T-x-y curve, from stable bubble points on a grid that is refined towards its ends."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from phasedb.errors import PhaseDBError
from phasedb.models.batched import Array
from phasedb.models.eos import Fluid
from phasedb.solvers.eos.properties import volumes
from phasedb.solvers.eos.saturation import bubble_p, bubble_t
from phasedb.solvers.results import Envelope, Saturation

# Crowded towards the pure ends, where the whole envelope of a sparingly soluble gas lies.
_TAIL = np.geomspace(1e-12, 5e-3, 20)
GRID = np.concatenate([[0], _TAIL, np.linspace(0.01, 0.99, 99), 1 - _TAIL[::-1], [1]])
SECTIONS = 24
REFINEMENTS = 3
CRITICAL_GAP = 0.03  # in ln K and ln V: a branch that ends with its phases this close ends at a critical point

Solver: TypeAlias = Callable[[Array], Saturation]


def envelope(system: Fluid, T: float | None = None, P: float | None = None, points: int = 101) -> Envelope:
    """Each branch has `points` rows, about evenly spaced along it. The last is the critical point, if it has one."""
    if system.n_components != 2 or (T is None) == (P is None):
        raise PhaseDBError("An envelope needs two components, and either a temperature or a pressure")

    def solve(x1: Array) -> Saturation:
        bubble, given = (bubble_t, P) if T is None else (bubble_p, T)
        return bubble(system, np.full(len(x1), given, dtype=float), np.column_stack([x1, 1 - x1]))

    rows, critical = [np.empty((0, 4))], []
    for outline in _outlines(solve):
        branch = solve(_evenly_spaced(outline, max(points, 2)))
        table = np.column_stack([branch.t, branch.p, branch.x[:, 0], branch.y[:, 0]])
        for end in (0, -1):
            if _is_critical(system, branch.rows(np.array([end]))):
                # The middle of so short a tie line misses the critical point only by the square of its length.
                table[end, 2:] = table[end, 2:].mean()
                critical.append(table[end, :3])
        rows += [table[branch.ok], np.full((1, 4), np.nan)]
    t, p, x1, y1 = np.concatenate(rows)[:-1].T
    return Envelope(
        t, p, np.column_stack([x1, 1 - x1]), np.column_stack([y1, 1 - y1]), np.reshape(critical, (-1, 3))
    )


def _outlines(solve: Solver) -> list[Saturation]:
    """Each run of solved points, with its ends located closely."""
    found = solve(GRID)
    for _ in range(REFINEMENTS):
        x1 = found.x[:, 0]
        edges = np.flatnonzero(found.ok[1:] != found.ok[:-1])
        if not len(edges):
            break
        between = np.linspace(x1[edges], x1[edges + 1], SECTIONS + 1)[1:-1].ravel()
        found = Saturation.joined([found, solve(between)])
        found = found.rows(np.argsort(found.x[:, 0]))
    runs = np.split(np.arange(len(found)), np.flatnonzero(found.ok[1:] != found.ok[:-1]) + 1)
    return [found.rows(run) for run in runs if found.ok[run[0]] and len(run) > 1]


def _evenly_spaced(outline: Saturation, points: int) -> Array:
    """Liquid compositions that divide the length of the drawn curves evenly."""
    height = np.log(outline.t * outline.p)
    curves = np.array([outline.x[:, 0], outline.y[:, 0], (height - height[0]) / (np.ptp(height) + 1e-12)])
    length = np.concatenate([[0], np.sqrt((np.diff(curves) ** 2).sum(0)).cumsum()])
    return np.interp(np.linspace(0, length[-1], points), length, outline.x[:, 0])


def _is_critical(system: Fluid, point: Saturation) -> bool:
    if not (point.ok[0] and point.x.min() > 0):
        return False
    liquid = volumes(system, point.t, point.p, point.x, "liquid")
    vapor = volumes(system, point.t, point.p, point.y, "vapor")
    return bool(np.abs(np.log(np.append(point.y / point.x, vapor / liquid))).max() < CRITICAL_GAP)
