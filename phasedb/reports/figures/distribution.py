"""The distribution curve: the last component's mole fraction in one liquid against that in the other."""

from __future__ import annotations

from functools import partial

import numpy as np

from phasedb.models.batched import Array
from phasedb.reports.figures.bands import runs
from phasedb.reports.figures.calculator import Calculator
from phasedb.reports.figures.gaps import closed, flashed_again
from phasedb.reports.figures.panel import Panel
from phasedb.reports.figures.remarks import predicted
from phasedb.reports.figures.subject import Subject
from phasedb.solvers.results import Binodal


def _oriented(found: Binodal) -> Binodal:
    """In each region, liquid I is the richer in component 1."""
    first, second = found.x_i.copy(), found.x_ii.copy()
    for run in runs(np.isfinite(found.t)):
        if (first[run, 0] - second[run, 0]).sum() < 0:
            first[run], second[run] = found.x_ii[run], found.x_i[run]
    return Binodal(found.t, first, second, found.critical)


def _again(model: Calculator, found: Binodal) -> Array:
    return np.array([[x[:, -1] for x in flashed_again(model, found)]])


def draw(panel: Panel, subject: Subject) -> None:
    c = len(subject.components)
    groups = panel.use_conditions(["t"])
    axes = panel.square_axes(f"$x_{{{c}}}$ in liquid I", f"$x_{{{c}}}$ in liquid II")
    for group in groups:
        for series in group.series:
            points = series.points
            errors = points.uncertainty("x_i")[:, -1], points.uncertainty("x_ii")[:, -1]
            panel.points(axes, series, (points.x_i[:, -1], points.x_ii[:, -1]), errors, group)
    for model in subject.models:
        with panel.attempt(model):
            for group in groups:
                if c > 3 or not group.held or (model.declared.has_volume and group.series):
                    for series in group.series:
                        values = predicted(panel, model, series)[1].values
                        panel.calculated(axes, model, (values.x_i[:, -1], values.x_ii[:, -1]))
                elif len((found := _oriented(closed(model.binodal(group.value)))).t):
                    curves = np.array([[found.x_i[:, -1], found.x_ii[:, -1]]])
                    panel.lines(axes, model, group, partial(_again, found=found), curves)
                    panel.critical(axes, model, group, found.critical[:, [-1, -1]].T, "plait point")
                else:
                    panel.note("one liquid at every composition", model, group)
    reach = 1.08 * max(axes.dataLim.max)
    axes.set(xlim=(0, reach if reach > 0 else 1), ylim=(0, reach if reach > 0 else 1))
    panel.remark(f"liquid I is the richer in {subject.components[0]}")
