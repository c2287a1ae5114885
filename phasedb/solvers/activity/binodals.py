"""A ternary's binodal curves: flash all over the triangle, then walk each region from tie line to tie line.

Every tie line comes from a flash and so is stable. A walk ends at an edge, a plait point or three liquids.
"""

import numpy as np

from phasedb.models.activity.base import ActivityModel
from phasedb.models.batched import Array, Mask
from phasedb.solvers.activity.critical import plait_point
from phasedb.solvers.activity.flashes import lle
from phasedb.solvers.results import Binodal

DIVISIONS, EDGE_DIVISIONS = 36, 150  # of the feeds that look for regions
STRIDES = 0.06 * 0.6 ** np.arange(17)  # tried at once, across the last tie line
MAX_SHIFT = 0.06  # of a tie line's ends in one stride
MIN_SHIFT = 1e-7
MAX_STRIDES = 300
SAME_REGION = 0.02  # distance of a tie line's ends from a walk
NEAR_PLAIT = 0.1  # length of a last tie line


def binodal(liquid: ActivityModel, T: float, points: int = 40) -> Binodal:
    """`points` evenly spread tie lines for each region. Liquid I is the richer in component 1 on the longest."""
    regions, critical = [], []
    with np.errstate(all="ignore"):
        seeds = _tie_lines(liquid, T, _feeds())
        seeds = seeds[~np.isnan(seeds[:, 0, 0])]
        while len(seeds):
            seed = seeds[_length(seeds).argmax()]
            walk = np.array([*_walk(liquid, T, seed, -1)[::-1], seed, *_walk(liquid, T, seed, 1)])
            seeds = seeds[~(_is_on(walk, seeds) | _is_on(walk, seeds[:, ::-1]))]
            lines = _spread(liquid, T, walk, points)
            regions.append((np.full(len(lines), float(T)), lines))
            for end in (walk[0], walk[-1]):
                point = plait_point(liquid, T, *end) if _length(end) < NEAR_PLAIT and end.min() > 0 else None
                if point is not None and np.abs(point[1:] - end.mean(0)).max() < _length(end):
                    critical.append(point)
    return Binodal.of(regions, critical, 3)


def _feeds() -> Array:
    i, j = np.triu_indices(DIVISIONS + 1)
    share = np.arange(1, EDGE_DIVISIONS) / EDGE_DIVISIONS
    edge = np.column_stack([share, 1 - share, 0 * share])
    lattice = np.column_stack([i, j - i, DIVISIONS - j]) / DIVISIONS
    return np.concatenate([lattice, *(np.roll(edge, k, axis=1) for k in range(3))])


def _tie_lines(liquid: ActivityModel, T: float, feeds: Array, like: Array | None = None) -> Array:
    """(n, 2, 3), pointing the same way as `like`; NaN where a feed has not two liquids."""
    split = lle(liquid, np.full(len(feeds), float(T)), feeds / feeds.sum(1, keepdims=True))
    lines = np.stack([split.x_i, split.x_ii], axis=1)
    lines[split.phases != 2] = np.nan
    if like is None:
        return lines
    reverse = (np.diff(lines, axis=-2) * np.diff(like, axis=-2)).sum(-1, keepdims=True) < 0
    return np.where(reverse, lines[:, ::-1], lines)


def _length(lines: Array) -> Array:
    return np.linalg.norm(lines[..., 0, :] - lines[..., 1, :], axis=-1)


def _shift(lines: Array, others: Array) -> Array:
    return np.linalg.norm(lines - others, axis=-1).max(-1)


def _walk(liquid: ActivityModel, T: float, line: Array, side: int) -> list[Array]:
    walk: list[Array] = []
    while len(walk) < MAX_STRIDES:
        across = side * np.cross(line[0] - line[1], np.ones(3)) / (np.sqrt(3) * _length(line))
        ahead = _tie_lines(liquid, T, np.maximum(line.mean(0) + STRIDES[:, None] * across, 0), line)
        shift = _shift(ahead, line)
        reached = (shift > MIN_SHIFT) & (shift < MAX_SHIFT)
        if not reached.any():
            break
        line = ahead[reached.argmax()]
        walk.append(line)
    return walk


def _is_on(walk: Array, lines: Array) -> Mask:
    start = walk.reshape(-1, 6)
    stride = np.diff(start, axis=0, append=start[-1:])
    offset = lines.reshape(-1, 1, 6) - start
    part = np.clip(np.nan_to_num((offset * stride).sum(-1) / (stride * stride).sum(-1)), 0, 1)
    return np.linalg.norm(offset - part[..., None] * stride, axis=-1).min(1) < SAME_REGION


def _spread(liquid: ActivityModel, T: float, walk: Array, points: int) -> Array:
    way = np.append(0, _shift(walk[1:], walk[:-1]).cumsum())
    stops = np.linspace(0, way[-1], points)
    guess = np.column_stack([np.interp(stops, way, column) for column in walk.reshape(-1, 6).T]).reshape(-1, 2, 3)
    lines = _tie_lines(liquid, T, guess.mean(1), guess)
    return lines[_shift(lines, guess) < MAX_SHIFT]
