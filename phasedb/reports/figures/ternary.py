"""A ternary's liquid-liquid diagram: binodal, plait point, and measured and calculated tie lines."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Polygon

from phasedb.models.batched import Array
from phasedb.reports.figures import style
from phasedb.reports.figures.calculator import Calculator
from phasedb.reports.figures.gaps import closed, draw_binodal
from phasedb.reports.figures.panel import Panel
from phasedb.reports.figures.remarks import predicted
from phasedb.reports.figures.series import Series
from phasedb.reports.figures.subject import PointGroup, Subject
from phasedb.solvers.results import Binodal

HEIGHT = np.sqrt(3) / 2
CORNERS = np.array([[0, 0], [1, 0], [0.5, HEIGHT]])  # of the components 1, 2 and 3
SIDE = 3.6  # inches
LONGEST_NAME = 1.7  # inches
EVERY = 8  # of the binodal's tie lines, where none was measured
MEASURED: dict[str, Any] = {"linestyle": (0, (3, 2)), "linewidth": 0.7}


def _triangle(panel: Panel) -> Axes:
    axes = panel.axes("", "")
    panel.size = (SIDE, SIDE * (HEIGHT + 0.11))
    axes.set(xlim=(0, 1), ylim=(-0.04, HEIGHT + 0.07))
    axes.set_axis_off()
    axes.plot(*CORNERS[[0, 1, 2, 0]].T, color=style.INK, linewidth=0.7, clip_on=False)
    grid, ticks = [], []
    for i in range(3):
        # A fraction is read on the side that runs towards its corner, along the tick's direction.
        own, following, before = np.roll(CORNERS, -i, axis=0)
        outward = before - following
        for share in np.arange(1, 10) / 10:
            foot = share * own + (1 - share) * before
            grid.append([foot, share * own + (1 - share) * following])
            ticks.append([foot, foot + 0.015 * outward])
            if round(10 * share) % 2 == 0:
                x, y = foot + 0.06 * outward
                axes.text(x, y, f"{share:g}", ha="center", va="center", fontsize=8)
        middle = (own + before) / 2
        away = (middle - following) / HEIGHT
        x, y = middle + 0.115 * away
        axes.text(x, y, f"$x_{i + 1}$", ha="center", va="center", fontsize=10, parse_math=True)
    axes.add_collection(LineCollection(grid, colors=style.PALE, linewidths=0.4, zorder=0))
    axes.add_collection(LineCollection(ticks, colors=style.INK, linewidths=0.7, clip_on=False))
    for i, (x, y, side) in enumerate(
        [(-0.1, -0.11, "left"), (1.04, -0.11, "right"), (0.5, HEIGHT + 0.035, "center")]
    ):
        name = f"{style.printable(panel.subject.components[i])} ({i + 1})"
        if style.width(name, style.FONT_SIZE) > LONGEST_NAME:  # the title has it
            name, x = f"({i + 1})", CORNERS[i, 0]
        axes.text(x, y, name, ha=side, va="center")
    return axes


def _tie_lines(axes: Axes, first: Array, second: Array, label: str, **look: Any) -> bool:
    ends = np.stack([first @ CORNERS, second @ CORNERS], axis=1)
    ends = ends[np.isfinite(ends).all((1, 2))]
    axes.add_collection(LineCollection(list(ends), zorder=2, label=label, **look))
    return bool(len(ends))


def _measured(panel: Panel, axes: Axes, series: Series, group: PointGroup) -> None:
    points, kept = series.points, ~series.excluded
    look = panel.point_look(series, group)
    for liquid in ("x_i", "x_ii"):
        xy = getattr(points, liquid) @ CORNERS
        panel.points(axes, series, (xy[:, 0], xy[:, 1]), group=group)
        for i in range(3):
            towards = CORNERS[i] - np.delete(CORNERS, i, axis=0).mean(0)
            panel.bars(axes, xy[kept], np.outer(points.uncertainty(liquid)[kept, i], towards), look["color"])
    if _tie_lines(axes, points.x_i[kept], points.x_ii[kept], "_measured", color=look["color"], **MEASURED):
        panel.key("measured tie line", **MEASURED)
    partly = sum((np.isfinite(x).any(1) & np.isnan(x).any(1)).sum() for x in (points.x_i, points.x_ii))
    if partly:
        panel.note(f"{partly} liquids of {series.name} lack a mole fraction, and are left out")


def _sides(found: Binodal) -> Array:
    return np.array([(x @ CORNERS).T for x in (found.x_i, found.x_ii)])


def _calculated(panel: Panel, axes: Axes, model: Calculator, group: PointGroup) -> None:
    lines = []
    for series in group.series:
        if series.has("x_i", "x_ii"):
            values = predicted(panel, model, series.take(~series.excluded))[1].values
            lines.append((values.x_i, values.x_ii))
    with panel.attempt(model):
        if not group.held:
            panel.note("no binodal for points that lie on no isotherm; give -T", model)
        elif len((found := closed(model.binodal(group.value))).t):
            draw_binodal(panel, axes, model, group, found, _sides)
            if not any(np.isfinite(first).any() for first, _ in lines):
                lines.append((found.x_i[EVERY // 2 :: EVERY], found.x_ii[EVERY // 2 :: EVERY]))
        else:
            panel.note("one liquid at every composition", model, group)
    for first, second in lines:
        if np.isfinite(first).any():
            colour, marker = panel.line_look(model, group)["color"], panel.model_marker(model)
            _tie_lines(axes, first, second, "_calculated", color=colour, linewidth=0.6)
            axes.plot(*(np.vstack([first, second]) @ CORNERS).T, marker, color=colour, markersize=5)
            panel.key("calculated tie line", linestyle="-", linewidth=0.6)


def draw(panel: Panel, subject: Subject) -> None:
    groups = panel.use_conditions(["t"])
    axes = _triangle(panel)
    for group in groups:
        for series in group.series:
            _measured(panel, axes, series, group)
    panel.for_each_model(partial(_calculated, panel, axes))
    for line in axes.lines:
        line.set_clip_on(False)
    for band in (each for each in axes.collections if each.get_label() == "_band"):
        band.set_clip_path(Polygon(CORNERS, transform=axes.transData))
