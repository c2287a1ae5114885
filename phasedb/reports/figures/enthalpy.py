"""Excess enthalpy against composition."""

from __future__ import annotations

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from phasedb.models.batched import Array
from phasedb.reports.figures.calculator import Calculator
from phasedb.reports.figures.panel import Panel
from phasedb.reports.figures.remarks import liquid_pressure, note_gaps, note_split, predicted
from phasedb.reports.figures.subject import Group, Subject, fine_grid


def _curve(model: Calculator, T: float, x: Array, P: float | None) -> Array:
    return np.array([[x[:, 0], model.gamma(T, x, P).he]])


def _lines(panel: Panel, axes: Axes, model: Calculator, group: Group) -> None:
    x, P = fine_grid(), liquid_pressure(panel, model, group)
    curves = panel.lines(axes, model, group, partial(_curve, T=group.value, x=x, P=P))
    note_gaps(panel, model, group, "x₁", *curves[0])
    note_split(panel, model, group, np.full(len(x), group.value), x, P)


def draw(panel: Panel, subject: Subject) -> None:
    axes = panel.axes("$x_1$", r"$h^\mathrm{E}$ / (J mol$^{-1}$)")
    axes.set_xlim(0, 1)
    groups = panel.use_conditions(["t"], sparse=True)
    for group in groups:
        for series in group.series:
            points = series.points
            errors = points.uncertainty("x")[:, 0], points.uncertainty("he")
            panel.points(axes, series, (points.x[:, 0], points.he), errors, group)
    for model in subject.models:
        with panel.attempt(model):
            for group in groups:
                if group.held and len(subject.components) == 2:
                    _lines(panel, axes, model, group)
                    continue
                for series in group.series:
                    he = predicted(panel, model, series)[1].values.he
                    panel.calculated(axes, model, (series.points.x[:, 0], he))
