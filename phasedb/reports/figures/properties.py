"""A property of one liquid, such as its excess enthalpy, against whichever of x1, T and P was varied."""

from dataclasses import replace
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from phasedb.analysis.prediction import Predicted
from phasedb.analysis.series import LIQUID_SPREAD, windows
from phasedb.kinds import MEASURING
from phasedb.measurements import Measurements
from phasedb.models.batched import Array
from phasedb.quantities import Quantity
from phasedb.reports.figures.calculator import Calculator
from phasedb.reports.figures.panel import Panel, projection
from phasedb.reports.figures.remarks import (
    draw_at_points,
    liquid_pressure,
    note_gaps,
    note_split,
    stretches,
)
from phasedb.reports.figures.scales import axis_label
from phasedb.reports.figures.series import Series
from phasedb.reports.figures.subject import PointGroup, Subject, condition_label, fine_grid, pressure_unit
from phasedb.solvers.results import Status

MARGIN = 2.0  # K
POINTS = 60


def _spread(p: Array) -> float:
    return np.ptp(np.nan_to_num(p)) if len(p) else 0


class _Plot:
    def __init__(self, quantity: Quantity, panel: Panel, subject: Subject) -> None:
        self.quantity, self.panel, self.subject, c = quantity, panel, subject, len(subject.components)
        points = Measurements.joined([Measurements.of(0, c), *(series.points for series in subject.series)])
        # An excess property is always drawn over the composition.
        if c > 1 and (quantity.floor or len(np.unique(points.x, axis=0)) != 1):
            self.along, self.label, factor = "x", "$x_1$", 1.0
        elif len(windows("p", points.p)) > len(windows("t", points.t)):
            unit, factor = pressure_unit(np.nanmax(points.p))
            self.along, self.label = "p", axis_label("P", unit)
        else:
            self.along, self.label, factor = "t", axis_label("T", "K"), 1.0
        self.project = projection((self.along, quantity.name), factor=factor)

    def path(self, model: Calculator, group: PointGroup) -> Measurements | None:
        """The states of a group's line; none if its points differ in more than the abscissa."""
        c, p = len(self.subject.components), group.measured("p")
        if self.along == "x":
            if c != 2 or not group.held or (model.declared.has_volume and _spread(p) > LIQUID_SPREAD):
                return None
            x = fine_grid()
            P = liquid_pressure(self.panel, model, group) or np.nan
            return Measurements.of(len(x), c, t=group.value, p=P, x=x)
        x = np.ones((1, 1)) if c == 1 else np.vstack([np.empty((0, c)), *(each.points.x for each in group.series)])
        if len(np.unique(x, axis=0)) != 1 or not (group.held or np.isnan(p).all()):
            return None
        if self.along == "p":
            if not group.held or np.isnan(p).all():
                return None
            pressures = np.linspace(np.nanmin(p), np.nanmax(p), POINTS)
            return Measurements.of(POINTS, c, t=group.value, p=pressures, x=x[0])
        span = self.subject.temperature_range(MARGIN)
        return Measurements.of(POINTS, c, t=np.linspace(*span, POINTS), p=group.value, x=x[0])

    def along_path(self, path: Measurements, model: Calculator) -> Predicted:
        kind = MEASURING[self.quantity.name]
        wanted = Series("", kind, self.subject.components, path, np.zeros(len(path), dtype=bool))
        found = model.predict(wanted, self.subject.tie_lines)[1]
        return replace(found, values=replace(found.values, **{self.along: getattr(path, self.along)}))

    def draw_model(self, axes: Axes, model: Calculator, group: PointGroup) -> None:
        panel, path = self.panel, self.path(model, group)
        if path is None:
            draw_at_points(panel, axes, model, group, self.project, self.along)
            return
        found = self.along_path(path, model)
        curves = self.project(found.values)
        panel.lines(axes, model, group, lambda each: self.project(self.along_path(path, each).values), curves)
        name = {"x": "x₁", "t": "T/K", "p": "P"}[self.along]
        note_gaps(panel, model, group, name, *curves[0])
        if (boils := found.code == Status.METASTABLE).any():
            panel.note(
                f"drawn as a liquid, but it boils at {name} = {stretches(curves[0, 0], boils)}", model, group
            )
        if self.along == "x":
            note_split(panel, model, group, path.t, path.x, path.p)


def draw(quantity: Quantity, panel: Panel, subject: Subject) -> None:
    plot = _Plot(quantity, panel, subject)
    axes = panel.axes(plot.label, axis_label(quantity.tex, quantity.shown_unit))
    if plot.along == "x":
        axes.set_xlim(0, 1)
    axes.locator_params(axis="x", nbins=6)
    for group in panel.use_conditions(["p" if plot.along == "t" else "t"], sparse=True):
        panel.measured(axes, group, plot.project)
        if plot.along == "x" and _spread(p := group.measured("p")) > LIQUID_SPREAD:
            panel.remark(
                f"{group.label}: {condition_label('p', np.nanmin(p))} to {condition_label('p', np.nanmax(p))}"
            )
    panel.for_each_model(partial(plot.draw_model, axes))
