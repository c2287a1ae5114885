"""The job that scores one model on one dataset. Mixtures of one structure are solved in one batch."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import partial
from itertools import repeat
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from phasedb.analysis import sensitivity
from phasedb.analysis.deviations import Comparison, compare, statistics
from phasedb.analysis.intervals import half_widths
from phasedb.analysis.kinds import recipe
from phasedb.analysis.prediction import (
    Methods,
    Predicted,
    build,
    choose_methods,
    constants_for,
    needs_vapor,
    predict,
)
from phasedb.jobs.engine.tasks import JobSample, Outcome, Request, Task, decode_options
from phasedb.measurements import Measurements, nullable
from phasedb.models.batched import Array, Index, Mask, stack
from phasedb.models.inputs import Inputs
from phasedb.models.registry import parse_model
from phasedb.selection.networks import flattery
from phasedb.selection.specification import Specification
from phasedb.selection.suitability import Question, flagged, liquid_of, untrained
from phasedb.solvers.results import STATUS_NAMES, Status

if TYPE_CHECKING:
    from phasedb.db.datasets import DatasetInfo
    from phasedb.selection.resolver import Resolver

TABLES = ("predictions", "deviations")
BATCH = 8000
TOLERANCE = 1e-6

_STATUSES = STATUS_NAMES.astype(object)


class _Member(NamedTuple):
    sample: JobSample
    model: Any
    constants: dict[str, Array]
    methods: Methods
    outcome: Outcome
    scatter: Any
    untrained: Mask  # for each point


def _supercritical(resolver: Resolver, specification: Specification, info: DatasetInfo) -> list[str]:
    """Warnings of the components that have no vapour pressure at some point, though the model uses one."""
    if not needs_vapor(info.kind) or not parse_model(specification.model).needs_vapor_pressures:
        return []
    critical = (resolver.catalog.pure[i].get(("constant", "tc_k")) for i in info.components)
    return [
        f"points lie above the critical temperature of {name}, {tc.value:.1f} K, where it has no vapour pressure: "
        "use an equation of state"
        for name, tc in zip(specification.names, critical, strict=True)
        if tc and (info.t_max_k or 0) > tc.value
    ]


def specify(resolver: Resolver, request: Request, datasets: Sequence[DatasetInfo]) -> list[Specification]:
    (info,) = datasets
    ids, choice = info.components, request.choice
    question = Question.of_dataset(info)
    verdict = resolver.verdict(ids, choice, question)
    key = (info.mixture_id, recipe(info.kind).reads, request.model, request.options, verdict)
    if key not in resolver.cache:
        found = resolver.specify(ids, choice, partial(build, kind=info.kind), question=question)
        flattered = flattery(resolver.catalog, found, ids)
        resolver.cache[key] = replace(found, warnings=(*found.warnings, *flattered)) if flattered else found
    specification = resolver.cache[key]
    if specification.refusal:
        return [specification]
    notes = _supercritical(resolver, specification, info)
    if info.calculated:
        notes.append(f"{info.calculated} was calculated by the data's authors, and is not compared")
    return [replace(specification, warnings=(*specification.warnings, *notes)) if notes else specification]


def _half_widths(member: _Member, comparisons: Sequence[Comparison]) -> list[Array]:
    """From the covariance of fitted parameters."""
    sample, specification = member.sample, member.sample.specification
    if specification.spread is None:
        return [np.full_like(comparison.calculated, np.nan) for comparison in comparisons]

    def calculate(inputs: Inputs) -> Array:
        model = build(parse_model(specification.model), inputs, sample.kind)
        predicted = predict(model, sample.points, member.methods, True, member.constants)
        compared = compare(sample.points, member.methods, predicted)
        return np.concatenate([comparison.calculated.ravel() for comparison in compared])

    widths = half_widths(calculate, specification.inputs, specification.spread)
    parts = np.split(widths, np.cumsum([comparison.calculated.size for comparison in comparisons])[:-1])
    return [part.reshape(comparison.calculated.shape) for part, comparison in zip(parts, comparisons, strict=True)]


def _prediction_rows(comparison: Comparison, predicted: Predicted, numbers: Index, widths: Array) -> list[Any]:
    index, k = comparison.index, len(comparison.columns)
    liquids, components = (list(column) * len(index) for column in zip(*comparison.columns, strict=True))
    point, status, extrapolated, counted = (
        values.repeat(k).tolist()
        for values in (
            numbers[index],
            _STATUSES[predicted.code[index]],
            predicted.extrapolated[index],
            comparison.counted,
        )
    )
    values = (nullable(each.ravel()) for each in (comparison.measured, comparison.calculated, widths))
    return list(
        zip(repeat(comparison.quantity), point, liquids, components, *values, status, extrapolated, counted)
    )


def _solve(members: Sequence[_Member]) -> None:
    counts = [len(member.methods) for member in members]
    points = Measurements.joined([member.sample.points for member in members])
    methods = np.concatenate([member.methods for member in members])
    numbers = np.concatenate([member.sample.numbers for member in members])
    owners = np.repeat(np.arange(len(members)), counts)
    constants = {
        name: np.concatenate([member.constants[name] for member in members]).repeat(counts, axis=0)
        for name in members[0].constants
    }
    system = stack([member.model for member in members], counts)
    predicted = predict(system, points, methods, True, constants)
    for owner, count in Counter(owners[predicted.code == Status.METASTABLE].tolist()).items():
        members[owner].outcome.warnings.append(
            f"{count} points are compared with a state that is not the stable one"
        )
    comparisons = list(compare(points, methods, predicted))
    outside = np.concatenate([member.untrained for member in members])
    if scatter := members[0].scatter:
        found = sensitivity.variances(system, [member.scatter for member in members], counts, points, predicted)
        for variance in found.values():
            variance[:, outside] = np.nan
        intervals = [sensitivity.widths(sensitivity.of_comparison(found, c), scatter.factors) for c in comparisons]
    else:
        intervals = _half_widths(members[0], comparisons)
    for comparison, widths in zip(comparisons, intervals, strict=True):
        rows = _prediction_rows(comparison, predicted, numbers, widths)
        ends = (np.searchsorted(comparison.index, np.cumsum(counts)) * len(comparison.columns)).tolist()
        for member, start, end in zip(members, [0, *ends], ends, strict=False):
            member.outcome.rows["predictions"] += rows[start:end]
        for owner, statistic in statistics(comparison, owners).items():
            members[owner].outcome.rows["deviations"].append(tuple(statistic))


def _at_points(outside: Mask, notes: Sequence[str]) -> list[str]:
    return [f"at {outside.sum()} of {len(outside)} points, {note}" for note in notes]


def _outside_ground(sample: JobSample) -> list[str]:
    points, specification = sample.points, sample.specification
    states = points.t, points.p, liquid_of(points)
    return _at_points(*flagged(specification.footings, specification.names, Question(sample.kind), *states))


def run(tasks: Sequence[Task]) -> list[Outcome]:
    outcomes = []
    built: dict[Hashable, tuple[Any, dict[str, Array], Any, Hashable]] = {}
    chosen: dict[Hashable, tuple[Methods, int, Measurements]] = {}
    groups: dict[Hashable, list[_Member]] = defaultdict(list)
    for request, (sample,), *_ in tasks:
        specification, tie_lines = (
            sample.specification,
            decode_options(request.options).get("tie_lines", "midpoint"),
        )
        if (seen := (id(sample.points), tie_lines)) not in chosen:
            methods = choose_methods(sample.kind, sample.points, tie_lines, sample.at_partial_pressure)
            chosen[seen] = (
                methods,
                len(methods) - int(np.count_nonzero(methods)),
                replace(sample.points, uncertainties={}),
            )
        methods, n_unusable, points = chosen[seen]
        needs = recipe(sample.kind).needs
        if n_unusable == len(methods):
            problem = (
                f"No point can be calculated: that needs {needs}" if n_unusable else "All points are excluded"
            )
            outcomes.append(Outcome(error=problem))
            continue
        outcomes.append(Outcome({table: [] for table in TABLES}))
        if n_unusable:
            outcomes[-1].warnings.append(f"{n_unusable} of {len(methods)} points are left out: each needs {needs}")
        if sample.at_partial_pressure:
            outcomes[-1].warnings.append(
                "P is the gas's partial pressure, and is compared with the calculated y P"
            )
        if specification.footings:
            outcomes[-1].warnings += _outside_ground(sample)
        outside, notes = untrained(specification.model, sample.kind, points.t, points.p, points.x)
        outcomes[-1].warnings += _at_points(outside, notes)
        if (key := (specification.hash, recipe(sample.kind).reads)) not in built:
            inputs, named = specification.inputs, parse_model(specification.model)
            model, constants = build(named, inputs, sample.kind), constants_for(inputs, sample.kind)
            scatter = named.declared.scatter(inputs)
            scattered = scatter and specification.parameter_set
            built[key] = model, constants, scatter, (model.structure(), points.n_components, scattered, *constants)
        model, constants, scatter, structure = built[key]
        # The intervals of a fit are worked out for one dataset at a time.
        group = len(outcomes) if specification.spread else structure
        groups[group].append(
            _Member(sample._replace(points=points), model, constants, methods, outcomes[-1], scatter, outside)
        )
    for members in groups.values():
        _solve(members)
    return outcomes
