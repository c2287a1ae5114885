"""A binary's P-x-y and T-x-y diagrams, up to their critical points."""

import numpy as np
from matplotlib.axes import Axes

from phasedb.analysis.series import Held
from phasedb.errors import NotApplicable
from phasedb.models.batched import Array
from phasedb.reports.figures.bands import runs
from phasedb.reports.figures.calculator import Calculator
from phasedb.reports.figures.panel import Panel, Projection, projection
from phasedb.reports.figures.remarks import note_extrapolation, note_gaps
from phasedb.reports.figures.scales import axis_label, logarithmic
from phasedb.reports.figures.subject import PointGroup, Subject, binary, conditions, fine_grid, pressure_unit
from phasedb.solvers.results import Envelope, Saturation

DILUTE = 0.15  # points that all lie this near a pure component get an abscissa of their own
WIDE = 30  # isotherms whose pressures differ more get a logarithmic axis
HEADROOM = 2.5  # times the highest measured pressure

Boiling = Envelope | Saturation


def whole_envelope(panel: Panel, model: Calculator, group: PointGroup) -> Envelope:
    """With a note wherever it ends at neither a pure component nor a critical point."""
    found = model.envelope(T=group.value) if group.held == "t" else model.envelope(P=group.value)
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


def draw_boiling(
    panel: Panel, axes: Axes, model: Calculator, group: PointGroup, found: Boiling, project: Projection
) -> None:
    """With the critical points of a whole envelope."""

    def again(shifted: Calculator) -> Array:
        return project(shifted.saturation(group.bubble, group.value, found.x))

    panel.lines(axes, model, group, again, project(found))
    if isinstance(found, Envelope):
        t, p, x1 = found.critical.T
        critical = Envelope(t, p, binary(x1), binary(x1), found.critical)
        panel.critical(axes, model, group, project(critical)[0], "critical point")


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


def draw(held: Held, panel: Panel, subject: Subject) -> None:
    groups, rest = conditions(subject, [held])
    noun, option, sought = ("isotherm", "-T", "p") if held == "t" else ("isobar", "-P", "t")
    if not groups:
        raise NotApplicable(f"There is no {noun} to draw; give {option}")
    if rest:
        panel.note(f"{sum(map(len, rest))} points lie on none of these {noun}s, and are left out")
    panel.groups, zoom = groups, _dilute_range(groups)
    answers: dict[tuple[Calculator, PointGroup], Boiling] = {}

    def calculate(model: Calculator, group: PointGroup) -> None:
        if zoom:
            x = binary(zoom[0] + (zoom[1] - zoom[0]) * fine_grid(61)[:, 0])
            found = answers[model, group] = model.saturation(group.bubble, group.value, x)
            note_gaps(panel, model, group, "x₁", x[:, 0], getattr(found, sought))
            note_extrapolation(panel, model, found.t, x)
        else:
            answers[model, group] = whole_envelope(panel, model, group)

    panel.for_each_model(calculate)
    measured = [np.nanmax(group.measured("p"), initial=0) for group in groups]
    tops = measured if any(measured) else [np.nanmax(found.p, initial=0) for found in answers.values()]
    scale = max(measured) or max([1e3, *tops])
    unit, factor = pressure_unit(scale) if held == "t" else ("K", 1.0)
    vapour = any(series.has("y") for group in groups for series in group.series)
    phases = "x" if zoom and not vapour else "xy"
    axes = panel.axes(", ".join(f"${phase}_1$" for phase in phases), axis_label(sought.upper(), unit))
    project = projection(*((phase, sought) for phase in phases), factor=factor)
    for group in groups:
        panel.measured(axes, group, project, hollow_second=True)
    if vapour:
        panel.key("liquid", marker="o")
        panel.key("vapour", marker="o", markerfacecolor="white")
    for (model, group), answer in answers.items():
        draw_boiling(panel, axes, model, group, answer, project)
    axes.set_xlim(zoom or (0, 1))
    if zoom:
        axes.locator_params(axis="x", nbins=4)
    if held == "t":
        unbounded = any(not model.declared.needs_vapor_pressures for model in subject.models)
        _pressure_axis(axes, np.array([top for top in tops if top]) / factor, unbounded and any(measured))
