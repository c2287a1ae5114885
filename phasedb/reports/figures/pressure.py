"""Pressure against temperature: a pure vapour pressure, or the saturation of mixtures of fixed composition."""

from __future__ import annotations

from functools import partial

import numpy as np

from phasedb.errors import NotApplicable
from phasedb.models.batched import Array
from phasedb.reports.figures.calculator import Calculator
from phasedb.reports.figures.panel import Panel
from phasedb.reports.figures.remarks import note_extrapolation, note_gaps, predicted
from phasedb.reports.figures.scales import logarithmic_if_wide
from phasedb.reports.figures.series import Series
from phasedb.reports.figures.subject import MOST_CONDITIONS, PointGroup, Subject, pressure_unit

MARGIN = 2.0  # K


def _isopleths(subject: Subject) -> dict[PointGroup, tuple[str, Array] | None]:
    """Each with the solver and the composition of its line. Scattered points are one group, with no line."""
    if len(subject.components) == 1:
        return {PointGroup("", list(subject.series)): ("bubble_p", np.ones((1, 1)))}
    found: dict[tuple[str, tuple[float, ...]], list[Series]] = {}
    for series in subject.series:
        phase = "x" if series.has("x") else "y"
        fractions = getattr(series.points, phase)
        distinct = np.unique(fractions, axis=0)
        if np.isnan(fractions).any() or len(distinct) > len(series) / 2:
            return {PointGroup("", list(subject.series)): None}
        for each in distinct:
            found.setdefault((phase, tuple(each)), []).append(series.take((fractions == each).all(1)))
    if len(found) > MOST_CONDITIONS:
        return {PointGroup("", list(subject.series)): None}
    return {
        PointGroup(f"{phase}{'₁' * (len(x) == 2)} = {', '.join(f'{each:.4g}' for each in x[:-1])}", series): (
            "bubble_p" if phase == "x" else "dew_p",
            np.array([x]),
        )
        for (phase, x), series in sorted(found.items())
    }


def _curve(model: Calculator, kind: str, T: Array, composition: Array, factor: float) -> Array:
    return np.array([[T, model.saturation(kind, T, composition).p / factor]])


def draw(panel: Panel, subject: Subject) -> None:
    span = subject.temperature_range(MARGIN)
    if span is None:
        raise NotApplicable("There is no range of temperatures to draw; give -T twice")
    groups, T = _isopleths(subject), np.linspace(*span, 80)
    panel.groups = list(groups)
    unit, factor = pressure_unit(np.nanmax(np.concatenate([[0], *(g.measured("p") for g in groups)])) or 1e5)
    axes = panel.axes("$T$ / K", f"$P$ / {unit}")
    for group in groups:
        for series in group.series:
            points = series.points
            errors = points.uncertainty("t"), points.uncertainty("p") / factor
            panel.points(axes, series, (points.t, points.p / factor), errors, group)
    for model in subject.models:
        with panel.attempt(model):
            for group, line in groups.items():
                if line:
                    kind, composition = line
                    trace = partial(_curve, kind=kind, T=T, composition=composition, factor=factor)
                    note_gaps(panel, model, group, "T/K", *panel.lines(axes, model, group, trace)[0])
                    note_extrapolation(panel, model, T, composition.repeat(len(T), 0))
                    continue
                for series in group.series:
                    values, points = predicted(panel, model, series)[1].values, series.points
                    at_p = np.isfinite(values.t)
                    at = np.where(at_p, values.t, points.t), np.where(at_p, points.p, values.p) / factor
                    panel.calculated(axes, model, at)
    logarithmic_if_wide(axes, 20)
