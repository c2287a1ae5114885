"""The confidence band of a curve. It is measured across the curve, so that one that turns back has one too."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.path import Path

from phasedb.models.batched import Array, Index, Mask
from phasedb.reports.figures.calculator import Calculator

OPACITY = 0.2
SAME_CURVE = 0.05  # of its extent
UNMOVED = 1e-7  # the same
TOO_WIDE = 0.2  # the same. A band across a curve that turns then folds over, and shows nothing


def runs(mask: Mask) -> list[Index]:
    """The indices of each unbroken stretch of True."""
    index = np.flatnonzero(mask)
    return np.split(index, np.flatnonzero(np.diff(index) > 1) + 1) if len(index) else []


def draw_bands(
    axes: Axes, model: Calculator, trace: Callable[[Calculator], Array], curves: Array, colour: Any
) -> bool | None:
    """False if they are too wide to draw, and None if there are none. `curves` has the shape (k, 2, n)."""
    if curves.shape[2] < 2:
        return None
    extent = (np.nanmax(curves, axis=(0, 2)) - np.nanmin(curves, axis=(0, 2)))[:, None]
    extent = np.where(extent > 0, extent, 1)
    along = np.gradient(curves / extent, axis=2)
    across = np.stack([-along[:, 1], along[:, 0]], axis=1) / np.hypot(along[:, 0], along[:, 1])[:, None]

    def shift(shifted: Calculator) -> Array:
        moved = (trace(shifted) - curves) / extent
        # A solver that lands on another branch says nothing about this one.
        moved = np.where(np.abs(moved).max(1, keepdims=True) < SAME_CURVE, moved, np.nan)
        return np.concatenate([moved, (moved * across).sum(1, keepdims=True)], axis=1)

    widths = model.half_widths(shift)
    if widths is None:
        return None
    # Where the abscissa is given, an upright band is exact however wide it is.
    upright = np.nan_to_num(widths[:, :1]).max(2, keepdims=True) < UNMOVED
    if ((widths[:, 2:] > TOO_WIDE) & ~upright).mean() > 0.25:
        return False
    reach = np.where(upright, widths[:, :2], widths[:, 2:] * across) * extent
    if not len(triangles := _triangles(curves - reach, curves + reach)):
        return None
    band = Path.make_compound_path_from_polys(triangles)
    bands = PathCollection([band], facecolors=colour, alpha=OPACITY, linewidths=0, zorder=1, label="_band")
    axes.add_collection(bands, autolim=False)
    return True


def _triangles(low: Array, high: Array) -> Array:
    """Between the two edges, (m, 3, 2). All turn the same way, so that a band that folds over has no holes."""
    sides = [(low[..., :-1], low[..., 1:], high[..., 1:]), (low[..., :-1], high[..., 1:], high[..., :-1])]
    corners = np.array(sides).transpose(0, 2, 4, 1, 3).reshape(-1, 3, 2)
    corners = corners[np.isfinite(corners).all((1, 2))]
    clockwise = np.linalg.det(corners[:, 1:] - corners[:, :1]) < 0
    return np.where(clockwise[:, None, None], corners[:, ::-1], corners)
