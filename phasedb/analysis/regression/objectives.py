"""The objectives: which calculation answers each point, and which differences count.

Every difference is divided by a scale, the error that counts as much as 1 % in pressure.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from phasedb.analysis.prediction import Method, Methods, choose_methods
from phasedb.analysis.regression.request import Options, Sample
from phasedb.measurements import Kind, Measurements
from phasedb.models.batched import Array, Mask

# The kinds of data that each objective speaks of. Other kinds keep their default.
OBJECTIVES: dict[str, tuple[Kind, ...]] = {
    "pressure": ("vle", "azeotrope", "psat"),
    "pressure-y": ("vle", "azeotrope"),
    "temperature-y": ("vle", "azeotrope"),
    "tie-lines": ("lle",),
    "k-values": ("vle", "lle"),
    "likelihood": ("vle", "azeotrope", "psat", "lle", "he", "gamma_inf"),
}
_OTHER_NAMES = {"relative-pressure": "pressure", "maximum-likelihood": "likelihood", "tie-line": "tie-lines"}

BUBBLES = (Method.BUBBLE_P, Method.BUBBLE_T)
DEWS = (Method.DEW_P, Method.DEW_T)
SPLITS = (Method.MIDPOINT, Method.FIXED_SOLUTE, Method.SOLUBILITY)
TRACE = 0.002  # mole fraction
SMALLEST_ENTHALPY = 100.0  # J/mol; smaller heats are not measured any more closely


def objective_named(name: str) -> str:
    """In the one spelling under which a job is stored."""
    spelled = "-".join(name.lower().replace("_", " ").split())
    return _OTHER_NAMES.get(spelled, spelled)


class Term(NamedTuple):
    """One sort of difference between calculated and measured points, (n, k)."""

    difference: Callable[[Measurements, Measurements], Array]
    scale: float
    methods: tuple[Method, ...]  # that calculate it
    share: float = 1.0  # of its values that are independent of the others


def liquids(points: Measurements) -> Array:
    return np.hstack([points.x_i, points.x_ii])


def _partial_pressures(calculated: Measurements, measured: Measurements) -> Array:
    return np.log(calculated.y / measured.y * (calculated.p / measured.p)[:, None])


def _distribution(calculated: Measurements, measured: Measurements) -> Array:
    """ln(K/K measured). Where one liquid was measured, that liquid's part of it."""
    first = np.where(np.isnan(measured.x_i), 1.0, calculated.x_i / measured.x_i)
    second = np.where(np.isnan(measured.x_ii), 1.0, calculated.x_ii / measured.x_ii)
    return np.log(first / second)


TERMS = {
    "p": Term(lambda c, m: (c.p / m.p - 1)[:, None], 0.01, (Method.BUBBLE_P, Method.DEW_P, Method.VAPOR_PRESSURE)),
    "t": Term(lambda c, m: (c.t - m.t)[:, None], 0.3, (Method.BUBBLE_T, Method.DEW_T)),
    "y": Term(lambda c, m: (c.y - m.y)[:, :-1], 0.01, BUBBLES),
    "k_vle": Term(_partial_pressures, 0.02, (Method.BUBBLE_P,)),
    "x_lle": Term(lambda c, m: liquids(c) - liquids(m), 0.01, SPLITS, share=0.5),
    "k_lle": Term(_distribution, 0.1, SPLITS),
    "he": Term(lambda c, m: (c.he - m.he)[:, None], 0.03, (Method.ENTHALPY,)),  # of the dataset's largest value
    "gamma_inf": Term(lambda c, m: np.log(c.gamma_inf / m.gamma_inf)[:, None], 0.05, (Method.DILUTION,)),
}


class Targets(NamedTuple):
    """What a fit aims at in one sample. `scales` is (n, k) for each term, and NaN where a value does not count."""

    points: Measurements
    methods: Methods
    scales: dict[str, Array]


def _methods(sample: Sample, options: Options) -> Methods:
    points = sample.points
    if sample.kind not in ("vle", "azeotrope"):
        return choose_methods(sample.kind, points, options.tie_lines)
    has_t, has_p = ~np.isnan(points.t), ~np.isnan(points.p)
    at_p = has_p & (~has_t | (options.objective == "temperature-y"))
    methods = np.zeros(len(points), dtype=np.int8)
    for given, (for_pressure, for_temperature) in ((points.y, DEWS), (points.x, BUBBLES)):
        whole = ~np.isnan(given.sum(1))
        methods[whole & has_t] = for_pressure
        methods[whole & at_p] = for_temperature
        methods[whole & (given >= 1).any(1)] = Method.NONE  # a pure end point says nothing about a mixture
    return methods


def _trace_factors(points: Measurements) -> Array | float:
    """A binary's trace solubility gets a smaller scale, or it would not count at all."""
    if points.n_components != 2:
        return 1.0
    minor = np.column_stack([points.x_i.min(1), points.x_ii.min(1)]).repeat(2, axis=1)
    return np.where(minor > 0, np.clip(minor / TRACE, 1e-4, 1), 1)


def targets(sample: Sample, options: Options) -> Targets:
    points, methods = sample.points, _methods(sample, options)
    if sample.kind == "azeotrope":  # a bubble point whose vapour is like its liquid
        stated = {**points.uncertainties, "y": points.uncertainty("x")}
        points = Measurements.of(
            len(points), points.n_components, stated, t=points.t, p=points.p, x=points.x, y=points.x
        )
    counts: dict[str, Mask] = {
        name: np.isfinite(term.difference(points, points)) & np.isin(methods, term.methods)[:, None]
        for name, term in TERMS.items()
    }
    counts["x_lle"] &= np.tile(points.x_i + points.x_ii != 0, 2)  # not for a component that is absent
    if options.objective == "k-values":
        counts["k_vle"] &= points.x > 0
        counts["p"] &= ~counts["k_vle"].any(1, keepdims=True)
        counts["y"] &= ~counts["k_vle"].any(1, keepdims=True)
        del counts["x_lle"]
    else:
        del counts["k_vle"], counts["k_lle"]
    if options.objective in (None, "pressure", "tie-lines") and sample.kind == "vle":
        counts["y"] &= ~counts["p"]  # y stands in only where there is no pressure to compare
    sizes = {"he": np.fmax.reduce(np.abs(points.he), initial=SMALLEST_ENTHALPY), "x_lle": _trace_factors(points)}
    scales = {
        name: np.where(mask, TERMS[name].scale * sizes.get(name, 1), np.nan) for name, mask in counts.items()
    }
    return Targets(points, methods, scales)
