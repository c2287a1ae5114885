"""The distribution curve: the last component's mole fraction in one liquid against that in the other."""

import numpy as np

from phasedb.reports.figures.bands import runs
from phasedb.reports.figures.calculator import Calculator
from phasedb.reports.figures.gaps import closed, draw_binodal
from phasedb.reports.figures.panel import Panel, projection
from phasedb.reports.figures.remarks import draw_at_points
from phasedb.reports.figures.subject import PointGroup, Subject
from phasedb.solvers.results import Binodal


def _oriented(found: Binodal) -> Binodal:
    """In each region, liquid I is the richer in component 1."""
    first, second = found.x_i.copy(), found.x_ii.copy()
    for run in runs(np.isfinite(found.t)):
        if (first[run, 0] - second[run, 0]).sum() < 0:
            first[run], second[run] = found.x_ii[run], found.x_i[run]
    return Binodal(found.t, first, second, found.critical)


def draw(panel: Panel, subject: Subject) -> None:
    c, project = len(subject.components), projection(("x_i", "x_ii"), component=-1)
    axes = panel.square_axes(f"$x_{{{c}}}$ in liquid I", f"$x_{{{c}}}$ in liquid II")
    for group in panel.use_conditions(["t"]):
        panel.measured(axes, group, project)

    def calculate(model: Calculator, group: PointGroup) -> None:
        if c > 3 or not group.held or (model.declared.has_volume and group.series):
            draw_at_points(panel, axes, model, group, project)
        elif len((found := _oriented(closed(model.binodal(group.value)))).t):
            draw_binodal(panel, axes, model, group, found, project)
        else:
            panel.note("one liquid at every composition", model, group)

    panel.for_each_model(calculate)
    reach = 1.08 * max(axes.dataLim.max)
    axes.set(xlim=(0, reach if reach > 0 else 1), ylim=(0, reach if reach > 0 else 1))
    panel.remark(f"liquid I is the richer in {subject.components[0]}")
