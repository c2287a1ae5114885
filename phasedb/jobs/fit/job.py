"""The job that fits a model's parameters, or Antoine constants, to datasets."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np

from phasedb.analysis import regression
from phasedb.analysis.regression.results import Estimate, Fit
from phasedb.errors import PhaseDBError
from phasedb.jobs.engine.tasks import Outcome, Request, Task
from phasedb.jobs.fit import curves, examination, inputs
from phasedb.jobs.fit.requests import ANTOINE, component_order, options_of
from phasedb.models.registry import parse_model
from phasedb.selection.specification import Specification

if TYPE_CHECKING:
    from phasedb.db.datasets import DatasetInfo
    from phasedb.jobs.engine.plans import Plan
    from phasedb.selection.resolver import Resolver

TABLES = ("fits", "fit_values", "fit_correlations", "fit_deviations", "fit_findings")
BATCH = 20
TOLERANCE = 1e-3  # a minimum is found to a small fraction of a standard error, not to the last digit


def specify(resolver: Resolver, request: Request, datasets: Sequence[DatasetInfo]) -> list[Specification]:
    if request.model == ANTOINE:
        return curves.specify(resolver.catalog, component_order(request, datasets)[0], datasets)
    return inputs.specify(resolver, request, datasets)


def consult(resolver: Resolver, plan: Plan) -> tuple[list[DatasetInfo], list[Specification]]:
    return examination.consulted(resolver, plan) if examination.is_asked(plan.request) else ([], [])


def _value_row(position: int, estimate: Estimate, ids: Sequence[int]) -> tuple[Any, ...]:
    slot, value, std_error, unit, origin = estimate
    components = [*(ids[at] for at in slot.at if isinstance(at, int)), None, None][:2]
    groups = [*(at for at in slot.at if isinstance(at, str)), None, None][:2]
    return position, str(slot), slot.name, *components, *groups, float(value), std_error, unit, origin


def _outcome(fit: Fit, ids: Sequence[int]) -> Outcome:
    system, T = " + ".join(fit.components), fit.temperatures
    span = (None, None) if np.isnan(T).all() else (float(np.nanmin(T)), float(np.nanmax(T)))
    factor = fit.coverage_factor if fit.degrees_of_freedom else None
    correlations = fit.correlations
    rows: dict[str, list[tuple[Any, ...]]] = {
        "fits": [(system, fit.converged, fit.n_points, fit.degrees_of_freedom, fit.cost, factor, *span)],
        "fit_values": [_value_row(position, each, ids) for position, each in enumerate(fit.estimates, 1)],
        "fit_correlations": [
            (i + 1, j + 1, float(correlations[i, j]))
            for i, j in combinations(range(len(correlations)), 2)
            if np.isfinite(correlations[i, j])
        ],
        "fit_deviations": [
            (stage, position, *statistic)
            for stage, deviations in fit.deviations.items()
            for position, statistics in enumerate([deviations.overall, *deviations.by_sample])
            for statistic in statistics.values()
        ],
    }
    return Outcome(rows, warnings=list(fit.warnings))


def _fitted(task: Task) -> tuple[Fit, Outcome]:
    request, given = task.request, task.samples
    ids = component_order(request, given)
    samples = [
        regression.Sample(s.name, s.kind, s.points, s.specification.inputs, tuple(map(ids.index, s.components)))
        for s in given
    ]
    options = options_of(request, len(ids))
    if request.model == ANTOINE:
        fit = regression.fit_antoine(samples, options)
        return fit, _outcome(fit, ids)
    fit = regression.regress(parse_model(given[0].specification.model), samples, options)
    outcome = _outcome(fit, ids)
    for name in (sample.name for sample in given if sample.at_partial_pressure):
        outcome.warnings.append(f"{name} gives the gas's partial pressure, which is taken as the total")
    return fit, outcome


def run(tasks: Sequence[Task]) -> list[Outcome]:
    outcomes, to_examine = [], []
    for task in tasks:
        try:
            fit, outcome = _fitted(task)
        except PhaseDBError as refusal:  # caught here, so that the rest of the batch is not fitted twice
            outcome = Outcome(error=str(refusal))
        else:
            if examination.is_asked(task.request):
                to_examine.append((task, fit, outcome))
        outcomes.append(outcome)
    examination.add_findings(to_examine)
    return outcomes
