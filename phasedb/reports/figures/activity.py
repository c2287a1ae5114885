"""A binary's activity coefficients and g^E/RT, from its models and from measured T, P, x and y."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from phasedb.errors import PhaseDBError
from phasedb.measurements import Measurements
from phasedb.models.batched import Array
from phasedb.reports.figures.calculator import Calculator
from phasedb.reports.figures.panel import Panel
from phasedb.reports.figures.remarks import note_extrapolation, note_gaps, note_split
from phasedb.reports.figures.scales import logarithmic_if_wide
from phasedb.reports.figures.subject import PointGroup, Subject, fine_grid

STEP = 0.01  # K, for the slope of the vapour pressures


class Measured(NamedTuple):
    """ln gamma (n, 2), and what one standard uncertainty of each of x1, y1, P and T changes it by (4, n, 2)."""

    ln_gamma: Array
    shifts: Array


def _measured(reference: Calculator, points: Measurements) -> Measured:
    x, y, T, P = points.x, points.y, points.t, points.p
    factors = reference.corrections(T, P, y)
    ln_gamma = np.log(y * factors.phi * P[:, None] / (x * factors.psat * factors.phi_sat * factors.poynting))
    slope = np.log(reference.corrections(T + STEP, P, y).psat / factors.psat) / STEP
    u, opposite = points.uncertainty, np.array([1, -1])
    shifts = [
        -opposite * u("x")[:, :1] / x,
        opposite * u("y")[:, :1] / y,
        np.outer(u("p") / P, [1, 1]),
        -slope * u("t")[:, None],
    ]
    return Measured(np.where(np.isfinite(ln_gamma), ln_gamma, np.nan), np.array(shifts))


def _combined(shifts: Array) -> Array:
    """Of those uncertainties that are stated."""
    return np.where(np.isnan(shifts).all(0), np.nan, np.sqrt(np.nansum(shifts**2, axis=0)))


def _reference(panel: Panel, subject: Subject) -> Calculator | None:
    """The first model that has vapour pressures turns measurements into activity coefficients."""
    refusal = "that needs an activity model"
    for model in filter(None, [*subject.models, subject.reference]):
        try:
            model.corrections(np.array([300.0]), np.array([1e5]), np.full((1, 2), 0.5))
        except PhaseDBError as error:
            refusal = str(error)
            continue
        vapour = model.mixture.model.partition("+")[2] or "ideal"
        whose = f" of {model.label}" * (len(subject.models) > 1 and model in subject.models)
        panel.remark(f"points from T, P, x and y, with the {vapour} vapour{whose}")
        panel.notes += model.mixture.warnings
        return model
    panel.note(f"The measurements are left out: {refusal}")
    return None


def _liquid(model: Calculator, group: PointGroup, x: Array) -> tuple[Array, Array | None]:
    """T and P of the boiling liquids. At a given T, only an equation of state needs P."""
    if group.held == "t" and not model.declared.has_volume:
        return np.full(len(x), group.value), None
    found = model.saturation(group.bubble, group.value, x)
    return found.t, found.p


def _draw(panel: Panel, subject: Subject, label: str, of: Callable[[Array, Array], Array], linear: bool) -> Axes:
    """`of(x, ln_gamma)` gives the columns to draw. Unless it is `linear` in ln gamma, it is the exponential."""
    axes, x = panel.axes("$x_1$", label), fine_grid()
    groups = panel.use_conditions(["t", "p"])
    if subject.series and (reference := _reference(panel, subject)):
        for group, series in [(each, series) for each in groups for series in each.series]:
            points, measured = series.points, _measured(reference, series.points)
            note_extrapolation(panel, reference, points.t, points.x)
            values = of(points.x, measured.ln_gamma)
            errors = _combined(of(points.x, measured.shifts) if linear else values * measured.shifts)
            for i in range(values.shape[1]):
                bars = points.uncertainty("x")[:, 0], errors[:, i]
                panel.points(axes, series, (points.x[:, 0], values[:, i]), bars, group, hollow=i == 1)

    def trace(model: Calculator, group: PointGroup) -> Array:
        T, P = _liquid(model, group, x)
        return np.array([[x[:, 0], column] for column in of(x, np.log(model.gamma(T, x, P).gamma)).T])

    def calculate(model: Calculator, group: PointGroup) -> None:
        if not group.held:
            panel.note("no curve for points that lie on no isotherm or isobar; give -T or -P", model)
            return
        curves = panel.lines(axes, model, group, partial(trace, group=group))
        note_gaps(panel, model, group, "x₁", *curves[0])
        T, P = _liquid(model, group, x)
        note_split(panel, model, group, T, x, P)
        if group.held == "p":
            note_extrapolation(panel, model, T, x)

    panel.for_each_model(calculate)
    axes.set_xlim(0, 1)
    return axes


def _name_components(panel: Panel, axes: Axes, prefix: str) -> None:
    """Each coefficient departs from 1 at the side where its component is dilute."""
    if "points" in panel.drawn:
        panel.key(f"{prefix}γ₁", marker="o")
        panel.key(f"{prefix}γ₂", marker="o", markerfacecolor="white")
        return
    curves = [line.get_xydata() for line in axes.lines]
    for i, index in enumerate((25, -26)):
        if ends := [xy[index] for xy in map(np.asarray, curves[i::2]) if np.isfinite(xy[index]).all()]:
            outermost = max(ends, key=lambda end: abs(end[1] if prefix else np.log(end[1])))
            above = 1 if outermost[1] >= (0 if prefix else 1) else -1
            axes.annotate(
                f"{prefix}$\\gamma_{i + 1}$",
                tuple(outermost),
                (-5 if i else 5, 4 * above),
                textcoords="offset points",
                ha="right" if i else "left",
                va="bottom" if above > 0 else "top",
                parse_math=True,
            )


def draw_gamma(panel: Panel, subject: Subject) -> None:
    axes = _draw(panel, subject, r"$\gamma_1$, $\gamma_2$", lambda x, ln_gamma: np.exp(ln_gamma), linear=False)
    logarithmic_if_wide(axes, 20)
    _name_components(panel, axes, "")


def draw_ln_gamma(panel: Panel, subject: Subject) -> None:
    axes = _draw(panel, subject, r"ln $\gamma_1$, ln $\gamma_2$", lambda x, ln_gamma: ln_gamma, linear=True)
    _name_components(panel, axes, "ln ")


def draw_ge(panel: Panel, subject: Subject) -> None:
    def excess(x: Array, ln_gamma: Array) -> Array:
        return (x * ln_gamma).sum(-1, keepdims=True)

    _draw(panel, subject, r"$g^\mathrm{E}/RT$", excess, linear=True)
