"""Redoes stale jobs in the order of their dependence, and keeps the new fits under the old names."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from sqlalchemy import Connection, select

from phasedb.db import datasets
from phasedb.db.bulk import select_in
from phasedb.db.engine import Store
from phasedb.db.query import fetch
from phasedb.db.schema.jobs import jobs
from phasedb.jobs import agreement
from phasedb.jobs.engine.history import read_requests
from phasedb.jobs.engine.plans import Planner, request_hash
from phasedb.jobs.engine.runner import Run, run_jobs
from phasedb.jobs.engine.staleness import stale_requests
from phasedb.jobs.engine.tasks import Request
from phasedb.jobs.engine.workers import Progress, Workers
from phasedb.jobs.fit.constraints import renewed
from phasedb.jobs.fit.curves import CITED_AS
from phasedb.jobs.fit.requests import ANTOINE
from phasedb.jobs.fit.saving import Kept, save_again

_STALE_SETS = """
SELECT v.parameter_set, p.priority, v.fit_job_id FROM v_set_versions v JOIN parameter_sets p ON p.id = v.set_id
WHERE v.is_current AND v.stale AND v.retired IS NULL AND p.id NOT IN (SELECT set_id FROM trained_models)
ORDER BY p.id"""

_STALE_MODELS = """
SELECT parameter_set, command FROM v_trained_models
WHERE is_current AND stale AND retired IS NULL ORDER BY set_id"""

_STALE_CURVES = """
SELECT s.citation, v.priority, j.id, c.name FROM fitted_vapor_pressures f
JOIN jobs j ON j.id = f.fit_job_id
JOIN vapor_pressures v ON v.id = f.vapor_pressure_id
JOIN sources s ON s.id = v.source_id
JOIN components c ON c.id = v.component_id
WHERE j.stale AND v.id = (
    SELECT max(id) FROM vapor_pressures o WHERE o.component_id = v.component_id AND o.priority = v.priority
) ORDER BY v.id"""

MOST_TRIES = 3  # of one fit: two that hold each other's values would make each other stale for ever
_SHARES = {"fit": (0, 0.5), "check": (0.5, 0.7), "agreement": (0.7, 0.75), "compute": (0.75, 1)}  # of the time


@dataclass
class Refreshed(Run):
    saved: list[str] = field(default_factory=list)  # the sets and vapour pressures that have a new version
    left: dict[str, str] = field(default_factory=dict)  # those that stay stale, and why


def _outdated(connection: Connection) -> list[Kept]:
    """What is in force though its fit is stale."""
    curves = [
        Kept(citation.rpartition(f": {CITED_AS} fitted")[0], priority, job_id, f"the vapour pressure of {name}")
        for citation, priority, job_id, name in fetch(connection, _STALE_CURVES).rows
    ]
    return curves + [Kept(name, rank, job_id, name) for name, rank, job_id in fetch(connection, _STALE_SETS).rows]


def _fresh_jobs(connection: Connection, requests: Iterable[Request]) -> dict[Request, int]:
    hashed = {request_hash(request): request for request in requests}
    fresh = select(jobs.c.request_hash, jobs.c.id).where(~jobs.c.stale)
    return {hashed[row[0]]: row[1] for row in select_in(connection, fresh, jobs.c.request_hash, hashed)}


def pending(connection: Connection, kind: str) -> list[Request]:
    """The stale requests as they would be made today, where no fresh job answers them and data are left."""
    if not (requests := stale_requests(connection, kind)):
        return []
    usable = set(datasets.usable_names(connection))
    if kind == "agreement":
        requests = agreement.requests(datasets.usable(connection), {n for r in requests for n in r.datasets})
    requests = [each for each in requests if not each.datasets or usable.intersection(each.datasets)]
    requests = renewed(connection, requests) if kind == "fit" else requests
    answered = _fresh_jobs(connection, requests)
    return [each for each in dict.fromkeys(requests) if each not in answered]


def _first_in_line(connection: Connection, fits: Sequence[Request]) -> Sequence[Request]:
    """Vapour pressures, and then the fits that hold no value of a stale set."""
    if curves := [request for request in fits if request.model == ANTOINE]:
        return curves
    plans = Planner().plan(connection, fits)
    return [plan.request for plan in plans if not any(each.doubts for each in plan.specifications)] or fits


def _keep(store: Store, done: Refreshed) -> None:
    """Give a new version to all that has a fresh fit by now."""
    with store.read() as connection:
        if not _outdated(connection):
            return
    with store.write() as connection:
        outdated = _outdated(connection)
        asked = read_requests(connection, [kept.fit_job_id for kept in outdated])
        today = dict(zip(asked, renewed(connection, list(asked.values())), strict=True))
        fresh = _fresh_jobs(connection, today.values())
        successors = {kept: fresh[request] for kept in outdated if (request := today[kept.fit_job_id]) in fresh}
        refused = save_again(connection, successors)
    done.left |= {kept.what: reason for kept, reason in refused.items()}
    done.saved += [kept.what for kept in successors if kept not in refused and kept.what not in done.saved]


def refresh(store: Store, workers: Workers, progress: Progress | None) -> Refreshed:
    """Each step commits, so an interrupted run goes on where it stopped."""
    done, reached = Refreshed(), 0.0

    def run(kind: str, requests: Sequence[Request]) -> None:
        def advance(share: float) -> None:
            nonlocal reached
            start, end = _SHARES[kind]
            reached = max(reached, start + share * (end - start))
            if progress:
                progress(reached)

        found = run_jobs(store, kind, requests, len(requests), workers, advance)
        done.job_ids.extend(found.job_ids)
        done.n_new += found.n_new

    _keep(store, done)
    tries = Counter[Request]()
    while True:
        with store.read() as connection:
            waiting = [request for request in pending(connection, "fit") if tries[request] < MOST_TRIES]
            if not (fits := _first_in_line(connection, waiting)):
                break
        tries.update(fits)
        run("fit", fits)
        _keep(store, done)
    for kind in list(_SHARES)[1:]:
        with store.read() as connection:
            requests = pending(connection, kind)
        run(kind, requests)
    if progress:
        progress(1.0)
    with store.read() as connection:
        usable, outdated = set(datasets.usable_names(connection)), _outdated(connection)
        asked = read_requests(connection, [kept.fit_job_id for kept in outdated])
        models = fetch(connection, _STALE_MODELS).rows

    def reason(kept: Kept) -> str:
        if not usable.intersection(asked[kept.fit_job_id].datasets):
            remedy = "`phasedb retire` withdraws it" if kept.name == kept.what else "Import or fit another"
            return f"all its datasets are excluded. {remedy}"
        return done.left.get(
            kept.what, "its fit and another hold each other's values. Name their sets with --params"
        )

    done.left = {kept.what: reason(kept) for kept in outdated}
    done.left |= {
        name: f"it still serves. Training takes long, so start it yourself: {how}" for name, how in models
    }
    return done
