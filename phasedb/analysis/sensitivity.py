"""The intervals of many predicted points at once, from a model's scatter, without solving anything again."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from phasedb.analysis.deviations import Comparison
from phasedb.analysis.prediction import Predicted
from phasedb.measurements import Measurements, whole
from phasedb.models.activity.base import ActivityModel
from phasedb.models.batched import Array, Mask, stack
from phasedb.models.scatter import SOURCES, Scatter
from phasedb.quantities import BY_COLUMN
from phasedb.solvers.activity.mixing import ABSENT, curvature
from phasedb.solvers.linear import solve

Effects = dict[str, Array]  # by the fields of Measurements
# Gives the first-order effects of another liquid, and of a change in each ln psat.
Response = Callable[[ActivityModel, Array | float], Effects]


def _of_dilution(T: Array, x: Array, gamma: Array) -> Response:
    return lambda other, _: {"gamma_inf": gamma * (other.at(T).ln_gamma(x)[0] - np.log(gamma))}


def _of_enthalpy(T: Array, x: Array, he: Array) -> Response:
    return lambda other, _: {"he": other.h_excess(T, x) - he}


def _of_boiling(system: Any, T: Array, P: Array, x: Array, at_given_p: Mask, at_given_y: Mask) -> Response:
    """By Gibbs-Duhem, the phase that is free to move weights the changes in the K values."""
    ln_gamma = system.liquid.at(T).ln_gamma(x)
    ln_k = ln_gamma + system.psat.ln_p(T)
    slopes = (system.liquid.at(T + 0.01).ln_gamma(x) + system.psat.ln_p(T + 0.01) - ln_k) / 0.01
    y = x * np.exp(ln_k)
    y /= y.sum(0)
    free = np.where(at_given_y, x, y)

    def respond(other: ActivityModel, of_psat: Array | float) -> Effects:
        moved = other.at(T).ln_gamma(x) - ln_gamma + of_psat
        of_ln_p = (free * moved).sum(0)
        of_t = -of_ln_p / (free * slopes).sum(0)
        return {"p": P * of_ln_p, "t": of_t, "y": (y * (moved + np.where(at_given_p, slopes * of_t, -of_ln_p))).T}

    return respond


def _of_split(liquid: ActivityModel, T: Array, first: Array, second: Array) -> Response:
    """For equal amounts of the two liquids."""
    at, first, second = liquid.at(T), np.maximum(first, ABSENT), np.maximum(second, ABSENT)
    of_first, of_second = at.ln_gamma(first), at.ln_gamma(second)
    # An amount v_i first_i second_i/(first_i + second_i) goes from the second liquid to the first.
    into, out_of = second / (first + second), first / (first + second)
    matrix = (curvature(at, first, of_first) - first) * into + (curvature(at, second, of_second) - second) * out_of

    def respond(other: ActivityModel, _: Array | float) -> Effects:
        shifted = other.at(T)
        unequal = shifted.ln_gamma(first) - of_first - shifted.ln_gamma(second) + of_second
        moved = solve(matrix, -unequal) * first * into
        return {"x_i": (moved - first * moved.sum(0)).T, "x_ii": (second * moved.sum(0) - moved).T}

    return respond


def variances(
    system: Any, scatters: Sequence[Scatter], counts: Sequence[int], points: Measurements, predicted: Predicted
) -> dict[str, Array]:
    """By field, with SOURCES along the first axis, for factors of 1. The system is stacked like the scatters."""
    values, liquid = predicted.values, system.liquid
    T, P, x, first, second = (
        np.where(np.isnan(getattr(values, name)), getattr(points, name), getattr(values, name)).T
        for name in ("t", "p", "x", "x_i", "x_ii")
    )
    x = np.where(whole(x.T), x, np.where(whole(first.T), first, second))
    responses = []
    if values.holds("gamma_inf"):
        responses.append(_of_dilution(T, x, values.gamma_inf))
    if values.holds("he"):
        responses.append(_of_enthalpy(T, x, values.he))
    if values.holds("x_lle"):
        responses.append(_of_split(liquid, T, first, second))
    boils = values.holds("p") or values.holds("t")
    boiling = [_of_boiling(system, T, P, x, ~np.isnan(values.t), whole(values.x))] if boils else []
    found: dict[str, Array] = {}

    def add(sources: Sequence[str], effects: Effects) -> None:
        rows = np.repeat(list(map(SOURCES.index, sources)), counts)
        for name, effect in effects.items():
            found.setdefault(name, np.zeros((len(SOURCES), *effect.shape)))[rows, np.arange(len(T))] += effect**2

    for direction in zip(*(each.others for each in scatters), strict=True):
        sources, liquids = zip(*direction, strict=True)
        other = stack(liquids, counts)
        for respond in responses + boiling:
            add(sources, respond(other, 0.0))
    for k, sources in enumerate(zip(*(each.psat_sources for each in scatters), strict=True)):
        for respond in boiling:
            add(sources, respond(liquid, np.eye(len(x))[:, k, None]))
    return found


def of_comparison(found: Mapping[str, Array], comparison: Comparison) -> Array:
    """The variances of its values, (sources, m, k). NaN for a liquid's composition under a vapour."""
    fields, k = BY_COLUMN[comparison.quantity].fields, len(comparison.columns)
    if fields[0] not in found:
        return np.full((len(SOURCES), *comparison.calculated.shape), np.nan)
    return np.dstack([found[name][:, comparison.index] for name in fields])[..., :k] + 0 * comparison.calculated


def widths(variance: Array, factors: Mapping[str, float]) -> Array:
    """Half the interval."""
    return np.sqrt(np.tensordot([factors[source] ** 2 for source in SOURCES], variance, 1))
