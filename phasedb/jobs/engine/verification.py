"""Runs jobs again from their recorded inputs, and compares what comes out with what is stored."""

import gc
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from sqlalchemy import Connection, select

from phasedb.db.bulk import select_in
from phasedb.db.engine import StorageError, Store
from phasedb.db.schema import metadata
from phasedb.db.schema.jobs import job_datasets, jobs
from phasedb.errors import PhaseDBError, UnknownName
from phasedb.jobs.engine.alterations import SENSELESS, Findings, Inspector
from phasedb.jobs.engine.corrections import corrections_of
from phasedb.jobs.engine.plans import Plan, load_tasks
from phasedb.jobs.engine.registry import JOB_KINDS, execute
from phasedb.jobs.engine.tasks import Outcome, Task
from phasedb.jobs.engine.workers import Progress, Workers, batches, run_in_order

_HEADS = select(jobs).order_by(jobs.c.id)
_DELETED = select(job_datasets.c.job_id).except_(select(jobs.c.id))
# By job: what has been altered, and the plans to run again; then their tasks.
_Inspected = tuple[Findings, dict[int, Plan], list[Task]]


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


def _inspected(store: Store, inspector: Inspector, heads: Sequence[Any]) -> _Inspected:
    """A job whose rows make no sense is found by halving, and differs alone."""
    try:
        with store.read() as connection:
            plans, altered = inspector.inspect(connection, heads)
            rerun = {head.id: plans[head.id] for head in heads if not (altered[head.id] or plans[head.id].refusal)}
            tasks = load_tasks(connection, rerun.values())
            if restore := getattr(JOB_KINDS[heads[0].kind], "restore", None):
                tasks = [restore(connection, *job, task) for job, task in zip(rerun.items(), tasks, strict=True)]
            return altered, rerun, tasks
    except StorageError:
        raise
    except SENSELESS as error:
        if len(heads) == 1:
            with store.read() as connection:
                cause = "; ".join(inspector.clues(connection)) or str(error)
            return {heads[0].id: f"its rows have been altered, and cannot be read: {cause}"}, {}, []
    one, other = (_inspected(store, inspector, half) for half in batches(heads, (len(heads) + 1) // 2))
    return one[0] | other[0], one[1] | other[1], one[2] + other[2]


def _prepared(
    store: Store, inspector: Inspector, job_ids: Sequence[int], size: int
) -> Iterator[tuple[Any, list[Task]]]:
    for batch in batches(job_ids, size):
        with store.read() as connection:
            heads = list(select_in(connection, _HEADS, jobs.c.id, batch))
        altered, rerun, tasks = _inspected(store, inspector, heads)
        yield (heads, altered, rerun), tasks


def _verdict(head: Any, plan: Plan | None, altered: str | None, difference: str | None) -> tuple[str, str | None]:
    if altered or not difference:
        return "differs" if altered else "ok", altered
    # Only a fit's findings rest on the datasets that it consulted.
    parts = plan.parts[: 2 if difference.startswith("fit_findings") else 1] if plan else []
    if corrections := [each.what for part in parts for each in corrections_of(part, head.numerics_revision)]:
        changes = "; ".join(dict.fromkeys(corrections))
        return "corrected", f"made by an earlier release, since corrected: {changes}"
    return "differs", f"its results have been altered, or do not come out again: {difference}"


def _verified(
    store: Store, job_ids: Sequence[int] | None, workers: Workers, progress: Progress | None
) -> Iterator[Verification]:
    with store.read() as connection:
        query = select(jobs.c.kind, jobs.c.id)
        rows = connection.execute(query) if job_ids is None else select_in(connection, query, jobs.c.id, job_ids)
        found = sorted(map(tuple, rows))
        deleted = [i for i in connection.scalars(_DELETED) if job_ids is None or i in job_ids]
        inspector = Inspector(connection)
    if unknown := set(job_ids or ()) - {job_id for _, job_id in found} - set(deleted):
        raise UnknownName(f"There is no job {min(unknown)}; `phasedb list jobs` shows them")
    for job_id in deleted:
        yield Verification(job_id, "", None, None, "differs", "jobs has been altered: its row is gone")
    done = 0
    for kind, group in groupby(found, key=lambda row: row[0]):
        ids = [job_id for _, job_id in group]
        try:
            size = JOB_KINDS[kind].BATCH
        except PhaseDBError as unknown_kind:
            problem = f"jobs.kind has been altered. {unknown_kind}"
            yield from (Verification(job_id, kind, None, None, "differs", problem) for job_id in ids)
            continue
        prepared = _prepared(store, inspector, ids, size)
        for (heads, altered, rerun), outcomes in run_in_order(execute, prepared, workers):
            with store.read() as connection:
                stored = _stored_outcomes(connection, kind, heads)
            again = dict(zip(rerun, outcomes, strict=True))
            for head in heads:
                # One that was refused has no results.
                own, difference = stored[head.id], None
                if head.id in again or own.rows:
                    difference = _difference(own, again.get(head.id, Outcome(error=head.error)), kind)
                verdict = _verdict(head, rerun.get(head.id), altered[head.id], difference)
                yield Verification(head.id, kind, head.dataset, head.model, *verdict)
            done += len(heads)
            if progress:
                progress(done / len(found))


def verify(
    store: Store, job_ids: Sequence[int] | None, workers: Workers, progress: Progress | None
) -> list[Verification]:
    """Of these jobs, or of all."""
    usual = gc.get_threshold()
    gc.set_threshold(50_000)  # plans are many small tuples; at the usual 700, collecting takes a sixth of the time
    try:
        return list(_verified(store, job_ids, workers, progress))
    finally:
        gc.set_threshold(*usual)
