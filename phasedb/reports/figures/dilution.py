"""Activity coefficients at infinite dilution against temperature."""

import numpy as np

from phasedb.models.batched import Array
from phasedb.reports.figures.calculator import Calculator
from phasedb.reports.figures.panel import Panel, projection
from phasedb.reports.figures.remarks import draw_at_points, liquid_pressure, note_gaps
from phasedb.reports.figures.scales import logarithmic_if_wide
from phasedb.reports.figures.subject import PointGroup, Subject

MARGIN = 5.0  # K


def draw(panel: Panel, subject: Subject) -> None:
    T, names = np.linspace(*subject.temperature_range(MARGIN), 60), subject.components
    solutes = sorted({series.solute for series in subject.series}) or [0, 1]
    panel.groups = [
        PointGroup(f"{names[i]} dilute", [s for s in subject.series if s.solute == i]) for i in solutes
    ]
    axes = panel.axes("$T$ / K", rf"$\gamma_{{{solutes[0] + 1 if len(solutes) == 1 else 'i'}}}^\infty$")
    project = projection(("t", "gamma_inf"))
    for group in panel.groups:
        panel.measured(axes, group, project)

    def calculate(model: Calculator, group: PointGroup) -> None:
        if len(names) > 2:
            draw_at_points(panel, axes, model, group, project, "t")
            return
        solute, P = solutes[panel.groups.index(group)], liquid_pressure(panel, model, group)

        def trace(model: Calculator) -> Array:
            return np.array([[T, model.gamma(T, 1 - np.eye(2)[[solute]], P).gamma[:, solute]]])

        note_gaps(panel, model, group, "T/K", *panel.lines(axes, model, group, trace)[0])

    panel.for_each_model(calculate)
    logarithmic_if_wide(axes, 20)
