"""A binary's T-x solubility curves, with their critical solution points."""

import numpy as np

from phasedb.models.activity.base import ActivityModel
from phasedb.models.batched import Array
from phasedb.solvers.activity.critical import solution_point
from phasedb.solvers.activity.gaps import find_gaps, solubility
from phasedb.solvers.results import Binodal

SAME_GAP = 1e-6  # in x1
APPROACH = np.array([0.6, 0.3, 0.1, 0.02])  # of the way from a critical point to the last regular temperature


def solubility_curve(liquid: ActivityModel, t_min: float, t_max: float, points: int = 80) -> Binodal:
    """Every gap at `points` temperatures, and at a few more where a gap closes."""
    grid = np.linspace(t_min, t_max, points)
    regions, critical = [], []
    with np.errstate(all="ignore"):
        for run in _runs(liquid, grid):
            first, last = run[0][0], run[-1][0]
            T, lines = grid[first : last + 1], np.array([line for _, line in run])
            for (end, line), beyond in ((run[0], first - 1), (run[-1], last + 1)):
                point = solution_point(liquid, grid[end], line[:, 0].mean()) if 0 <= beyond < points else None
                if point is None or not -0.01 <= (point[0] - grid[end]) / (grid[beyond] - grid[end]) <= 1.1:
                    continue
                critical.append(point)
                extra = point[0] + APPROACH * (grid[end] - point[0])
                split = solubility(liquid, extra, np.tile(point[1:], (len(extra), 1)))
                closing = (split.phases == 2) & (np.abs(split.z[:, 0] - point[1]) < np.ptp(line[:, 0]))
                T = np.append(T, extra[closing])
                lines = np.concatenate([lines, np.stack([split.x_i, split.x_ii], axis=1)[closing]])
            regions.append((np.sort(T), lines[T.argsort()]))
    return Binodal.of(regions, critical, 2)


def _runs(liquid: ActivityModel, grid: Array) -> list[list[tuple[int, Array]]]:
    """Each gap followed over the temperatures, as (position in the grid, tie line), until it closes or forks."""
    gaps = find_gaps(liquid, grid)
    runs: list[list[tuple[int, Array]]] = []
    for k in range(len(grid)):
        lines = np.stack([gaps.x_i, gaps.x_ii], axis=1)[gaps.state == k]
        lines = lines[np.diff(lines[:, 0, 0], prepend=-1) > SAME_GAP]
        open_runs = [run for run in runs if run[-1][0] == k - 1]
        before = np.array([run[-1][1] for run in open_runs]).reshape(-1, 2, 2)
        overlap = (lines[:, None, 0, 0] > before[:, 1, 0]) & (lines[:, None, 1, 0] < before[:, 0, 0])
        for line, touched in zip(lines, overlap, strict=True):
            if touched.sum() == 1 and overlap[:, touched].sum() == 1:
                open_runs[touched.argmax()].append((k, line))
            else:
                runs.append([(k, line)])
    return runs
