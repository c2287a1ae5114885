"""A binary's P-x-y or T-x-y curve, from stable bubble points on a grid that is refined towards its ends.

An isobar on which a gas's solubility has an extremum turns back in x, so both of its sides are solved and joined.
"""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import TypeAlias

import numpy as np

from phasedb.models.batched import Array, Mask
from phasedb.models.fluids import Fluid
from phasedb.solvers.eos.paths import COMPRESSED, EXPANDED
from phasedb.solvers.eos.saturation import saturate
from phasedb.solvers.results import Envelope, Saturation

# Crowded towards the pure ends, where the whole envelope of a sparingly soluble gas lies.
_TAIL = np.geomspace(1e-12, 5e-3, 20)
GRID = np.concatenate([[0], _TAIL, np.linspace(0.01, 0.99, 99), 1 - _TAIL[::-1], [1]])
SECTIONS = 24
REFINEMENTS = 3
CRITICAL_GAP = 0.03  # in ln K and ln V: a branch that ends with its phases this close ends at a critical point
JUMP = 0.02  # in ln T or ln P, between points that are all but equal in x

Solver: TypeAlias = Callable[[Array], Saturation]


def envelope(system: Fluid, T: float | None = None, P: float | None = None, points: int = 101) -> Envelope:
    """A branch has `points` evenly spaced rows for each way that it runs in x. At a critical point y = x."""

    def solve(x1: Array, direction: float) -> Saturation:
        given, x = np.full(len(x1), P if T is None else T, dtype=float), np.column_stack([x1, 1 - x1])
        return saturate(system, given, x, isothermal=P is None, bubble=True, directions=(direction,))

    def tables(direction: float) -> list[Array]:
        side = partial(solve, direction=direction)
        return [_table(system, side(_evenly_spaced(outline, max(points, 2)))) for outline in _outlines(side)]

    branches = tables(COMPRESSED)
    if T is None:
        for table in tables(EXPANDED):
            _attach(branches, table)
    rows = [part for branch in branches for part in (np.full((1, 5), np.nan), branch)]
    table = np.concatenate([np.empty((0, 5)), *rows[1:]])
    t, p, x1, y1, critical = table.T
    return Envelope(t, p, np.column_stack([x1, 1 - x1]), np.column_stack([y1, 1 - y1]), table[critical == 1, :3])


def _outlines(solve: Solver) -> list[Saturation]:
    """Each unbroken run of solved points, with its ends and its three-phase corners located closely."""
    found = solve(GRID)
    for _ in range(REFINEMENTS):
        x1, edges = found.x[:, 0], np.flatnonzero(_changes(found))
        if not len(edges):
            break
        between = np.linspace(x1[edges], x1[edges + 1], SECTIONS + 1)[1:-1].ravel()
        found = Saturation.joined([found, solve(between)])
        found = found.rows(np.argsort(found.x[:, 0]))
    breaks = _changes(found) & ~(np.abs(np.diff(np.log(found.t * found.p))) < JUMP)
    runs = np.split(np.arange(len(found)), np.flatnonzero(breaks) + 1)
    return [found.rows(run) for run in runs if found.ok[run[0]] and len(run) > 1]


def _changes(found: Saturation) -> Mask:
    """Between which neighbours the number of liquids changes. A failed point has none."""
    return found.liquids[1:] != found.liquids[:-1]


def _evenly_spaced(outline: Saturation, points: int) -> Array:
    """Liquid compositions that divide the length of the drawn curves evenly, and keep their corners."""
    x1, height = outline.x[:, 0], outline.t * outline.p
    curves = np.array([x1, outline.y[:, 0], height / (np.ptp(height) + 1e-9 * height[0])])
    length = np.concatenate([[0], np.sqrt((np.diff(curves) ** 2).sum(0)).cumsum()])
    marks = np.linspace(0, length[-1], points)
    if points > 2:
        for corner in length[:-1][_changes(outline)]:
            marks[1 + np.abs(marks[1:-1] - corner).argmin()] = corner
    return np.interp(marks, length, x1)


def _table(system: Fluid, branch: Saturation) -> Array:
    """Rows of T, P, x1, y1, and 1 at a critical point."""
    branch = branch.rows(branch.ok)
    with np.errstate(all="ignore"):
        fluid = system.at(branch.t)
        liquid, vapor = fluid.volume(branch.p, branch.x.T, True), fluid.volume(branch.p, branch.y.T, False)
    table = np.column_stack([branch.t, branch.p, branch.x[:, 0], branch.y[:, 0], np.zeros(len(branch))])
    for end in (0, -1):
        x, y = branch.x[end], branch.y[end]
        if x.min() > 0 and np.abs(np.log([*(y / x), vapor[end] / liquid[end]])).max() < CRITICAL_GAP:
            # The middle of so short a tie line misses the critical point only by the square of its length.
            table[end, 2:] = (x[0] + y[0]) / 2, (x[0] + y[0]) / 2, 1
    return table


def _attach(branches: list[Array], table: Array) -> None:
    """Add the table to the branch that turns back into it, or else as a branch of its own."""
    for (k, branch), mine, theirs in product(enumerate(branches), (1, -1), (1, -1)):
        last, first = branch[::mine][-1], table[::theirs][0]
        same_x = abs(last[2] - first[2]) < 1e-3 * min(first[2], 1 - first[2])
        if same_x and not last[4] and abs(np.log(last[0] / first[0])) < JUMP:
            branches[k] = np.concatenate([branch[::mine], table[::theirs]])
            return
    branches.append(table)
