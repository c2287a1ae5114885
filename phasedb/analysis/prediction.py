"""What a model says about measured points: which calculation answers each point, and its result."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum
from typing import Literal, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from phasedb.measurements import Kind, Measurements
from phasedb.models.batched import Array, Mask
from phasedb.models.inputs import Inputs
from phasedb.models.registry import Liquid, Model, System
from phasedb.solvers import dispatch
from phasedb.solvers.results import Result, Split, Status

TieLines = Literal["midpoint", "fixed-solute"]
Methods: TypeAlias = NDArray[np.int8]

ISOBAR_SPREAD = 5e-3  # relative; a barometer drifts during a run
ISOTHERM_SPREAD = 0.05  # K


class Method(IntEnum):
    NONE = 0  # too little was measured to calculate anything
    BUBBLE_P = 1
    BUBBLE_T = 2
    DEW_P = 3
    DEW_T = 4
    MIDPOINT = 5
    FIXED_SOLUTE = 6
    SOLUBILITY = 7  # a binary point with one of its two liquids
    ENTHALPY = 8
    DILUTION = 9
    AZEOTROPE_P = 10
    AZEOTROPE_T = 11
    VAPOR_PRESSURE = 12
    GAS_P = 13  # the partial pressure of the most volatile component at the bubble point


@dataclass(frozen=True, eq=False)
class Predicted:
    """`values` holds what was calculated for each point, and NaN for the rest."""

    code: NDArray[np.int8]
    extrapolated: Mask
    values: Measurements


def needs_vapor(kind: Kind) -> bool:
    return kind in ("vle", "psat", "azeotrope")


def build(model: Model, inputs: Inputs, kind: Kind) -> System | Liquid:
    """As much of a model as data of this kind need."""
    if kind == "psat" and model.takes_vapor_model:
        model = Model(model.base)  # a vapour model has no effect on a pure liquid's pressure
    return model.build(inputs) if needs_vapor(kind) else model.build_liquid(inputs)


def is_isobaric(points: Measurements) -> bool:
    t, p = points.t[~np.isnan(points.t)], points.p[~np.isnan(points.p)]
    if not len(p) or p.max() - p.min() > ISOBAR_SPREAD * p.min():
        return False
    return not len(t) or t.max() - t.min() > ISOTHERM_SPREAD


def _whole(composition: Array) -> Mask:
    return ~np.isnan(composition.sum(1))


def choose_methods(
    kind: Kind, points: Measurements, tie_lines: TieLines = "midpoint", at_partial_pressure: bool = False
) -> Methods:
    """The calculation for each point of one dataset."""
    has_t = ~np.isnan(points.t)
    methods = np.zeros(len(points), dtype=np.int8)
    if kind == "psat":
        methods[has_t] = Method.VAPOR_PRESSURE
    elif kind == "lle":
        first, second = _whole(points.x_i), _whole(points.x_ii)
        if points.n_components == 2:
            methods[has_t & (first | second)] = Method.SOLUBILITY
        fixed = tie_lines == "fixed-solute" and points.n_components > 2
        methods[has_t & first & second] = Method.FIXED_SOLUTE if fixed else Method.MIDPOINT
    elif kind in ("he", "gamma_inf"):
        methods[has_t & _whole(points.x)] = Method.ENTHALPY if kind == "he" else Method.DILUTION
    elif at_partial_pressure:
        methods[has_t & _whole(points.x)] = Method.GAS_P
    else:
        at_p = ~np.isnan(points.p) & (~has_t | is_isobaric(points))
        liquid = _whole(points.x)
        if kind == "azeotrope":
            choices = [(liquid, Method.AZEOTROPE_P, Method.AZEOTROPE_T)]
        else:
            choices = [(_whole(points.y), Method.DEW_P, Method.DEW_T), (liquid, Method.BUBBLE_P, Method.BUBBLE_T)]
        for given, for_pressure, for_temperature in choices:
            methods[given & has_t] = for_pressure
            methods[given & at_p] = for_temperature
    return methods


def nearer_first(first: Array, second: Array, like_first: Array, like_second: Array) -> tuple[Array, Array]:
    """Two liquids, each in the place of the one that it is nearer to."""

    def distance(a: Array, b: Array) -> Array:
        return np.nansum((a - like_first) ** 2, axis=1) + np.nansum((b - like_second) ** 2, axis=1)

    swap = (distance(second, first) < distance(first, second))[:, None]
    return np.where(swap, second, first), np.where(swap, first, second)


def _liquids(split: Split, points: Measurements) -> tuple[Result, dict[str, Array]]:
    """The two liquids, each beside the measured one that it is nearer to."""
    # A flash with one liquid is an answer, but not one that a tie line can be compared with.
    blank = np.where(_whole(split.x_i) & _whole(split.x_ii), 0.0, np.nan)[:, None]
    first, second = nearer_first(split.x_i, split.x_ii, points.x_i, points.x_ii)
    return split, {"x_i": first + blank, "x_ii": second + blank}


def _calculate(
    method: Method, model: System | Liquid, points: Measurements, stability: bool
) -> tuple[Result, dict[str, Array]]:
    system, liquid = cast(System, model), cast(Liquid, getattr(model, "liquid", model))
    match method:
        case Method.VAPOR_PRESSURE:
            pure = dispatch.saturation("bubble_p", system, points.t, np.ones((len(points), 1)), stability=False)
            return pure, {"p": pure.p}
        case Method.GAS_P:
            boiling = dispatch.saturation("bubble_p", system, points.t, points.x, stability)
            volatility = np.divide(boiling.y, points.x, out=np.full_like(points.x, np.inf), where=points.x > 0)
            return boiling, {"p": boiling.p * boiling.y[np.arange(len(points)), volatility.argmax(1)]}
        case Method.MIDPOINT:
            return _liquids(
                dispatch.lle(liquid, points.t, (points.x_i + points.x_ii) / 2, points.p, stability), points
            )
        case Method.FIXED_SOLUTE:
            return _liquids(dispatch.tie_line(liquid, points.t, points.x_i, points.x_ii), points)
        case Method.SOLUBILITY:
            near = np.where(_whole(points.x_i)[:, None], points.x_i, points.x_ii)
            return _liquids(dispatch.solubility(liquid, points.t, near, points.p, stability), points)
        case Method.ENTHALPY | Method.DILUTION:
            excess = dispatch.excess(liquid, points.t, points.x, points.p)
            return excess, {"he": excess.he} if method is Method.ENTHALPY else {"gamma_inf": excess.gamma[:, 0]}
    family, sought = method.name.lower().split("_")
    given = points.t if sought == "p" else points.p
    if family == "azeotrope":
        found = dispatch.nearest_azeotrope(f"bubble_{sought}", system, given, points.x)
    else:
        composition = points.x if family == "bubble" else points.y
        found = dispatch.saturation(f"{family}_{sought}", system, given, composition, stability)
    phase = "y" if family == "bubble" else "x"
    return found, {sought: getattr(found, sought), phase: getattr(found, phase)}


def predict(model: System | Liquid, points: Measurements, methods: Methods, stability: bool = True) -> Predicted:
    """The model may be stacked, with a state for each point."""
    n = len(points)
    code = np.full(n, Status.INVALID_INPUT, dtype=np.int8)
    predicted = Predicted(code, np.zeros(n, dtype=bool), Measurements.of(n, points.n_components))
    for method in set(np.unique(methods).tolist()) - {Method.NONE}:
        index = methods == method
        part = (model, points) if index.all() else (model.take(index), points.take(index))
        result, values = _calculate(Method(method), *part, stability)
        code[index] = result.code
        predicted.extrapolated[index] = getattr(result, "extrapolated", False)
        answered = np.where(result.ok | (result.code == Status.METASTABLE), 0.0, np.nan)
        for name, value in values.items():
            getattr(predicted.values, name)[index] = (value.T + answered).T
    return predicted
