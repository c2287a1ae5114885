"""A job is stale once its request would read other rows. Writers keep the flag true, in their own transaction."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from sqlalchemy import Connection, func, select, update

from phasedb.db.bulk import CHUNK, select_in
from phasedb.db.catalog import advance_revision
from phasedb.db.schema.jobs import job_datasets, jobs, specifications
from phasedb.db.schema.measurements import datasets
from phasedb.db.schema.reference import mixture_components
from phasedb.jobs.engine.corrections import CORRECTIONS
from phasedb.jobs.engine.history import read_requests
from phasedb.jobs.engine.plans import Planner
from phasedb.jobs.engine.tasks import Request
from phasedb.jobs.engine.workers import batches


@dataclass
class Change:
    """What a writer has added to the rows that jobs read."""

    components: set[int] = field(default_factory=set)  # with a new constant, correlation or assignment
    paired: set[int] = field(default_factory=set)  # with new parameters for pairs among them
    datasets: set[str] = field(default_factory=set)  # superseded, or with other exclusions
    groups: bool = False  # a group definition or interaction


def _affected(connection: Connection, change: Change) -> set[int]:
    job_id, part = job_datasets.c.job_id, mixture_components.c
    if change.groups:
        return set(connection.scalars(select(jobs.c.id)))
    mixtures = {
        row[0] for row in select_in(connection, select(part.mixture_id), part.component_id, change.components)
    }
    if change.paired:
        holding = select(part.mixture_id).where(part.component_id.in_(change.paired)).group_by(part.mixture_id)
        mixtures.update(connection.scalars(holding.having(func.count() > 1)))
    by_mixture = select_in(connection, select(job_id).join(specifications), specifications.c.mixture_id, mixtures)
    by_dataset = select_in(connection, select(job_id).join(datasets), datasets.c.name, change.datasets)
    return {row[0] for row in (*by_mixture, *by_dataset)}


def refresh(connection: Connection, job_ids: Iterable[int]) -> int:
    """Returns how many jobs have become stale."""
    planner, count = Planner(), 0
    for batch in batches(sorted(job_ids), CHUNK):
        requests = read_requests(connection, batch)
        plans = dict(zip(requests, planner.plan(connection, list(requests.values())), strict=True))
        stored = connection.execute(select(jobs.c.id, jobs.c.input_hash, jobs.c.stale).where(jobs.c.id.in_(batch)))
        flipped = {
            row.id: row.stale for row in stored if row.stale == (plans[row.id].input_hash() == row.input_hash)
        }
        connection.execute(update(jobs).where(jobs.c.id.in_(flipped)).values(stale=~jobs.c.stale))
        count += sum(not was_stale for was_stale in flipped.values())
    return count


def record_corrections(connection: Connection, since: int) -> int:
    """After an upgrade from that format. Returns how many jobs have become stale."""
    if all(each.revision <= since for each in CORRECTIONS):
        return 0
    return refresh(connection, connection.scalars(select(jobs.c.id).where(~jobs.c.stale)))


def record_change(connection: Connection, change: Change) -> int:
    """Returns how many jobs have become stale."""
    if change == Change():
        return 0
    advance_revision(connection)
    return refresh(connection, _affected(connection, change))


def stale_requests(connection: Connection, kind: str) -> list[Request]:
    """Those that have a stale job and no fresh one."""
    fresh = jobs.alias()
    redone = select(fresh.c.id).where(fresh.c.request_hash == jobs.c.request_hash, ~fresh.c.stale).exists()
    ids = connection.scalars(select(jobs.c.id).where(jobs.c.kind == kind, jobs.c.stale, ~redone))
    return list(dict.fromkeys(read_requests(connection, ids).values()))
