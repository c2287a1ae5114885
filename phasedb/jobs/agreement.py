"""The job that compares all datasets of one kind and one mixture with each other."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import TYPE_CHECKING

from phasedb.analysis.consistency.agreement import KINDS_COMPARED, agreements
from phasedb.jobs.check import specification
from phasedb.jobs.engine.tasks import JobSample, Outcome, Request, Task
from phasedb.selection.specification import Specification

if TYPE_CHECKING:
    from phasedb.db.datasets import DatasetInfo
    from phasedb.selection.resolver import Resolver

TABLES = ("agreements",)
BATCH = 500
TOLERANCE = 1e-6


def requests(usable: Iterable[DatasetInfo], chosen: Collection[str]) -> list[Request]:
    """One for each kind and mixture that has a chosen dataset, and another to compare it with."""
    alike = defaultdict(list)
    for info in usable:
        if len(info.components) <= 2 and info.kind in KINDS_COMPARED and not info.at_partial_pressure:
            alike[info.kind, frozenset(info.components)].append(info.name)
    return [
        Request("agreement", tuple(sorted(names)))
        for names in alike.values()
        if len(names) > 1 and any(name in chosen for name in names)
    ]


def specify(resolver: Resolver, request: Request, datasets: Sequence[DatasetInfo]) -> list[Specification]:
    return [specification(resolver, info, with_pure_data=False) for info in datasets]


def _compared(samples: Sequence[JobSample]) -> Outcome:
    kind, first = samples[0].kind, min(samples[0].specification.names)
    found = agreements(kind, [(sample.points, sample.specification.names.index(first)) for sample in samples])
    return Outcome({"agreements": [(position + 1, other + 1, *rest) for position, other, *rest in found]})


def run(tasks: Sequence[Task]) -> list[Outcome]:
    return [_compared(task.samples) for task in tasks]
