"""What a figure has to say about a model: where it has no answer, and where its answer is in doubt."""

from collections import Counter
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes

from phasedb.analysis.prediction import Methods, Predicted
from phasedb.analysis.series import is_constant
from phasedb.models.batched import Array, Mask
from phasedb.reports.figures.bands import runs
from phasedb.reports.figures.calculator import Calculator
from phasedb.reports.figures.panel import Panel, Projection
from phasedb.reports.figures.series import Series
from phasedb.reports.figures.subject import PointGroup, condition_label
from phasedb.solvers.results import STATUS_NAMES, Status


def stretches(values: Array, where: Mask) -> str:
    """Such as "0.1 to 0.35, 0.9"."""
    ends = (sorted(values[run[[0, -1]]]) for run in runs(where)[:3])
    return ", ".join(" to ".join(dict.fromkeys(f"{end:.{5 if end > 1 else 3}g}" for end in pair)) for pair in ends)


def note_gaps(
    panel: Panel, model: Calculator, group: PointGroup | None, name: str, along: Array, got: Array
) -> None:
    """`got` is a curve's ordinate. A curve that is missing altogether has its note already."""
    failed = ~np.isfinite(got)
    if failed.any() and not failed.all():
        panel.note(f"no solution at {name} = {stretches(along, failed)}", model, group)


def note_extrapolation(panel: Panel, model: Calculator, T: Array, x: Array) -> None:
    """For liquids at these temperatures. An equation of state has no vapour pressures to extrapolate."""
    known = np.isfinite(T) & np.isfinite(x).all(1)
    if not model.declared.needs_vapor_pressures or not known.any():
        return
    order = np.argsort(T[known])
    T, x = T[known][order], x[known][order]
    outside = model.saturation("bubble_p", T, x, stability=False).extrapolated
    if outside.any():
        outside = np.isin(T, T[outside])
        panel.note(f"a vapour pressure is extrapolated at {stretches(T, outside)} K", model)


def predicted(panel: Panel, model: Calculator, series: Series) -> tuple[Methods, Predicted]:
    """What the model gives for each point, with a note of those that it fails at."""
    methods, found = model.predict(series, panel.subject.tie_lines)
    tried = (methods != 0) & ~series.excluded
    where = f" of {series.name}" * (len(panel.subject.series) > 1)
    for code, count in sorted(Counter(found.code[tried & (found.code != Status.OK)].tolist()).items()):
        panel.note(f"{STATUS_NAMES[code].replace('_', ' ')} at {count} of {tried.sum()} points{where}", model)
    if count := int((found.extrapolated & tried).sum()):
        panel.note(f"a vapour pressure is extrapolated at {count} of {tried.sum()} points{where}", model)
    return methods, found


def draw_at_points(
    panel: Panel, axes: Axes, model: Calculator, group: PointGroup, project: Projection, *given: str
) -> None:
    """For points that lie on no line. The fields that are `given` keep their measured values."""
    for series in group.series:
        values = predicted(panel, model, series)[1].values
        values = replace(values, **{name: getattr(series.points, name) for name in given})
        panel.calculated(axes, model, np.hstack(list(project(values))))


def note_split(
    panel: Panel, model: Calculator, group: PointGroup, T: Array, x: Array, P: Array | float | None
) -> None:
    """For a curve of one liquid's properties."""
    split = model.lle(T, x, P).phases > 1
    if split.any():
        panel.note(
            f"drawn as one liquid, but it splits at x₁ = {stretches(x[:, 0].round(2), split)}", model, group
        )


def liquid_pressure(panel: Panel, model: Calculator, group: PointGroup) -> float | None:
    """The one at which an equation of state is drawn for these liquids: -P, or else the measured one."""
    measured = np.sort(group.measured("p"))
    measured = measured[np.isfinite(measured)]
    if not model.declared.has_volume or not (len(measured) or panel.subject.pressures):
        return None
    P = float(next(iter(panel.subject.pressures), 0) or measured[len(measured) // 2])
    if len(panel.subject.pressures) > 1 or not is_constant("p", np.append(measured, P)):
        panel.note(f"drawn at {condition_label('p', P)} only", model, group)
    return P
