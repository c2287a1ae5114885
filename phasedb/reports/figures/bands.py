"""The confidence band of a curve. It is measured across the curve, so that one that turns back has one too."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from phasedb.models.batched import Array, Index, Mask
from phasedb.reports.figures.calculator import Calculator

OPACITY = 0.2
SAME_CURVE = 0.05  # of its extent


def runs(mask: Mask) -> list[Index]:
    """The indices of each unbroken stretch of True."""
    index = np.flatnonzero(mask)
    return np.split(index, np.flatnonzero(np.diff(index) > 1) + 1) if len(index) else []


def draw_bands(
    axes: Axes, model: Calculator, trace: Callable[[Calculator], Array], curves: Array, colour: Any
) -> bool:
    """False unless the model has intervals. `curves` has the shape (k, 2, n)."""
    if curves.shape[2] < 2:
        return False
    extent = (np.nanmax(curves, axis=(0, 2)) - np.nanmin(curves, axis=(0, 2)))[:, None]
    extent = np.where(extent > 0, extent, 1)
    along = np.gradient(curves / extent, axis=2)
    across = np.stack([-along[:, 1], along[:, 0]], axis=1) / np.hypot(along[:, 0], along[:, 1])[:, None]

    def shift(shifted: Calculator) -> Array:
        moved = (trace(shifted) - curves) / extent
        # A solver that lands on another branch says nothing about this one.
        return np.where(np.abs(moved).max(1) < SAME_CURVE, (moved * across).sum(1), np.nan)

    widths = model.half_widths(shift)
    if widths is None:
        return False
    outlines = [
        np.hstack([(curve + reach)[:, run], (curve - reach)[:, run[::-1]]]).T
        for curve, reach in zip(curves, widths[:, None] * across * extent, strict=True)
        for run in runs(np.isfinite(curve + reach).all(0))
    ]
    bands = PolyCollection(outlines, facecolors=colour, alpha=OPACITY, linewidths=0, zorder=1, label="_band")
    axes.add_collection(bands, autolim=False)
    return bool(outlines)
