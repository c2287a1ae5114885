"""An azeotrope's composition and pressure against temperature; without temperatures, against pressure."""

from functools import partial

import numpy as np

from phasedb.analysis.series import Held
from phasedb.errors import NotApplicable
from phasedb.measurements import Measurements
from phasedb.models.batched import Array
from phasedb.reports.figures.calculator import Calculator
from phasedb.reports.figures.panel import Panel, projection
from phasedb.reports.figures.remarks import note_extrapolation, stretches
from phasedb.reports.figures.scales import axis_label, logarithmic_if_wide
from phasedb.reports.figures.series import Series
from phasedb.reports.figures.subject import PointGroup, Subject, pressure_unit

MARGIN = 5.0  # K
PRESSURE_MARGIN = 1.2  # a factor
POINTS = 31


def _path(subject: Subject) -> tuple[Held, Array]:
    if np.isfinite(subject.values_of("t")).any():
        return "t", np.linspace(*subject.temperature_range(MARGIN), POINTS)
    p = subject.values_of("p")
    if not np.isfinite(p).any():
        raise NotApplicable("There is no range to draw; give -T or -P twice")
    margin = 1 if len(set(subject.pressures)) > 1 else PRESSURE_MARGIN
    return "p", np.geomspace(np.nanmin(p) / margin, np.nanmax(p) * margin, POINTS)


def _locus(subject: Subject, model: Calculator, along: Held, path: Array) -> Measurements:
    """At each temperature or pressure, the azeotrope that is nearest to the measured ones."""
    c = len(subject.components)
    known = np.concatenate([np.empty((0, c)), *(series.points.x for series in subject.series)])
    known = known[np.isfinite(known).all(1)]
    near = Measurements.of(len(path), c, None, x=known.mean(0) if len(known) else 1 / c, **{along: path})
    wanted = Series("", "azeotrope", subject.components, near, np.zeros(len(path), dtype=bool))
    found = model.predict(wanted, subject.tie_lines)[1].values
    getattr(found, along)[:] = path
    return found


def draw(panel: Panel, subject: Subject) -> None:
    along, path = _path(subject)
    unit, factor = pressure_unit(np.nanmax(subject.values_of("p"), initial=0) or 1e5)
    units, abscissa = {"t": "K", "p": unit}, path / factor if along == "p" else path
    labels = {"x": "$x_1 = y_1$"} | {name: axis_label(name.upper(), units[name]) for name in "tp"}
    projections = {name: projection((along, name), factor=factor) for name in labels}

    def trace(model: Calculator, name: str) -> Array:
        return projections[name](_locus(subject, model, along, path))

    names = [
        name for name in labels if name != along and (subject.models or any(s.has(name) for s in subject.series))
    ]
    plots = {name: panel.axes(labels[along], labels[name], beside=True) for name in names}
    for series in subject.series:
        for name, axes in plots.items():
            panel.measured(axes, PointGroup("", [series]), projections[name])
        if lost := int(np.isnan(getattr(series.points, along)).sum()):
            panel.note(f"{lost} points of {series.name} have no {along.upper()}, and are left out")
    for model in subject.models:
        with panel.attempt(model):
            found = _locus(subject, model, along, path)
            if (none := np.isnan(found.x[:, 0])).any():
                panel.note(f"no azeotrope found at {stretches(abscissa, none)} {units[along]}", model)
            for name, axes in plots.items() if not none.all() else ():
                panel.lines(axes, model, None, partial(trace, name=name), projections[name](found))
            note_extrapolation(panel, model, found.t, found.x)
    for name, axes in plots.items():
        axes.update_datalim(np.column_stack([abscissa, path]), updatey=False)
        axes.autoscale()
        if name == "x":
            axes.set_ylim(0, 1)
        else:
            logarithmic_if_wide(axes, 20)
