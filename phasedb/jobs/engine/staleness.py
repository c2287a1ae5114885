"""A job is stale once its request would read other rows. Writers keep the flag true, in their own transaction."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from sqlalchemy import Connection, select, update

from phasedb.db.bulk import CHUNK, select_in
from phasedb.db.catalog import advance_revision
from phasedb.db.parameter_sets import make_current
from phasedb.db.schema.jobs import job_datasets, jobs, specifications
from phasedb.db.schema.measurements import datasets
from phasedb.db.schema.parameters import parameter_sets, parameters
from phasedb.db.schema.reference import mixture_components
from phasedb.jobs.engine.corrections import CORRECTIONS
from phasedb.jobs.engine.history import read_requests
from phasedb.jobs.engine.plans import Planner
from phasedb.jobs.engine.tasks import Request
from phasedb.jobs.engine.workers import Progress, batches
from phasedb.names import split
from phasedb.selection.networks import LEARNED, SHIPPED


@dataclass
class Change:
    """What a writer has added to the rows that jobs read."""

    components: set[int] = field(default_factory=set)  # with a new constant, correlation or assignment
    paired: set[int] = field(default_factory=set)  # with new parameters for pairs among them
    datasets: set[str] = field(default_factory=set)  # superseded, or with other exclusions
    groups: bool = False  # a group definition or interaction
    sets: set[str] = field(default_factory=set)  # with another current version, or retired, or stale, or no longer


MOST_ROUNDS = 8  # of changes that follow from each other; fits that read each other's sets might never settle


def _through_sets(connection: Connection, change: Change) -> set[int]:
    """The jobs that name these sets, or take the shipped model. The components of their values join the change."""
    columns = parameters.c["component1_id", "component2_id"]
    query = select(*columns).join(parameter_sets).where(columns[0].is_not(None)).distinct()
    for first, second in select_in(connection, query, parameter_sets.c.name, change.sets):
        (change.paired if second else change.components).update(filter(None, (first, second)))
    naming = select(jobs.c.id, jobs.c.parameter_set).where(jobs.c.options.contains('"params"'))
    found = {
        job_id for job_id, names in connection.execute(naming) if change.sets.intersection(split(names or ""))
    }
    by_default = select(jobs.c.id).where(jobs.c.model.startswith(LEARNED), jobs.c.kind != "train")
    return found.union(connection.scalars(by_default)) if SHIPPED in change.sets else found


def _affected(connection: Connection, change: Change) -> set[int]:
    job_id, part = job_datasets.c.job_id, mixture_components.c
    if change.groups:
        return set(connection.scalars(select(jobs.c.id)))
    by_name = _through_sets(connection, change) if change.sets else set()
    mixtures = {
        row[0] for row in select_in(connection, select(part.mixture_id), part.component_id, change.components)
    }
    held = Counter(i for (i,) in select_in(connection, select(part.mixture_id), part.component_id, change.paired))
    mixtures.update(i for i, count in held.items() if count > 1)
    by_mixture = select_in(connection, select(job_id).join(specifications), specifications.c.mixture_id, mixtures)
    by_dataset = select_in(connection, select(job_id).join(datasets), datasets.c.name, change.datasets)
    return {row[0] for row in (*by_mixture, *by_dataset)} | by_name


def _settled_trainings(connection: Connection, job_ids: Collection[int], change: Change) -> dict[int, bool | None]:
    """Those that need no new plan. True for one that becomes stale, and None for one that stays as it is."""
    query = select(*jobs.c["id", "stale", "parameter_set"]).where(jobs.c.kind == "train")
    found = {}
    for job_id, stale, parent in select_in(connection, query, jobs.c.id, job_ids):
        from phasedb.jobs.train.changes import differs

        if differs(connection, job_id, change.components):
            found[job_id] = None if stale else True
        elif not (stale or change.groups or parent in change.sets):
            found[job_id] = None
    return found


def _flip(
    connection: Connection, wanted: Collection[int], change: Change | None, progress: Progress | None
) -> dict[int, bool]:
    """Returns the flags that have changed, as they are now."""
    settled = _settled_trainings(connection, wanted, change) if change else {}
    planner, changed = Planner(), {job_id: True for job_id, becomes_stale in settled.items() if becomes_stale}
    job_ids = sorted(set(wanted) - settled.keys())
    for number, batch in enumerate(batches(job_ids, CHUNK)):
        if progress:
            progress(number * CHUNK / len(job_ids))
        requests = read_requests(connection, batch)
        plans = dict(zip(requests, planner.plan(connection, list(requests.values())), strict=True))
        stored = connection.execute(select(jobs.c.id, jobs.c.input_hash, jobs.c.stale).where(jobs.c.id.in_(batch)))
        changed |= {
            row.id: not row.stale for row in stored if row.stale == (plans[row.id].input_hash() == row.input_hash)
        }
    for batch in batches(changed, CHUNK):
        connection.execute(update(jobs).where(jobs.c.id.in_(batch)).values(stale=~jobs.c.stale))
    return changed


def _sets_of(connection: Connection, job_ids: Iterable[int]) -> set[str]:
    """Those that these fits made. Where a correction was undone, the version that is fresh again comes back."""
    table = parameter_sets.c
    names = {name for (name,) in select_in(connection, select(table.name), table.fit_job_id, job_ids)}
    query = (
        select(table.id, table.name, table.superseded, jobs.c.stale, jobs.c.dataset).join(jobs).order_by(table.id)
    )
    versions = list(select_in(connection, query, table.name, names))
    fresh = {(row.name, row.dataset): row.id for row in versions if not row.stale}
    for row in versions:
        if row.stale and not row.superseded and (row.name, row.dataset) in fresh:
            make_current(connection, row.name, fresh[row.name, row.dataset])
    return names


def refresh(
    connection: Connection, job_ids: Iterable[int], progress: Progress | None = None, change: Change | None = None
) -> int:
    """And of the jobs that then pick other sets. Returns how many jobs have become stale.

    A `change` is all that has happened since the flags were true.
    """
    flags: dict[int, bool] = {}
    for _ in range(MOST_ROUNDS):
        changed, progress = _flip(connection, set(job_ids), change, progress), None
        flags = {i: stale for i, stale in (flags | changed).items() if (i in flags) != (i in changed)}
        if not (sets := _sets_of(connection, changed)):
            break
        advance_revision(connection)
        job_ids = _affected(connection, change := Change(sets=sets))
    return sum(flags.values())


def record_corrections(connection: Connection, since: int, progress: Progress | None) -> int:
    """After an upgrade from that format. Returns how many jobs have become stale."""
    if all(each.revision <= since for each in CORRECTIONS):
        return 0
    return refresh(connection, connection.scalars(select(jobs.c.id)), progress)


def record_change(connection: Connection, change: Change) -> int:
    """Returns how many jobs have become stale."""
    if change == Change():
        return 0
    advance_revision(connection)
    return refresh(connection, _affected(connection, change), change=change)


def stale_requests(connection: Connection, kind: str) -> list[Request]:
    """Those that have a stale job and no fresh one."""
    fresh = jobs.alias()
    redone = select(fresh.c.id).where(fresh.c.request_hash == jobs.c.request_hash, ~fresh.c.stale).exists()
    ids = connection.scalars(select(jobs.c.id).where(jobs.c.kind == kind, jobs.c.stale, ~redone))
    return list(dict.fromkeys(read_requests(connection, ids).values()))
