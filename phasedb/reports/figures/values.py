"""What was measured, point by point: for a dataset that no phase diagram can show."""

from __future__ import annotations

import numpy as np
from matplotlib.ticker import MaxNLocator

from phasedb.reports.figures.panel import AXES_SIZE, Panel
from phasedb.reports.figures.subject import Group, Subject

_QUANTITIES = {
    "t": ("$T$ / K", 1.0),
    "p": ("$P$ / kPa", 1e3),
    "he": (r"$h^\mathrm{E}$ / (J mol$^{-1}$)", 1.0),
    "gamma_inf": (r"$\gamma^\infty$", 1.0),
    "x": ("$x_i$", 1.0),
    "y": ("$y_i$", 1.0),
    "x_i": ("$x_i$ in liquid I", 1.0),
    "x_ii": ("$x_i$ in liquid II", 1.0),
}


def draw(panel: Panel, subject: Subject) -> None:
    panel.size = (AXES_SIZE[0], 1.3)
    if len(subject.components) > 1:
        panel.groups = [Group(name, list(subject.series)) for name in subject.components]
    for name, (label, factor) in _QUANTITIES.items():
        if not any(series.has(name) for series in subject.series):
            continue
        axes = panel.axes("point", label)
        axes.set_xlim(0.5, max(map(len, subject.series)) + 0.5)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        for series in subject.series:
            numbers = np.arange(1.0, len(series) + 1)
            values, errors = getattr(series.points, name) / factor, series.points.uncertainty(name) / factor
            if values.ndim == 1:
                panel.points(axes, series, (numbers, values), (None, errors))
                continue
            for i, group in enumerate(panel.groups):
                panel.points(axes, series, (numbers, values[:, i]), (None, errors[:, i]), group)
    panel.share_abscissa()
    for model in subject.models:
        panel.note("not drawn: this figure shows the measurements alone", model)
