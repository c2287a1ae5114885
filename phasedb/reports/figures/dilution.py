"""Activity coefficients at infinite dilution against temperature."""

from __future__ import annotations

from functools import partial

import numpy as np

from phasedb.errors import NotApplicable
from phasedb.models.batched import Array
from phasedb.reports.figures.calculator import Calculator
from phasedb.reports.figures.panel import Panel
from phasedb.reports.figures.remarks import liquid_pressure, note_gaps, predicted
from phasedb.reports.figures.scales import logarithmic_if_wide
from phasedb.reports.figures.subject import PointGroup, Subject

MARGIN = 5.0  # K


def _curve(model: Calculator, T: Array, solute: int, P: float | None) -> Array:
    return np.array([[T, model.gamma(T, 1 - np.eye(2)[[solute]], P).gamma[:, solute]]])


def draw(panel: Panel, subject: Subject) -> None:
    span, names = subject.temperature_range(MARGIN), subject.components
    if span is None:
        raise NotApplicable("There is no range of temperatures to draw; give -T twice")
    solutes = sorted({series.solute for series in subject.series}) or [0, 1]
    panel.groups = [
        PointGroup(f"{names[i]} dilute", [s for s in subject.series if s.solute == i]) for i in solutes
    ]
    axes = panel.axes("$T$ / K", rf"$\gamma_{{{solutes[0] + 1 if len(solutes) == 1 else 'i'}}}^\infty$")
    for group in panel.groups:
        for series in group.series:
            points = series.points
            errors = points.uncertainty("t"), points.uncertainty("gamma_inf")
            panel.points(axes, series, (points.t, points.gamma_inf), errors, group)
    for model in subject.models:
        with panel.attempt(model):
            for solute, group in zip(solutes, panel.groups, strict=True):
                if len(names) == 2:
                    P = liquid_pressure(panel, model, group)
                    trace = partial(_curve, T=np.linspace(*span, 60), solute=solute, P=P)
                    note_gaps(panel, model, group, "T/K", *panel.lines(axes, model, group, trace)[0])
                    continue
                for series in group.series:
                    values = predicted(panel, model, series)[1].values
                    panel.calculated(axes, model, (series.points.t, values.gamma_inf))
    logarithmic_if_wide(axes, 20)
