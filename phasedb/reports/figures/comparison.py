"""Calculated beside measured values, point by point: residuals and parity plots."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from phasedb.analysis.deviations import QUANTITIES, compare
from phasedb.errors import NotApplicable
from phasedb.models.batched import Array
from phasedb.reports.figures import style
from phasedb.reports.figures.calculator import Calculator
from phasedb.reports.figures.panel import AXES_SIZE, Panel
from phasedb.reports.figures.remarks import predicted
from phasedb.reports.figures.scales import logarithmic_if_wide
from phasedb.reports.figures.series import Series
from phasedb.reports.figures.subject import Subject, pressure_unit

_FIELDS = {quantity.name: quantity.fields for quantity in QUANTITIES}
_SYMBOLS = {  # with the unit
    "p_pa": ("P", "kPa"),
    "t_k": ("T", "K"),
    "y": ("y", ""),
    "x": ("x", ""),
    "x_lle": ("x", ""),
    "he_j_mol": (r"h^\mathrm{E}", "(J mol$^{-1}$)"),
    "gamma_inf": (r"\gamma^\infty", ""),
}
_RELATIVE = ("p_pa", "gamma_inf")


class _Compared(NamedTuple):
    """One column of one quantity, with a value for each point of the series."""

    model: Calculator
    series: Series
    measured: Array
    calculated: Array
    uncertainty: Array
    second_liquid: bool


def _columns(panel: Panel, model: Calculator, series: Series) -> Iterator[tuple[str, _Compared]]:
    for comparison in compare(series.points, *predicted(panel, model, series)):
        part = series.take(comparison.index)
        stated = np.column_stack([part.points.uncertainty(name) for name in _FIELDS[comparison.quantity]])
        for k, (liquid, component) in enumerate(comparison.columns):
            values = comparison.measured[:, k], comparison.calculated[:, k]
            # A binary's second fraction only mirrors the first.
            if np.isfinite(np.add(*values)).any() and not (len(series.components) == 2 and component == 2):
                yield comparison.quantity, _Compared(model, part, *values, stated[:, k], liquid == 2)


def _compared(panel: Panel, subject: Subject) -> dict[str, list[_Compared]]:
    found = defaultdict(list)
    for model in subject.models:
        with panel.attempt(model):
            for series in subject.series:
                for quantity, column in _columns(panel, model, series):
                    found[quantity].append(column)
    if not found:
        raise NotApplicable("; ".join(["No point has a calculated value to compare with", *panel.notes]))
    return {name: found[name] for name in _FIELDS if name in found}


def _look(panel: Panel, column: _Compared) -> dict[str, Any]:
    """Colour and marker tell the models apart; with a single model, the datasets."""
    models, names = panel.subject.models, [series.name for series in panel.subject.series]
    model, name = models.index(column.model), names.index(column.series.name)
    named = len(names) * len(models) <= len(style.MARKERS)
    index = model * len(names) + name if named else model
    colour = style.colour(name, len(names)) if named and len(models) == 1 else panel.model_colour(column.model)
    look = {"marker": style.MARKERS[index % len(style.MARKERS)], "color": colour, "linestyle": "none"}
    panel.key(f"{column.model.label}, {column.series.name if named else f'{len(names)} datasets'}", **look)
    panel.drawn.add(column.model.label)
    return look


def _name_liquids(panel: Panel, compared: dict[str, list[_Compared]]) -> None:
    if "x_lle" in compared:
        panel.key("liquid I", marker="o")
        panel.key("liquid II", marker="o", markerfacecolor="white")


def _symbol(quantity: str, subject: Subject, origin: str) -> str:
    symbol = _SYMBOLS[quantity][0]
    component = "" if symbol not in ("x", "y") else "1," if len(subject.components) == 2 else "i,"
    return rf"{symbol}_{{{component}\mathrm{{{origin}}}}}"


def _abscissa(subject: Subject, series: Series) -> tuple[str, Array]:
    points, kinds = series.points, {each.kind for each in subject.series}
    if kinds <= {"vle", "he"} and all(each.has("x") for each in subject.series):
        return "$x_1$", np.where(np.isnan(points.x[:, 0]), points.y[:, 0], points.x[:, 0])
    if kinds == {"vle"}:
        return "$x_1$ (or $y_1$, at a dew point)", np.where(
            np.isnan(points.x[:, 0]), points.y[:, 0], points.x[:, 0]
        )
    if kinds == {"lle"} and len(subject.components) > 2:
        return rf"$x_{{{len(subject.components)}}}$ in liquid I", points.x_i[:, -1]
    return "$T$ / K", points.t


def draw_residuals(panel: Panel, subject: Subject) -> None:
    compared = _compared(panel, subject)
    panel.size = (AXES_SIZE[0], max(AXES_SIZE[1] / len(compared) - 0.05, 1.4))
    for quantity, columns in compared.items():
        symbol, unit = _SYMBOLS[quantity]
        symbol += "" if symbol not in ("x", "y") else "_1" if len(subject.components) == 2 else "_i"
        label = (
            f"100 $\\Delta {symbol}/{symbol}$"
            if quantity in _RELATIVE
            else f"$\\Delta {symbol}$" + f" / {unit}" * bool(unit)
        )
        axes = panel.axes(_abscissa(subject, columns[0].series)[0], label)
        axes.axhline(0, color=style.GREY, linewidth=0.7)
        for column in columns:
            scale = 100 / column.measured if quantity in _RELATIVE else 1
            at = _abscissa(subject, column.series)[1], (column.calculated - column.measured) * scale
            errors = None, column.uncertainty * scale
            panel.points(axes, column.series, at, errors, hollow=column.second_liquid, look=_look(panel, column))
        reach = 1.15 * np.abs(axes.dataLim.intervaly).max() or 1
        axes.set_ylim(-reach, reach)
    panel.share_abscissa()
    panel.grid[-1][0].autoscale(axis="x")
    _name_liquids(panel, compared)
    panel.remark("Δ = calculated − measured")


def draw_parity(panel: Panel, subject: Subject) -> None:
    compared = _compared(panel, subject)
    for quantity, columns in compared.items():
        unit, factor = _SYMBOLS[quantity][1], 1.0
        if quantity == "p_pa":
            unit, factor = pressure_unit(max(np.nanmax(column.measured) for column in columns))
        labels = (
            f"${_symbol(quantity, subject, origin)}$" + f" / {unit}" * bool(unit) for origin in ("exp", "calc")
        )
        axes = panel.square_axes(*labels)
        for column in columns:
            at, errors = (
                (column.measured / factor, column.calculated / factor),
                (column.uncertainty / factor, None),
            )
            panel.points(axes, column.series, at, errors, hollow=column.second_liquid, look=_look(panel, column))
        corners = axes.dataLim.get_points()
        axes.update_datalim([[corners.min()] * 2, [corners.max()] * 2])
        if quantity in _RELATIVE:
            logarithmic_if_wide(axes, 100, "xy")
        axes.autoscale()
    _name_liquids(panel, compared)
