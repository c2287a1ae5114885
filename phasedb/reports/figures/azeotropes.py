"""An azeotrope's composition and pressure against temperature."""

from __future__ import annotations

import numpy as np

from phasedb.errors import NotApplicable
from phasedb.measurements import Measurements
from phasedb.models.batched import Array
from phasedb.reports.figures.calculator import Calculator
from phasedb.reports.figures.panel import Panel
from phasedb.reports.figures.remarks import note_extrapolation, stretches
from phasedb.reports.figures.scales import logarithmic_if_wide
from phasedb.reports.figures.series import Series
from phasedb.reports.figures.subject import Subject, pressure_unit

MARGIN = 5.0  # K
POINTS = 31


def _locus(subject: Subject, model: Calculator, T: Array) -> Measurements:
    """At each temperature, the azeotrope that is nearest to the measured ones."""
    c = len(subject.components)
    known = np.concatenate([np.empty((0, c)), *(series.points.x for series in subject.series)])
    known = known[np.isfinite(known).all(1)]
    near = Measurements.of(len(T), c, t=T, x=known.mean(0) if len(known) else 1 / c)
    wanted = Series("", "azeotrope", subject.components, near, np.zeros(len(T), dtype=bool))
    return model.predict(wanted, subject.tie_lines)[1].values


def draw(panel: Panel, subject: Subject) -> None:
    span = subject.temperature_range(MARGIN)
    if span is None:
        raise NotApplicable("There is no range of temperatures to draw; give -T twice")
    T = np.linspace(*span, POINTS)
    unit, factor = pressure_unit(np.nanmax(np.concatenate([[0], *(s.points.p for s in subject.series)])) or 1e5)
    fractions = panel.axes("$T$ / K", "$x_1 = y_1$")
    pressures = panel.axes("$T$ / K", f"$P$ / {unit}", beside=True)
    for series in subject.series:
        points, u = series.points, series.points.uncertainty
        panel.points(fractions, series, (points.t, points.x[:, 0]), (u("t"), u("x")[:, 0]))
        panel.points(pressures, series, (points.t, points.p / factor), (u("t"), u("p") / factor))

    def composition(model: Calculator) -> Array:
        return np.array([[T, _locus(subject, model, T).x[:, 0]]])

    def pressure(model: Calculator) -> Array:
        return np.array([[T, _locus(subject, model, T).p / factor]])

    for model in subject.models:
        with panel.attempt(model):
            found = _locus(subject, model, T)
            if (none := np.isnan(found.p)).any():
                panel.note(f"no azeotrope found at {stretches(T, none)} K", model)
            if not none.all():
                panel.lines(fractions, model, None, composition, np.array([[T, found.x[:, 0]]]))
                panel.lines(pressures, model, None, pressure, np.array([[T, found.p / factor]]))
                note_extrapolation(panel, model, T, found.x)
    fractions.set(xlim=span, ylim=(0, 1))
    pressures.set_xlim(span)
    logarithmic_if_wide(pressures, 20)
