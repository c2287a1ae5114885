"""What a job is asked, what a worker gets, and what it gives back. Workers see no database."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from phasedb.measurements import Kind, Measurements
from phasedb.models.batched import Index
from phasedb.selection.specification import Choice, Specification

if TYPE_CHECKING:
    from phasedb.db.datasets import DatasetInfo
    from phasedb.selection.resolver import Resolver


class Request(NamedTuple):
    kind: str  # a key of registry.JOB_KINDS
    datasets: tuple[str, ...] = ()
    model: str = ""
    options: str = "{}"  # from `encode_options`

    @property
    def choice(self) -> Choice:
        """From the options `params`, a list of names, and `set`, a list of keys with their values."""
        options = decode_options(self.options)
        return Choice(self.model, tuple(options.get("params", ())), tuple(map(tuple, options.get("set", ()))))


def encode_options(**options: Any) -> str:
    """Empty options are left out, so that an option added later changes no earlier request."""
    return json.dumps(
        {name: value for name, value in options.items() if value}, sort_keys=True, ensure_ascii=False
    )


@lru_cache(maxsize=256)
def decode_options(options: str) -> Mapping[str, Any]:
    return json.loads(options)


class JobSample(NamedTuple):
    """A dataset without its excluded points, and the inputs for its mixture."""

    name: str
    kind: Kind
    components: tuple[int, ...]  # their ids
    numbers: Index  # of the points, from 1
    points: Measurements
    specification: Specification
    at_partial_pressure: bool = False


class Task(NamedTuple):
    request: Request
    samples: tuple[JobSample, ...]
    mixtures: tuple[Specification, ...] = ()  # those that it reads without a dataset
    consulted: Task | None = None  # as in a plan
    restored: Any = None  # what the kind's `restore` has put in the place of the inputs


@dataclass
class Outcome:
    """`rows` holds, by table, rows of plain Python values without their first column, job_id."""

    rows: dict[str, list[tuple[Any, ...]]] = field(default_factory=dict)
    error: str | None = None
    warnings: list[str] = field(default_factory=list)


class JobKind(Protocol):
    """It may also have `consult(resolver, plan)`, which gives the datasets and specifications of `Plan.consulted`.

    That is asked only when a job is about to run. A kind that is too slow to run again has
    `restore(connection, job_id, plan, task)`, which gives `verify` a task that only checks what the job made.
    """

    @property
    def TABLES(self) -> tuple[str, ...]:
        """Of its results."""

    BATCH: int  # requests that go to a worker, and commit, together
    TOLERANCE: float  # within which a result must come out again, on any machine

    def specify(
        self, resolver: Resolver, request: Request, datasets: Sequence[DatasetInfo]
    ) -> list[Specification]:
        """The inputs for each dataset, and then for any other mixtures. The job fails if one holds a refusal."""

    def run(self, tasks: Sequence[Task]) -> list[Outcome]:
        """A pure function. It may raise PhaseDBError for one task."""
