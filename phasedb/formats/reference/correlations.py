"""Vapour-pressure constants: Antoine's in any stated form, and those of the other equations."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from phasedb import units
from phasedb.formats.reference.headings import COEFFICIENTS, squashed
from phasedb.formats.reference.quantities import quantity
from phasedb.formats.reference.table import ReferenceRow
from phasedb.models.batched import Array
from phasedb.models.inputs import PsatCorrelation
from phasedb.models.pure.vapor_pressure import FORMS, VaporPressure
from phasedb.physics import ATMOSPHERE
from phasedb.records import Compound, Correlation
from phasedb.units import Unit

_T = TypeVar("_T")

STORED_ANTOINE = "ln(p/Pa) = A - B/(T/K + C)"
_HOW = (
    "State the equation with its logarithm and units, in a column 'equation' or in a line such as "
    "'# equation: log10(p/mmHg) = A - B/(T/C + C)' or '# equation: ln(p/kPa) = A + B/(T/K + C)'"
)
_LN_BASES = dict.fromkeys(("ln", "loge", "e", "natural"), 1.0) | dict.fromkeys(("log10", "lg", "10"), math.log(10))
_EQUATION = re.compile(
    r"(?P<log>ln|lg|log_?(?:10|e)?)\(?p(?:_?(?:sat|vap|s|v|0|°|\*)(?![a-z]))?(?P<p>[^=]*)="
    r"a(?P<b>[+-])\(?b/\((?:t(?P<t>.*?)(?P<c>[+-])c|c\+t(?P<t_last>.*?))\)+(?:[,;(].*)?",
    re.IGNORECASE,
)
_KEYS = {"Tc": "tc_k", "Pc": "pc_pa", "T0": "t0"}
_NAMED_FORMS = {squashed(name): name for name in FORMS if name != "antoine"}


class _Antoine(NamedTuple):
    ln_base: float
    pressure: Unit
    temperature: Unit
    b_sign: int | None  # None where no equation states it: only one sign makes the pressure rise
    c_sign: int

    def written(self, b_sign: int) -> str:
        log, (b, c) = "ln" if self.ln_base == 1 else "log10", ("+-"[s < 0] for s in (b_sign, self.c_sign))
        return f"{log}(p/{self.pressure.name}) = A {b} B/(T/{self.temperature.name} {c} C)"


def _equation(text: str) -> re.Match[str] | None:
    text = re.sub(r"(?i)\s+(?:with|where|for)\s", ";", text[:200].replace("º", "°"))
    plain = unicodedata.normalize("NFKC", text).translate(str.maketrans("−–[]", "--()", " ^"))
    if power := re.fullmatch(r"(?i)(p[^=]*)=(10|exp|e)(?:\*\*)?(\(a.*)", plain):  # p = 10^(A - B/(T + C))
        plain = f"{'lg' if power[2] == '10' else 'ln'}{power[1]}={power[3][1:]}"
    return _EQUATION.fullmatch(plain)


def _stated_equation(row: ReferenceRow) -> str:
    """In its column or line, or else within a title or comment."""
    if text := row.text("equation"):
        return text
    found = (re.search(r"(?i)\b(?:ln|lg|log|p[^=,:]{0,12}= ?(?:10|e)).*", remark) for remark in row.remarks())
    return next((match[0] for match in found if match and _equation(match[0])), "")


def _unit_in_words(texts: Sequence[str], name: str, lookup: Callable[[str], Unit | None]) -> str:
    """From "P in bar" or "T = temperature (K)" in the first text that has such words."""
    pattern = rf"(?i)\b(?:{name[0]}|{name})(?: is)?(?: in | ?[(\[/] ?)((?:mm |deg\.? |degrees )?[^\s,;)\]]+)"
    found = (unit for text in texts for unit in re.findall(pattern, text))
    return next(filter(lookup, found), "")


def _antoine_form(row: ReferenceRow) -> _Antoine:
    text = _stated_equation(row)
    match = _equation(text)
    words = [word for word in re.split(r"(?<!mm)[\s,;_/-]+", text) if squashed(word) not in ("", "antoine")]
    is_list = all(squashed(w) in _LN_BASES or units.pressure_unit(w) or units.temperature_unit(w) for w in words)
    if not match and not is_list and squashed(text) not in _LN_BASES:
        problem = f"{text!r} is neither Antoine's equation nor one of {', '.join(_NAMED_FORMS.values())}"
        raise row.error(f"{problem}. {_HOW}", "equation")
    parts = match.groupdict("") if match else {"log": text if squashed(text) in _LN_BASES else ""}
    listed, prose = re.split(r"[,;]", row.text("unit")), [text, *row.remarks()]
    listed += [] if match else words
    elsewhere = {
        "log": listed,
        "p_unit": [*listed, _unit_in_words(prose, "pressure", units.pressure_unit)],
        "t_unit": [*listed, _unit_in_words(prose, "temperature", units.temperature_unit)],
    }

    def one(what: str, key: str, in_equation: str, lookup: Callable[[str], _T | None]) -> _T:
        """Stated in the equation, in a column of its own, or alike in both."""
        texts = re.sub(r"^[(/,]*(?:in(?!Hg))?|\)*$", "", in_equation), row.text(key)
        values = {lookup(text) for text in texts if squashed(text) not in ("", "log", "antoine")}
        values = values or {lookup(text) for text in elsewhere[key] if lookup(text)}
        problem = "is stated in two ways" if len(values) > 1 else "is not known" if values else "is not stated"
        if len(values) == 1 and (value := values.pop()) is not None:
            return value
        column = key if key in row else "a"
        raise row.error(f"the {what} of the Antoine constants {problem}. {_HOW}", column)

    return _Antoine(
        one("logarithm (ln or log10)", "log", parts["log"], lambda text: _LN_BASES.get(squashed(text))),
        one("unit of pressure", "p_unit", parts.get("p", ""), units.pressure_unit),
        one("unit of temperature", "t_unit", parts.get("t") or parts.get("t_last", ""), units.temperature_unit),
        int(parts["b"] + "1") if match else None,
        -1 if parts.get("c") == "-" else 1,
    )


def _coefficient(row: ReferenceRow, name: str, form: str) -> float:
    key = _KEYS.get(name, name.lower())
    value = quantity(row, key) if name in ("Tc", "Pc") else row.value(key)
    if value is None:
        needed = ", ".join(FORMS[form].coefficients)
        raise row.error(f"{name} is missing: the {form} equation takes {needed}", key)
    return value


def _antoine(row: ReferenceRow) -> tuple[tuple[float, ...], str, str]:
    """The coefficients for K and Pa, the equation as given, and its unit of temperature."""
    form = _antoine_form(row)
    a, b, c = (_coefficient(row, name, "antoine") for name in "ABC")
    b_sign = form.b_sign or (1 if b < 0 else -1)
    if b * b_sign >= 0:
        problem = f"with B = {b:g}, {form.written(b_sign)} does not rise with the temperature"
        raise row.error(f"{problem}. Correct the sign of B, or that in the equation", "b")
    degree = float(form.temperature.factor)
    coefficients = (
        a * form.ln_base + math.log(form.pressure.factor),
        abs(b) * form.ln_base * degree,
        (form.c_sign * c - float(form.temperature.offset)) * degree,
    )
    return coefficients, f"{form.written(b_sign)}; A = {a!r}, B = {b!r}, C = {c!r}", form.temperature.name


def _other(row: ReferenceRow, form: str) -> tuple[float, ...]:
    a, *others = (_coefficient(row, name, form) for name in FORMS[form].coefficients)
    temperature, pressure = row.text("t_unit") or "K", row.text("p_unit") or "Pa"
    if units.temperature_unit(temperature) != units.temperature_unit("K"):
        raise row.error(f"the {form} equation takes T in K, not in {temperature}", "t_unit")
    if not (unit := units.pressure_unit(pressure)):
        raise row.error(f"{pressure!r} is no unit of pressure. Give Pa, kPa or bar", "p_unit")
    return (a if form.startswith("wagner") else a + math.log(unit.factor), *others)


def form_of(row: ReferenceRow) -> str | None:
    """None for a row without vapour-pressure constants."""
    if not any(row.cell(key) for key in COEFFICIENTS) or "b" not in row:
        return None
    return _NAMED_FORMS.get(squashed(row.text("equation")), "antoine")


def own_keys(form: str | None) -> list[str]:
    """The columns that belong to the equation: Wagner's Tc and Pc are not the component's constants."""
    return [_KEYS.get(name, name.lower()) for name in FORMS[form].coefficients] if form else []


def read_correlation(row: ReferenceRow, form: str, compound: Compound, priority: int) -> Correlation:
    if form == "antoine":
        coefficients, as_given, degrees = _antoine(row)
    else:
        coefficients, as_given, degrees = _other(row, form), "", "K"
    for key in COEFFICIENTS:
        if key not in own_keys(form) and row.value(key):
            raise row.error(f"the {form} equation has no such constant. Name the right equation", key)
    t_min, t_max = (quantity(row, key, unit=row.column(key).unit or degrees) for key in ("t_min", "t_max"))
    if t_min is not None and t_max is not None and t_min >= t_max:
        raise row.error("the range ends before it starts. Correct its limits", "t_max")
    as_given = row.cell("as_given") if "as_given" in row else as_given
    origin = row.error("").file, row.number
    curve = Correlation(
        compound, form, coefficients, t_min, t_max, row.source(), priority, as_given or None, origin
    )
    ln_p = _at_limits(curve)
    if not (np.all(np.diff(ln_p) > 0) and np.all(ln_p < math.log(1e10)) and np.all(ln_p > -200)):
        problem = "these constants give no possible vapour pressure within their range"
        raise row.error(f"{problem}. Check them, the range and the stated equation", "a")
    return curve


def _at_limits(curve: Correlation) -> Array:
    """ln(p/Pa) at those ends of its range that are given."""
    correlation = PsatCorrelation(curve.form, curve.coefficients, curve.t_min, curve.t_max)
    with np.errstate(all="ignore"):
        return VaporPressure.build(correlation).ln_p(np.array([T for T in (curve.t_min, curve.t_max) if T]))


def distance_from_ambient(curve: Correlation) -> tuple[float, float]:
    """Orders a component's ranges: by how far they end from 1 atm, then by their width in ln p."""
    low, high = _at_limits(curve) - math.log(ATMOSPHERE)
    return max(low, -high, 0.0), low - high
