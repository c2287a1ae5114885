"""A binary's P-x-y and T-x-y diagrams, up to their critical points."""

from __future__ import annotations

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from phasedb.analysis.series import Held
from phasedb.errors import NotApplicable
from phasedb.models.batched import Array
from phasedb.reports.figures.bands import runs
from phasedb.reports.figures.calculator import Calculator
from phasedb.reports.figures.panel import Panel
from phasedb.reports.figures.remarks import note_extrapolation, note_gaps
from phasedb.reports.figures.scales import logarithmic
from phasedb.reports.figures.subject import PointGroup, Subject, binary, conditions, fine_grid, pressure_unit
from phasedb.solvers.results import Envelope, Saturation

DILUTE = 0.15  # points that all lie this near a pure component get an abscissa of their own
WIDE = 30  # isotherms whose pressures differ more get a logarithmic axis
HEADROOM = 2.5  # times the highest measured pressure


def whole_envelope(panel: Panel, model: Calculator, group: PointGroup) -> Envelope:
    """With a note wherever it ends at neither a pure component nor a critical point."""
    found = model.envelope(**group.condition)
    x1, y1 = found.x[:, 0], found.y[:, 0]
    ends = [end for run in runs(np.isfinite(x1)) for end in run[[0, -1]]]
    if broken := [f"{x1[end]:.3g}" for end in ends if abs(x1[end] - y1[end]) > 1e-9]:
        panel.note(f"the curve breaks off at x₁ = {', '.join(broken[:4])}: no solution beyond", model, group)
    note_extrapolation(panel, model, found.t, found.x)
    return found


def _dilute_range(groups: list[PointGroup]) -> tuple[float, float] | None:
    fractions = [getattr(s.points, name)[:, 0] for group in groups for s in group.series for name in "xy"]
    known = np.concatenate([np.empty(0), *fractions])
    known = known[np.isfinite(known)]
    if len(known) and 0 < known.max() < DILUTE:
        return 0, 1.1 * known.max()
    return (1 - 1.1 * (1 - known.min()), 1) if len(known) and 0 < 1 - known.min() < DILUTE else None


def _curves(found: Envelope | Saturation, sought: str, factor: float, phases: str) -> Array:
    return np.array([[getattr(found, phase)[:, 0], getattr(found, sought) / factor] for phase in phases])


def _pressure_axis(axes: Axes, tops: Array, capped: bool) -> None:
    """`tops` are the isotherms' highest pressures. An equation of state's curve may rise without end."""
    lowest = min(
        (np.min(line.get_ydata(), initial=np.inf) for line in axes.lines if line.get_label() == "_measured"),
        default=np.inf,
    )
    if len(tops) and tops.max() > WIDE * tops.min() and lowest > 0:
        logarithmic(axes)
        axes.set_ylim(max(axes.dataLim.minposy, min(lowest, tops.min() / 10)) / 1.3, 1.3 * axes.dataLim.ymax)
    low, high = axes.get_ylim()
    axes.set_ylim(max(low, 0), min(high, HEADROOM * tops.max()) if capped else high)


def _draw(panel: Panel, subject: Subject, held: Held) -> None:
    groups, rest = conditions(subject, [held])
    noun, option, sought = ("isotherm", "-T", "p") if held == "t" else ("isobar", "-P", "t")
    if not groups:
        raise NotApplicable(f"There is no {noun} to draw; give {option}")
    if rest:
        panel.note(f"{sum(map(len, rest))} points lie on none of these {noun}s, and are left out")
    panel.groups, zoom = groups, _dilute_range(groups)
    answers: dict[tuple[Calculator, PointGroup], Envelope | Saturation] = {}
    for model in subject.models:
        with panel.attempt(model):
            for group in groups:
                if zoom:
                    x = binary(zoom[0] + (zoom[1] - zoom[0]) * fine_grid(61)[:, 0])
                    found = answers[model, group] = model.saturation(group.bubble, group.value, x)
                    note_gaps(panel, model, group, "x₁", x[:, 0], getattr(found, sought))
                    note_extrapolation(panel, model, found.t, x)
                else:
                    answers[model, group] = whole_envelope(panel, model, group)

    highest = np.nanmax(np.concatenate([[0], *(group.measured("p") for group in groups)]))
    scale = highest or np.nanmax(np.concatenate([[1e3], *(found.p for found in answers.values())]))
    unit, factor = pressure_unit(scale) if held == "t" else ("K", 1.0)
    vapour = any(series.has("y") for group in groups for series in group.series)
    phases = "x" if zoom and not vapour else "xy"
    axes = panel.axes(", ".join(f"${phase}_1$" for phase in phases), f"${sought.upper()}$ / {unit}")
    for group in groups:
        for series in group.series:
            points = series.points
            for phase in "xy":
                at = getattr(points, phase)[:, 0], getattr(points, sought) / factor
                errors = points.uncertainty(phase)[:, 0], points.uncertainty(sought) / factor
                panel.points(axes, series, at, errors, group, hollow=phase == "y")
    if vapour:
        panel.key("liquid", marker="o")
        panel.key("vapour", marker="o", markerfacecolor="white")

    def again(model: Calculator, group: PointGroup, x: Array) -> Array:
        return _curves(model.saturation(group.bubble, group.value, x), sought, factor, phases)

    for (model, group), answer in answers.items():
        panel.lines(
            axes, model, group, partial(again, group=group, x=answer.x), _curves(answer, sought, factor, phases)
        )
        if isinstance(answer, Envelope):
            t, p, x1 = answer.critical.T
            panel.critical(axes, model, group, np.array([x1, p / factor if held == "t" else t]), "critical point")
    axes.set_xlim(zoom or (0, 1))
    if zoom:
        axes.locator_params(axis="x", nbins=4)
    if held == "t":
        tops = [np.nanmax(np.append(group.measured("p"), 0)) for group in groups]
        tops += [np.nanmax(np.append(answer.p, 0)) for answer in answers.values()] * (not highest)
        unbounded = any(not model.declared.needs_vapor_pressures for model in subject.models)
        _pressure_axis(axes, np.array([top for top in tops if top]) / factor, unbounded and highest > 0)


def draw_pxy(panel: Panel, subject: Subject) -> None:
    _draw(panel, subject, "t")


def draw_txy(panel: Panel, subject: Subject) -> None:
    _draw(panel, subject, "p")
