"""Pressure against temperature: a pure vapour pressure, or the saturation of mixtures of fixed composition."""

from dataclasses import replace

import numpy as np

from phasedb.measurements import Measurements
from phasedb.models.batched import Array
from phasedb.reports.figures.calculator import Calculator
from phasedb.reports.figures.panel import Panel, projection
from phasedb.reports.figures.remarks import note_extrapolation, note_gaps, predicted
from phasedb.reports.figures.scales import axis_label, logarithmic_if_wide
from phasedb.reports.figures.series import Series
from phasedb.reports.figures.subject import MOST_CONDITIONS, PointGroup, Subject, pressure_unit

MARGIN = 2.0  # K
FAR_ABOVE = (1e8, 2e8)  # Pa; a range, since one pressure would make an isobar


def _isopleths(subject: Subject) -> dict[PointGroup, tuple[str, Array] | None]:
    """Each with the solver and the composition of its line. Scattered points are one group, with no line."""
    whole = PointGroup("", list(subject.series))
    if len(subject.components) == 1:
        return {whole: ("bubble_p", np.ones((1, 1)))}
    found: dict[tuple[str, tuple[float, ...]], list[Series]] = {}
    for series in subject.series:
        phase = "x" if series.has("x") else "y"
        fractions = getattr(series.points, phase)
        distinct = np.unique(fractions, axis=0)
        if np.isnan(fractions).any() or len(distinct) > len(series) / 2:
            return {whole: None}
        for each in distinct:
            found.setdefault((phase, tuple(each)), []).append(series.take((fractions == each).all(1)))
    if len(found) > MOST_CONDITIONS:
        return {whole: None}
    return {
        PointGroup(f"{phase}{'₁' * (len(x) == 2)} = {', '.join(f'{each:.4g}' for each in x[:-1])}", series): (
            "bubble_p" if phase == "x" else "dew_p",
            np.array([x]),
        )
        for (phase, x), series in sorted(found.items())
    }


def _upper_branch(model: Calculator, subject: Subject, T: Array, y: Array) -> Measurements:
    """What a dew point at any very high pressure would be compared with, where that is not the lower one."""
    states = Measurements.of(len(T), y.shape[1], t=T, p=np.linspace(*FAR_ABOVE, len(T)), y=y[0])
    series = Series("", "vle", subject.components, states, np.zeros(len(T), bool))
    p = model.predict(series, "midpoint")[1].values.p
    return replace(states, p=np.where(p > 1.001 * model.saturation("dew_p", T, y).p, p, np.nan))


def draw(panel: Panel, subject: Subject) -> None:
    T, groups = np.linspace(*subject.temperature_range(MARGIN), 80), _isopleths(subject)
    panel.groups = list(groups)
    unit, factor = pressure_unit(np.nanmax(np.concatenate([[0], *(g.measured("p") for g in groups)])) or 1e5)
    axes, project = panel.axes("$T$ / K", axis_label("P", unit)), projection(("t", "p"), factor=factor)
    for group in groups:
        panel.measured(axes, group, project)

    def calculate(model: Calculator, group: PointGroup) -> None:
        if line := groups[group]:
            kind, composition = line
            curves = panel.lines(axes, model, group, lambda each: project(each.saturation(kind, T, composition)))
            note_gaps(panel, model, group, "T/K", *curves[0])
            if kind == "dew_p" and model.declared.has_volume:
                upper = _upper_branch(model, subject, T, composition)
                if np.nanmax(group.measured("p"), initial=0) > np.nanmin(upper.p, initial=np.inf) / 2:
                    panel.lines(axes, model, group, lambda m: project(_upper_branch(m, subject, T, composition)))
            note_extrapolation(panel, model, T, composition.repeat(len(T), 0))
            return
        for series in group.series:
            values, points = predicted(panel, model, series)[1].values, series.points
            at_p = np.isfinite(values.t)
            at = np.where(at_p, values.t, points.t), np.where(at_p, points.p, values.p) / factor
            panel.calculated(axes, model, at)

    panel.for_each_model(calculate)
    logarithmic_if_wide(axes, 20)
