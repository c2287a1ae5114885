"""A binary's two liquids against temperature."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

import numpy as np

from phasedb.errors import NotApplicable, PhaseDBError
from phasedb.models.batched import Array
from phasedb.reports.figures.calculator import Calculator
from phasedb.reports.figures.gaps import closed, flashed_again
from phasedb.reports.figures.panel import Panel
from phasedb.reports.figures.remarks import predicted
from phasedb.reports.figures.scales import stretch_both_ends
from phasedb.reports.figures.subject import Subject
from phasedb.solvers.results import Binodal

MARGIN = 5.0  # K
REACH = 60.0  # K; a critical solution point this near to the measurements is drawn too
SPARING = 0.01  # a mole fraction that a linear axis cannot show


def _widened(subject: Subject, low: float, high: float) -> tuple[float, float]:
    """As far as the critical solution points nearby, unless the range was given."""
    near = [np.empty(0)]
    for model in subject.models if len(set(subject.temperatures)) < 2 else ():
        with suppress(PhaseDBError):  # it is noted when the model is drawn
            near.append(model.solubility_curve(max(low - REACH, 1), high + REACH).critical[:, 0])
    critical = np.concatenate(near)
    return np.min([low, *(critical - 1)]), np.max([high, *(critical + 1)])


def _again(model: Calculator, found: Binodal) -> Array:
    return np.array([[x[:, 0], found.t] for x in flashed_again(model, found)])


def draw(panel: Panel, subject: Subject) -> None:
    span = subject.temperature_range(MARGIN)
    if span is None:
        raise NotApplicable("A solubility curve needs a range of temperatures; give -T twice")
    span = _widened(subject, *span)
    axes, fractions = panel.axes("$x_1$", "$T$ / K"), [np.empty(0)]
    for series in subject.series:
        points = series.points
        for liquid in ("x_i", "x_ii"):
            fractions.append(getattr(points, liquid)[:, 0])
            errors = points.uncertainty(liquid)[:, 0], points.uncertainty("t")
            panel.points(axes, series, (fractions[-1], points.t), errors)
    for model in subject.models:
        with panel.attempt(model):
            if model.declared.has_volume and subject.series:  # its liquids depend on each point's pressure
                for series in subject.series:
                    values = predicted(panel, model, series)[1].values
                    panel.calculated(
                        axes, model, (np.append(values.x_i[:, 0], values.x_ii[:, 0]), np.tile(series.points.t, 2))
                    )
                continue
            found = closed(model.solubility_curve(*span))
            if not len(found.t):
                panel.note(f"one liquid at every composition from {span[0]:.5g} to {span[1]:.5g} K", model)
                continue
            curves = np.array([[x[:, 0], found.t] for x in (found.x_i, found.x_ii)])
            panel.lines(axes, model, None, partial(_again, found=found), curves)
            panel.critical(axes, model, None, found.critical[:, [1, 0]].T, "critical solution point")
    known = np.concatenate(
        fractions if subject.series else [np.asarray(line.get_xdata()) for line in axes.lines] + fractions
    )
    minor = np.minimum(known, 1 - known)
    if (minor > 0).any() and np.quantile(minor[minor > 0], 0.3) < SPARING:
        stretch_both_ends(axes, np.concatenate([np.asarray(line.get_xdata()) for line in axes.lines]))
    else:
        axes.set_xlim(0, 1)
