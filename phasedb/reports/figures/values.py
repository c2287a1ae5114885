"""What was measured, point by point: for a dataset that no phase diagram can show."""

import numpy as np
from matplotlib.ticker import MaxNLocator

from phasedb.quantities import BY_FIELD, COMPOSITIONS, SCALARS
from phasedb.reports.figures.panel import AXES_SIZE, Panel
from phasedb.reports.figures.scales import axis_label
from phasedb.reports.figures.subject import PointGroup, Subject

_LIQUIDS = {"x_i": " in liquid I", "x_ii": " in liquid II"}


def draw(panel: Panel, subject: Subject) -> None:
    panel.size = (AXES_SIZE[0], 1.3)
    if len(subject.components) > 1:
        panel.groups = [PointGroup(name, list(subject.series)) for name in subject.components]
    for name in SCALARS + COMPOSITIONS:
        if not any(series.has(name) for series in subject.series):
            continue
        quantity, factor = BY_FIELD[name], BY_FIELD[name].shown_factor
        label = axis_label(quantity.tex + "_i" * bool(quantity.phases), quantity.shown_unit)
        axes = panel.axes("point", label + _LIQUIDS.get(name, ""))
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
