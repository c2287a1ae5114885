"""The vapour's composition against the liquid's."""

from __future__ import annotations

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from phasedb.models.batched import Array
from phasedb.reports.figures.calculator import Calculator
from phasedb.reports.figures.envelopes import whole_envelope
from phasedb.reports.figures.panel import Panel
from phasedb.reports.figures.remarks import predicted
from phasedb.reports.figures.subject import PointGroup, Subject


def _curve(model: Calculator, group: PointGroup, x: Array) -> Array:
    return np.array([[x[:, 0], model.saturation(group.bubble, group.value, x).y[:, 0]]])


def _at_points(panel: Panel, axes: Axes, model: Calculator, group: PointGroup, i: int) -> None:
    for series in group.series:
        y = predicted(panel, model, series)[1].values.y
        panel.calculated(axes, model, (series.points.x[:, i], y[:, i]))


def draw(panel: Panel, subject: Subject) -> None:
    c = len(subject.components)
    axes = panel.square_axes(*(f"${phase}_{1 if c == 2 else 'i'}$" for phase in "xy"))
    axes.set(xlim=(0, 1), ylim=(0, 1))
    if c == 2:
        columns = [(group, 0) for group in panel.use_conditions(["t", "p"])]
    else:
        panel.groups = [PointGroup(name, list(subject.series)) for name in subject.components]
        columns = list(zip(panel.groups, range(c), strict=True))
    for group, i in columns:
        for series in group.series:
            points = series.points
            errors = points.uncertainty("x")[:, i], points.uncertainty("y")[:, i]
            panel.points(axes, series, (points.x[:, i], points.y[:, i]), errors, group)
    for model in subject.models:
        with panel.attempt(model):
            for group, i in columns:
                if not group.held:
                    _at_points(panel, axes, model, group, i)
                    continue
                found = whole_envelope(panel, model, group)
                curves = np.array([[found.x[:, 0], found.y[:, 0]]])
                panel.lines(axes, model, group, partial(_curve, group=group, x=found.x), curves)
                panel.critical(axes, model, group, found.critical[:, [2, 2]].T, "critical point")
