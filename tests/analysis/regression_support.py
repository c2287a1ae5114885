"""Synthetic datasets, calculated from known parameters."""

from dataclasses import replace

import numpy as np

from phasedb.analysis.regression import Options, Sample, regress
from phasedb.measurements import Measurements
from phasedb.models.registry import parse_model
from phasedb.solvers import dispatch
from tests.support import make_inputs, pure_values, unifac_values, vapor_pressures

ETHANOL_WATER = ("ethanol", "water")
NRTL = {"b12": -29.2, "b21": 624.9, "alpha12": 0.3}


def inputs_of(model, names, **settings):
    values = vapor_pressures(names) | pure_values(names) | unifac_values("unifac", names)
    return make_inputs(names, values, parse_model(model).parameters, **settings)


def system_of(model, names, settings):
    return parse_model(model).build(inputs_of(model, names, **settings))


def sample(kind, points, names, positions=None, inputs=None):
    name = f"synthetic {kind} of {' + '.join(names)}"
    return Sample(name, kind, points, inputs or inputs_of("ideal", names), positions or tuple(range(len(names))))


def binary(x1):
    return np.column_stack([x1, 1 - np.asarray(x1)])


def bubbles(model, names, settings, *, T=None, P=None, x=None):
    x = binary(np.linspace(0.05, 0.95, 12)) if x is None else x
    kind, given = ("bubble_p", T) if P is None else ("bubble_t", P)
    found = dispatch.saturation(kind, system_of(model, names, settings), np.full(len(x), given, float), x, False)
    assert found.ok.all()
    return Measurements.of(*x.shape, t=found.t, p=found.p, x=x, y=found.y)


def tie_lines(model, names, settings, T, feeds):
    feeds = np.array(feeds)
    found = dispatch.lle(system_of(model, names, settings).liquid, np.full(len(feeds), T, float), feeds)
    assert (found.phases == 2).all()
    return Measurements.of(*feeds.shape, t=found.t, x_i=found.x_i, x_ii=found.x_ii)


def noisy(points, random, *, p=0.0, t=0.0, x=0.0, y=0.0):
    """Of a binary, with the uncertainties stated. That of p is relative."""
    n = len(points)
    moved = {"p": points.p * (1 + p * random.normal(size=n)), "t": points.t + t * random.normal(size=n)}
    moved |= {"x": binary(points.x[:, 0] + x * random.normal(size=n))}
    moved |= {"y": binary(points.y[:, 0] + y * random.normal(size=n))}
    return Measurements.of(n, 2, {"p": p * points.p, "t": t, "x": x, "y": y}, **moved)


def reversed_order(points):
    return replace(points, x=points.x[:, ::-1], y=points.y[:, ::-1])


def fit(model, *samples, **options):
    return regress(parse_model(model), samples, Options(**{"folds": 0} | options))


def values(fitted):
    return {str(estimate.slot): estimate.value for estimate in fitted.estimates}


def warned(fitted):
    return "\n".join(fitted.warnings)
