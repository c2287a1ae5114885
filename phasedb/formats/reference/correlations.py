"""Vapour-pressure constants: Antoine's in any stated form, and those of the other equations."""

import math
import re
from collections.abc import Callable

import numpy as np

from phasedb.errors import FileError
from phasedb.formats.reference.equations import antoine_form, form_of, ln_pressure_unit
from phasedb.formats.reference.headings import COEFFICIENTS
from phasedb.formats.reference.table import ReferenceRow
from phasedb.models.inputs import PsatCorrelation
from phasedb.models.pure.vapor_pressure import FORMS, NON_VOLATILE, VaporPressure
from phasedb.records import Compound, Correlation

STORED_ANTOINE = "ln(p/Pa) = A - B/(T/K + C)"
_KEYS = {"Tc": "tc_k", "Pc": "pc_pa", "T0": "t0"}
LISTED_TOLERANCE = 1.25  # a factor between the constants and the pressures that a table lists beside them


def _coefficient(row: ReferenceRow, name: str, form: str) -> float:
    key = _KEYS.get(name, name.lower())
    value = row.quantity(key) if name in ("Tc", "Pc") else row.value(key)
    if value is None:
        needed = ", ".join(FORMS[form].coefficients)
        raise row.error(f"{name} is missing: the {form} equation takes {needed}", key)
    if re.search(r"10|\d[eE]", row.column(key).unit):
        raise row.error("the heading scales this constant, which may be meant either way. Give it unscaled", key)
    return value


def _antoine(row: ReferenceRow, text: str) -> tuple[tuple[float, ...], str, str]:
    """The coefficients for K and Pa, the equation as given, and its unit of temperature."""
    form = antoine_form(row, text)
    a, b, c = (_coefficient(row, name, "antoine") for name in "ABC")
    b_sign = form.b_sign or (1 if b < 0 else -1)
    if b * b_sign >= 0 and (a, b, c) != NON_VOLATILE.coefficients:
        problem = f"with B = {b:g}, {form.written(b_sign)} does not rise with the temperature"
        raise row.error(f"{problem}. Correct the sign of B, or that in the equation", "b")
    degree = float(form.temperature.factor)
    coefficients = (
        a * form.ln_base + math.log(form.pressure.factor),
        abs(b) * form.ln_base * degree,
        (form.c_sign * c - float(form.temperature.offset)) * degree,
    )
    return coefficients, f"{form.written(b_sign)}; A = {a!r}, B = {b!r}, C = {c!r}", form.temperature.name


def _other(row: ReferenceRow, form: str, text: str) -> tuple[float, ...]:
    a, *others = (_coefficient(row, name, form) for name in FORMS[form].coefficients)
    shift = ln_pressure_unit(row, text)
    return (a if form.startswith("wagner") else a + shift, *others)


def has_constants(row: ReferenceRow) -> bool:
    return "b" in row and any(row.cell(key) for key in COEFFICIENTS)


def own_keys(form: str | None) -> list[str]:
    """The columns that belong to the equation: Wagner's Tc and Pc are not the component's constants."""
    return [_KEYS.get(name, name.lower()) for name in FORMS[form].coefficients] if form else []


def _limits(row: ReferenceRow, degrees: str) -> tuple[float | None, float | None]:
    """Without a unit of their own they have the equation's."""
    t_min, t_max = (row.quantity(key, unit=row.column(key).unit or degrees) for key in ("t_min", "t_max"))
    if t_min is None and t_max is None and (span := row.span("t_range")):
        t_min, t_max = (row.in_si(T, "t_range", unit=row.column("t_range").unit or degrees) for T in span)
    if t_min is not None and t_max is not None and t_min >= t_max:
        raise row.error(
            "the range ends before it starts. Correct its limits", "t_max" if "t_max" in row else "t_range"
        )
    return t_min, t_max


def read_correlation(
    row: ReferenceRow, equation: str, compound: Compound, priority: int, warn: Callable[[str], None]
) -> Correlation:
    if (form := form_of(equation)) == "antoine":
        coefficients, as_given, degrees = _antoine(row, equation)
    else:
        coefficients, as_given, degrees = _other(row, form, equation), "", "K"
    for key in COEFFICIENTS:
        if key not in own_keys(form) and row.value(key):
            raise row.error(f"the {form} equation has no such constant. Name the right equation", key)
    t_min, t_max = _limits(row, degrees)
    as_given = row.cell("as_given") if "as_given" in row else as_given
    origin = row.error("").file, row.number
    curve = Correlation(
        compound, form, coefficients, t_min, t_max, row.source(), priority, as_given or None, origin
    )
    ends = {key: T for key, T in (("p_min", t_min), ("p_max", t_max)) if T}
    with np.errstate(all="ignore"):
        ln_p = VaporPressure.build(PsatCorrelation(*curve.equation)).ln_p(np.array([*ends.values()]))
    if not (np.all(np.diff(ln_p) > 0) and np.all(ln_p < math.log(1e10)) and np.all(ln_p > -200)):
        problem = "these constants give no possible vapour pressure within their range"
        raise row.error(f"{problem}. Check them, the range and the stated equation", "a")
    for key, p in zip(ends, np.exp(ln_p), strict=True):
        listed = row.quantity(key) if row.column(key).unit else None
        if listed and not 1 / LISTED_TOLERANCE < p / listed < LISTED_TOLERANCE:
            warn(
                f"row {row.number}: the constants give {p:.4g} Pa at {ends[key]:g} K, and {row.column(key).label} "
                f"says {listed:.4g} Pa. Check them and the equation"
            )
    return curve


def require_own_range(curve: Correlation, other: Correlation) -> None:
    """Of two equations for one component, the ranges must tell which holds where."""
    spans = {(each.t_min, each.t_max) for each in (curve, other)}
    if curve.origin and other.origin and (len(spans) == 1 or (None, None) in spans):
        where = f"row {other.origin[1]}" + f" of {other.origin[0]}" * (other.origin[0] != curve.origin[0])
        problem = f"{where} gives another equation for {curve.compound.name} at the same temperatures"
        raise FileError(
            f"{problem}. Give each its own range, under Tmin and Tmax, or keep one", *curve.origin, "A"
        )
