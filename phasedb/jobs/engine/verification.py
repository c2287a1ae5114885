"""Runs jobs again from their recorded inputs, and compares what comes out with what is stored."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from sqlalchemy import Connection, select

from phasedb.db import datasets
from phasedb.db.bulk import select_in
from phasedb.db.engine import Store
from phasedb.db.schema import metadata
from phasedb.db.schema.jobs import jobs
from phasedb.errors import UnknownName
from phasedb.jobs.engine.corrections import corrections_of
from phasedb.jobs.engine.history import read_plans
from phasedb.jobs.engine.plans import Plan, load_tasks
from phasedb.jobs.engine.registry import JOB_KINDS, execute
from phasedb.jobs.engine.tasks import Outcome, Task
from phasedb.jobs.engine.workers import Progress, Workers, batches, run_in_order


class Verification(NamedTuple):
    job_id: int
    kind: str
    dataset: str | None
    model: str | None
    status: str  # ok, corrected or differs
    detail: str | None


def _same(stored: Any, again: Any, tolerance: float) -> bool:
    if isinstance(stored, float) and isinstance(again, float | int):
        return math.isclose(stored, again, rel_tol=tolerance, abs_tol=tolerance / 10)
    return stored == again


def _difference(stored: Outcome, again: Outcome, kind: str) -> str | None:
    if bool(stored.error) != bool(again.error):
        return f"it now fails: {again.error}" if again.error else "it failed, and now succeeds"
    tolerance = JOB_KINDS[kind].TOLERANCE
    for name in JOB_KINDS[kind].TABLES:
        table = metadata.tables[name]
        width = len(table.primary_key) - 1
        old, new = ({row[:width]: row for row in outcome.rows.get(name, ())} for outcome in (stored, again))
        if old.keys() != new.keys():
            return f"{name} holds other rows than those that come out ({len(old)} against {len(new)})"
        for key, row in old.items():
            if row == new[key]:
                continue
            for column, before, after in zip(table.columns[1:], row, new[key], strict=True):
                if not _same(before, after, tolerance):
                    return f"{name}.{column.name} at {key} is {before!r}, and comes out as {after!r}"
    return None


def _stored_outcomes(connection: Connection, kind: str, heads: Sequence[Any]) -> dict[int, Outcome]:
    outcomes = {head.id: Outcome(defaultdict(list), head.error) for head in heads}
    for name in JOB_KINDS[kind].TABLES:
        table = metadata.tables[name]
        for row in select_in(connection, select(table), table.c.job_id, outcomes):
            outcomes[row[0]].rows[name].append(row[1:])
    return outcomes


def _altered(plan: Plan, head: Any, intact: dict[int, bool]) -> str | None:
    if not all(intact[info.id] for info in plan.datasets):
        return "the points of its dataset are not those that were imported"
    if plan.input_hash(head.numerics_revision) != head.input_hash:
        return "a row that it read has been altered"
    return None


def _prepared(store: Store, kind: str, job_ids: Sequence[int]) -> Iterator[tuple[Any, list[Task]]]:
    for batch in batches(job_ids, JOB_KINDS[kind].BATCH):
        with store.read() as connection:
            heads = list(select_in(connection, select(jobs).order_by(jobs.c.id), jobs.c.id, batch))
            plans = read_plans(connection, batch)
            intact = datasets.intact(connection, list({info for plan in plans.values() for info in plan.datasets}))
            altered = {head.id: _altered(plans[head.id], head, intact) for head in heads}
            rerun = [head for head in heads if not altered[head.id] and not plans[head.id].refusal]
            tasks = load_tasks(connection, (plans[head.id] for head in rerun))
        corrected = {head.id: corrections_of(plans[head.id], head.numerics_revision) for head in rerun}
        yield (heads, altered, rerun, corrected), tasks


def verify(
    store: Store, job_ids: Sequence[int] | None, workers: Workers, progress: Progress | None
) -> Iterator[Verification]:
    """Of these jobs, or of all."""
    with store.read() as connection:
        query = select(jobs.c.kind, jobs.c.id)
        rows = connection.execute(query) if job_ids is None else select_in(connection, query, jobs.c.id, job_ids)
        found = sorted(map(tuple, rows))
    if unknown := set(job_ids or ()) - {job_id for _, job_id in found}:
        raise UnknownName(f"There is no job {min(unknown)}; `phasedb list jobs` shows them")
    done = 0
    for kind, group in groupby(found, key=lambda row: row[0]):
        prepared = _prepared(store, kind, [job_id for _, job_id in group])
        for (heads, problems, rerun, corrected), outcomes in run_in_order(execute, prepared, workers):
            with store.read() as connection:
                stored = _stored_outcomes(connection, kind, rerun)
            for head, outcome in zip(rerun, outcomes, strict=True):
                problems[head.id] = _difference(stored[head.id], outcome, kind)
            for head in heads:
                status = "differs" if (problem := problems[head.id]) else "ok"
                if problem and corrected.get(head.id):
                    changes = "; ".join(each.what for each in corrected[head.id])
                    status, problem = "corrected", f"made by an earlier release, since corrected: {changes}"
                yield Verification(head.id, kind, head.dataset, head.model, status, problem)
            done += len(heads)
            if progress:
                progress(done / len(found))
