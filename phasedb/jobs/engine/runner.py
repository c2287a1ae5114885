"""Runs requests of one kind: freeze the inputs, hand them to workers, store each batch whole."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from sqlalchemy import select

from phasedb.db.bulk import select_in
from phasedb.db.catalog import current_revision
from phasedb.db.engine import Store
from phasedb.db.schema.jobs import jobs
from phasedb.db.statistics import refresh_statistics
from phasedb.jobs.engine import staleness
from phasedb.jobs.engine.history import store_jobs
from phasedb.jobs.engine.plans import Plan, Planner, load_tasks, request_hash
from phasedb.jobs.engine.registry import JOB_KINDS, execute
from phasedb.jobs.engine.tasks import Outcome, Request, Task
from phasedb.jobs.engine.workers import Progress, Workers, batches, run_in_order


@dataclass
class Run:
    """The jobs that answer some requests, whether they were run now or found."""

    job_ids: array[int] = field(default_factory=lambda: array("q"))
    n_new: int = 0


class _Batch(NamedTuple):
    plans: list[Plan]
    revision: int
    position: int  # how many requests have been looked at


def _prepared(store: Store, groups: Iterable[list[Request]], run: Run) -> Iterator[tuple[_Batch, list[Task]]]:
    planner, position = Planner(), 0
    fresh = select(jobs.c.request_hash, jobs.c.id).where(~jobs.c.stale)
    for group in groups:
        position += len(group)
        requests = {request_hash(request): request for request in group}
        with store.read() as connection:
            found = {row[0]: row[1] for row in select_in(connection, fresh, jobs.c.request_hash, requests)}
            run.job_ids.extend(found.values())
            if len(found) == len(requests):
                continue
            new = [requests[hashed] for hashed in requests if hashed not in found]
            plans = planner.plan(connection, new, to_run=True)
            tasks = load_tasks(connection, (plan for plan in plans if not plan.refusal))
        yield _Batch(plans, planner.revision, position), tasks


def run_jobs(
    store: Store,
    kind: str,
    requests: Iterable[Request],
    total: int,
    workers: Workers,
    progress: Progress | None,
    batch_size: int | None = None,
) -> Run:
    """A request that has a fresh job is not run again, so an interrupted run goes on where it stopped."""
    run = Run()
    prepared = _prepared(store, batches(requests, batch_size or JOB_KINDS[kind].BATCH), run)
    for batch, results in run_in_order(execute, prepared, workers):
        outcomes = iter(results)
        done = [(p, Outcome(error=str(p.refusal)) if p.refusal else next(outcomes)) for p in batch.plans]
        with store.write() as connection:
            job_ids, n_new = store_jobs(connection, done)
            if current_revision(connection) != batch.revision:  # someone has imported while these ran
                staleness.refresh(connection, job_ids)
        run.job_ids.extend(job_ids)
        run.n_new += n_new
        if progress:
            progress(batch.position / total)
    if run.n_new:
        refresh_statistics(store)
    return run
