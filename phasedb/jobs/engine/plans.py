"""From requests to the exact inputs that they would read now."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from sqlalchemy import Connection

from phasedb.db import datasets
from phasedb.db.catalog import Catalog, current_revision
from phasedb.db.datasets import DatasetInfo
from phasedb.db.points import read_points
from phasedb.errors import PhaseDBError
from phasedb.hashing import digest
from phasedb.jobs.engine.corrections import corrections_of
from phasedb.jobs.engine.registry import JOB_KINDS
from phasedb.jobs.engine.tasks import JobSample, Request, Task
from phasedb.selection.resolver import Resolver
from phasedb.selection.specification import Specification

# Format 0001 stored these in the place of a model. The hashes keep them, so that its jobs stay fresh.
STAND_INS = {"check": "consistency", "agreement": "consistency", "fit": "antoine"}


class Plan(NamedTuple):
    request: Request
    datasets: Sequence[DatasetInfo]
    specifications: Sequence[Specification]  # for each dataset, and then for any other mixtures
    exclusions: Sequence[Mapping[int, int | None]]  # for each dataset: an exclusion's id, and its point
    # What its results are compared with. That is recorded but not hashed, so more of it makes no job stale.
    consulted: Plan | None = None

    @property
    def parts(self) -> list[Plan]:
        """All that is recorded."""
        return [self, self.consulted] if self.consulted else [self]

    @property
    def refusal(self) -> PhaseDBError | None:
        return next((each.refusal for each in self.specifications if each.refusal), None)

    @property
    def revision(self) -> int:
        """Of the numerics that answer it."""
        return max((each.revision for each in corrections_of(self)), default=1)

    def input_hash(self, revision: int | None = None) -> str:
        stand_in = STAND_INS.get(self.request.kind, "")
        return digest(
            revision or self.revision,
            *_as_hashed(self.request),
            [(info.hash, info.version) for info in self.datasets],
            [(each if each.model else replace(each, model=stand_in)).hash for each in self.specifications],
            [sorted(point or 0 for point in excluded.values()) for excluded in self.exclusions],
        )


def _as_hashed(request: Request) -> Request:
    return request if request.model else request._replace(model=STAND_INS.get(request.kind, ""))


def request_hash(request: Request) -> str:
    return digest(*_as_hashed(request))


class Planner:
    """Keeps what it has read from one transaction to the next, for as long as nothing changes."""

    def __init__(self) -> None:
        self._catalog: Catalog | None = None
        self.revision = -1

    def plan(self, connection: Connection, requests: Sequence[Request], to_run: bool = False) -> list[Plan]:
        if self._catalog is None or self.revision != current_revision(connection):
            self._catalog = Catalog(connection)
        self._catalog.connection, self.revision = connection, self._catalog.revision
        resolver = Resolver(self._catalog)
        infos = datasets.by_name(connection, (name for request in requests for name in request.datasets))
        self._catalog.load(i for info in infos.values() for i in info.components)
        standing = datasets.standing_exclusions(connection)

        def planned(request: Request, used: list[DatasetInfo], specifications: list[Specification]) -> Plan:
            return Plan(request, used, specifications, [standing.get(info.id, {}) for info in used])

        plans = []
        for request in requests:
            kind, used = JOB_KINDS[request.kind], [infos[name] for name in request.datasets]
            plan = planned(request, used, kind.specify(resolver, request, used))
            if to_run and hasattr(kind, "consult") and not plan.refusal:
                plan = plan._replace(consulted=planned(request, *kind.consult(resolver, plan)))
            plans.append(plan)
        return plans


def load_tasks(connection: Connection, plans: Iterable[Plan]) -> list[Task]:
    """The plans with their measurements."""
    plans = list(plans)
    measured = read_points(
        connection, [info.id for plan in plans for part in plan.parts for info in part.datasets]
    )
    numbered = {i: np.arange(1, len(points) + 1) for i, points in measured.items()}

    def sample(info: DatasetInfo, specification: Specification, excluded: Mapping[int, int | None]) -> JobSample:
        numbers, points = numbered[info.id], measured[info.id]
        if excluded:
            kept = ~datasets.is_excluded(len(points), excluded)
            numbers, points = numbers[kept], points.take(kept)
        return JobSample(
            info.name, info.kind, info.components, numbers, points, specification, info.at_partial_pressure
        )

    def task(plan: Plan) -> Task:
        samples = tuple(map(sample, plan.datasets, plan.specifications, plan.exclusions))
        mixtures = tuple(plan.specifications[len(samples) :])
        return Task(plan.request, samples, mixtures, plan.consulted and task(plan.consulted))

    return list(map(task, plans))
