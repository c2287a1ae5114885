"""A binary's two liquids against temperature."""

from contextlib import suppress

import numpy as np

from phasedb.errors import PhaseDBError
from phasedb.reports.figures.calculator import Calculator
from phasedb.reports.figures.gaps import closed, draw_binodal
from phasedb.reports.figures.panel import Panel, projection
from phasedb.reports.figures.remarks import draw_at_points
from phasedb.reports.figures.scales import stretch_both_ends
from phasedb.reports.figures.subject import PointGroup, Subject

MARGIN = 5.0  # K
REACH = 60.0  # K; a critical solution point this near to the measurements is drawn too
SPARING = 0.01  # a mole fraction that a linear axis cannot show


def _span(subject: Subject) -> tuple[float, float]:
    """As far as the critical solution points nearby, unless the range was given."""
    low, high = subject.temperature_range(MARGIN, "A solubility curve needs a range of temperatures")
    near = [np.empty(0)]
    for model in subject.models if len(set(subject.temperatures)) < 2 else ():
        with suppress(PhaseDBError):  # it is noted when the model is drawn
            near.append(model.solubility_curve(max(low - REACH, 1), high + REACH).critical[:, 0])
    critical = np.concatenate(near)
    return np.min([low, *(critical - 1)]), np.max([high, *(critical + 1)])


def draw(panel: Panel, subject: Subject) -> None:
    span = _span(subject)
    axes, project = panel.axes("$x_1$", "$T$ / K"), projection(("x_i", "t"), ("x_ii", "t"))
    panel.groups = [PointGroup("", list(subject.series))]
    panel.measured(axes, panel.groups[0], project)

    def calculate(model: Calculator, group: PointGroup) -> None:
        if model.declared.has_volume and group.series:  # its liquids depend on each point's pressure
            draw_at_points(panel, axes, model, group, project, "t")
        elif len((found := closed(model.solubility_curve(*span))).t):
            draw_binodal(panel, axes, model, group, found, project)
        else:
            panel.note(f"one liquid at every composition from {span[0]:.5g} to {span[1]:.5g} K", model)

    panel.for_each_model(calculate)
    drawn = np.concatenate([np.empty(0), *(np.asarray(line.get_xdata()) for line in axes.lines)])
    known = np.hstack([project(series.points)[:, 0] for series in subject.series] or [drawn])
    minor = np.minimum(known, 1 - known)
    if (minor > 0).any() and np.quantile(minor[minor > 0], 0.3) < SPARING:
        stretch_both_ends(axes, drawn)
    else:
        axes.set_xlim(0, 1)
