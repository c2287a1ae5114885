"""A fitted model's deviations from the datasets of a subsystem: the median dataset's median point."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from phasedb.analysis.examination.findings import Aspect, Data, Finding
from phasedb.analysis.examination.probes import Inquiry, Probe
from phasedb.analysis.examination.subject import ExaminedData, Subsystem
from phasedb.analysis.kinds.vle import BUBBLE_P, BUBBLE_T
from phasedb.analysis.prediction import Methods, choose_methods, end_points, methods_in, needs_vapor
from phasedb.measurements import Measurements
from phasedb.models.batched import Array, Index, Mask

MOST_POINTS = 7  # of a dataset, near the fitted range and again outside it
MOST_FITTED = 12  # datasets of one kind


class _Measure(NamedTuple):
    aspect: Aspect
    quantity: str
    size: Callable[[Array, Array], Array]  # of the deviation of calculated from measured values
    limit: float  # of a sound fit's median size


def _difference(calculated: Array, measured: Array) -> Array:
    return np.abs(calculated - measured)


def _factor(calculated: Array, measured: Array) -> Array:
    return np.maximum(calculated / measured, measured / calculated)


PRESSURE = _Measure("deviation", "p_pct", lambda a, b: 100 * _difference(a, b) / b, 10.0)
VAPOR = _Measure("deviation", "y", _difference, 0.05)
TIE_LINE = _Measure("deviation", "x_lle", _difference, 0.05)
ENTHALPY = _Measure("deviation", "he_j_mol", _difference, 300.0)
DILUTION = _Measure("infinite dilution", "gamma_inf", _factor, 2.0)
# A trace may be off by a factor of 3, and no solubility by more than 0.15.
SOLUBILITY = _Measure("solubility", "x", lambda a, b: np.maximum(_factor(a, b) / 3, _difference(a, b) / 0.15), 1.0)


class _Miss(NamedTuple):
    """Of one dataset."""

    size: float  # infinite where the model has no answer
    measured: float
    calculated: float
    t_min: float
    t_max: float


def _spread(index: Index, most: int) -> Index:
    return index if len(index) <= most else index[(2 * np.arange(most) + 1) * len(index) // (2 * most)]


def _parts(system: Subsystem, each: ExaminedData) -> Iterator[tuple[Data, Measurements, Methods]]:
    points = each.points
    methods = choose_methods(each.kind, points, at_partial_pressure=each.at_partial_pressure)
    methods[methods == BUBBLE_T] = BUBBLE_P  # so that isobars and isotherms have one median
    at_given_t = np.isin(methods, [method for method in methods_in(methods) if "t" not in method.compares])
    usable = at_given_t & ~np.isnan(points.t) & ~end_points(points, methods)
    near = system.whole.is_near(points.t, points.p)
    if each.kind == "he":  # a fit to equilibria alone does not claim it
        near &= any(other.fitted and other.kind == "he" for other in system.evidence)
    masks: dict[Data, Mask] = (
        {"fitted": usable} if each.fitted else {"other": usable & near, "outside": usable & ~near}
    )
    for data, mask in masks.items():
        if len(index := _spread(np.flatnonzero(mask), MOST_POINTS)):
            yield data, points.take(index), methods[index]


def _values(
    each: ExaminedData, measured: Measurements, calculated: Measurements
) -> Iterator[tuple[_Measure, str | None, Array, Array]]:
    """What is compared, of which component, and both sets of values with a row for each point."""
    if each.kind == "vle":
        yield PRESSURE, None, measured.p[:, None], calculated.p[:, None]
        if not each.at_partial_pressure:
            yield VAPOR, None, np.where(np.isnan(measured.x), np.nan, measured.y), calculated.y
    elif each.kind == "he":
        yield ENTHALPY, None, measured.he[:, None], calculated.he[:, None]
    elif each.kind == "gamma_inf":
        yield DILUTION, each.names[0], measured.gamma_inf[:, None], calculated.gamma_inf[:, None]
    elif len(each.names) > 2:
        yield (
            TIE_LINE,
            None,
            np.hstack([measured.x_i, measured.x_ii]),
            np.hstack([calculated.x_i, calculated.x_ii]),
        )
    else:
        for i, solute in enumerate(each.names):
            given, found = (np.column_stack([s.x_i[:, i], s.x_ii[:, i]]) for s in (measured, calculated))
            yield SOLUBILITY, solute, np.where((given > 0) & (given < 0.5), given, np.nan), found


def _miss(measure: _Measure, T: Array, measured: Array, calculated: Array) -> _Miss | None:
    """At its median point. A point counts by its worst value."""
    known = ~np.isnan(measured)
    if not len(rows := np.flatnonzero(known.any(1))):
        return None
    sizes = measure.size(calculated, measured)
    sizes = np.where(known, np.where(np.isnan(sizes), np.inf, sizes), -1)
    row = rows[sizes[rows].max(1).argsort(kind="stable")[(len(rows) - 1) // 2]]
    at = row, sizes[row].argmax()
    return _Miss(sizes[at], measured[at], calculated[at], T[rows].min(), T[rows].max())


def _median(misses: Sequence[_Miss]) -> _Miss:
    """Of an even number the better one, so that it takes a majority to show a defect."""
    return sorted(misses, key=lambda miss: miss.size)[(len(misses) - 1) // 2]


def _findings(
    system: Subsystem, measure: _Measure, component: str | None, misses: dict[Data, list[_Miss]]
) -> Iterator[Finding]:
    """The fit's own datasets vote with the others, so one bad dataset beside one good one is no defect."""
    voting = [*misses.get("fitted", ()), *misses.get("other", ())]
    contradicted = bool(voting) and _median(voting).size > measure.limit
    for data, own in sorted(misses.items()):
        miss = _median(own)
        facts = {"deviation": miss.size}
        if measure.aspect != "deviation":
            ratio = miss.calculated / miss.measured
            facts = {"calculated": miss.calculated, "measured": miss.measured, "deviation": ratio}
        yield system.finding(
            measure.aspect,
            defect=contradicted and data != "outside" and miss.size > measure.limit,
            quantity=measure.quantity,
            component=component,
            data=data,
            n_datasets=len(own),
            t_min_k=min(each.t_min for each in own),
            t_max_k=max(each.t_max for each in own),
            **facts,
        )


def _chosen(system: Subsystem) -> Iterator[ExaminedData]:
    for kind in ("vle", "lle", "gamma_inf", "he"):
        fitted = [each for each in system.evidence if each.kind == kind and each.fitted]
        yield from (fitted[k] for k in _spread(np.arange(len(fitted)), MOST_FITTED))
        yield from (each for each in system.evidence if each.kind == kind and not each.fitted)


def deviations(system: Subsystem) -> Inquiry:
    findings, asked, probes = [], [], []
    for each in _chosen(system):
        if not (model := system.whole.built(each.names, needs_vapor(each.kind))):
            findings.append(system.without_vapor())
            continue
        for data, points, methods in _parts(system, each):
            asked.append((each, data))
            probes.append(Probe(model, points, methods))
    answers = yield probes
    misses: dict[tuple[_Measure, str | None], dict[Data, list[_Miss]]] = defaultdict(lambda: defaultdict(list))
    for (each, data), probe, answer in zip(asked, probes, answers, strict=True):
        for measure, component, measured, calculated in _values(each, probe.points, answer.values):
            if miss := _miss(measure, probe.points.t, measured, calculated):
                misses[measure, component][data].append(miss)
    for key in sorted(misses, key=lambda key: (key[0].aspect, key[0].quantity, key[1] or "")):
        findings += _findings(system, *key, misses[key])
    return findings
