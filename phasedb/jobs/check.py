"""The job that puts one dataset through the consistency tests."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from phasedb.analysis.consistency import assess, has_tests, read_inputs
from phasedb.db.catalog import Catalog
from phasedb.jobs.engine.tasks import JobSample, Outcome, Request, Task
from phasedb.models.inputs import Inputs, Key
from phasedb.selection.specification import Choice, Specification

if TYPE_CHECKING:
    from phasedb.db.datasets import DatasetInfo
    from phasedb.selection.resolver import Resolver

TABLES = ("check_tests", "check_scores", "check_outliers")
BATCH = 100
TOLERANCE = 1e-2  # the figures come from fits that have more parameters than the data determine


class _WithoutEstimates:
    """Hides estimates: measurements are not to be judged by them."""

    def __init__(self, catalog: Catalog, ids: Sequence[int], inputs: Inputs) -> None:
        self.values, rows = (
            inputs.values,
            ((at, row) for at, i in enumerate(ids) for row in catalog.pure[i].values()),
        )
        self.hidden = {(row.subject[0], at, *row.subject[1:]) for at, row in rows if row.estimate}

    def get(self, key: Key, /) -> Any:
        return None if key in self.hidden else self.values.get(key)


def specification(resolver: Resolver, info: DatasetInfo, with_pure_data: bool) -> Specification:
    def read(_: object, inputs: Inputs) -> None:
        if with_pure_data:
            read_inputs(replace(inputs, values=_WithoutEstimates(resolver.catalog, info.components, inputs)))

    key = ("check", info.mixture_id, with_pure_data)
    if key not in resolver.cache:
        found = resolver.specify(info.components, Choice("ideal"), read)
        resolver.cache[key] = replace(found, model="", warnings=())
    return resolver.cache[key]


def specify(resolver: Resolver, request: Request, datasets: Sequence[DatasetInfo]) -> list[Specification]:
    return [specification(resolver, info, has_tests(info.kind, len(info.components))) for info in datasets]


def _checked(sample: JobSample) -> Outcome:
    found = assess(sample.kind, sample.points, sample.specification.inputs, sample.at_partial_pressure)
    rows: dict[str, list[tuple[Any, ...]]] = {
        "check_tests": [tuple(verdict) for verdict in found.verdicts],
        "check_scores": [(found.quality, found.vapor)],
        "check_outliers": [(int(sample.numbers[position]), *rest) for position, *rest in found.outliers],
    }
    doubtful = found.extrapolated and any(verdict.status == "failed" for verdict in found.verdicts)
    warning = "A vapour pressure is used outside its range, which may be why a test fails"
    return Outcome(rows, warnings=[warning] if doubtful else [])


def run(tasks: Sequence[Task]) -> list[Outcome]:
    return [_checked(sample) for _, (sample,), *_ in tasks]
