"""Vapour-liquid equilibrium: bubble points, or dew points where the liquid was not measured."""

from functools import partial

import numpy as np

from phasedb.analysis.kinds.base import Calculated, Case, Choices, Method, Reading, Recipe, at_t_and_x
from phasedb.analysis.series import is_isobaric
from phasedb.measurements import Measurements, whole
from phasedb.models.batched import Array
from phasedb.solvers import dispatch


def _saturation(solver: str, given: str, case: Case) -> Calculated:
    sought, other = solver[-1], "y" if given == "x" else "x"
    T, P, composition = case.points.t, case.points.p, getattr(case.points, given)
    found = dispatch.measured_saturation(solver, case.system, T, P, composition, case.stability)
    return found, {sought: getattr(found, sought), other: getattr(found, other)}


def _gas_pressure(case: Case) -> Calculated:
    """The partial pressure of the most volatile component at the bubble point."""
    x = case.points.x
    boiling = dispatch.saturation("bubble_p", case.system, case.points.t, x, case.stability)
    volatility = np.divide(boiling.y, x, out=np.full_like(x, np.inf), where=x > 0)
    return boiling, {"p": boiling.p * boiling.y[np.arange(len(x)), volatility.argmax(1)]}


BUBBLE_P = Method(partial(_saturation, "bubble_p", "x"), "p", "y")
BUBBLE_T = Method(partial(_saturation, "bubble_t", "x"), "t", "y")
DEW_P = Method(partial(_saturation, "dew_p", "y"), "p", "x", given="y")
DEW_T = Method(partial(_saturation, "dew_t", "y"), "t", "x", given="y")
GAS_P = Method(_gas_pressure, "p")
BUBBLES, DEWS = (BUBBLE_P, BUBBLE_T), (DEW_P, DEW_T)


def at_t_or_p(points: Measurements, isobaric: bool, *ways: tuple[Array, tuple[Method, Method]]) -> Choices:
    """For each given composition, the method for P where T is held, and that for T where P is."""
    has_t = ~np.isnan(points.t)
    held = has_t, ~np.isnan(points.p) & (~has_t | isobaric)
    return [(whole(x) & at, method) for x, methods in ways for at, method in zip(held, methods, strict=True)]


def _choose(points: Measurements, reading: Reading) -> Choices:
    if reading.at_partial_pressure:
        return [(at_t_and_x(points), GAS_P)]
    return at_t_or_p(points, is_isobaric(points), (points.y, DEWS), (points.x, BUBBLES))


RECIPE = Recipe(_choose, "T or P, and the whole composition of a phase", vapor=True, one_liquid=True)
