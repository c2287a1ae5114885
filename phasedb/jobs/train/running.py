"""Trains a model outside any transaction, and stores it together with its job."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import Connection, select

from phasedb._version import __version__
from phasedb.analysis import learning
from phasedb.db.catalog import current_revision, find_set, read_sets
from phasedb.db.engine import Store
from phasedb.db.parameter_sets import require_free_name
from phasedb.db.schema.jobs import jobs
from phasedb.db.standard_data import are_taken
from phasedb.db.statistics import refresh_statistics
from phasedb.errors import warn
from phasedb.jobs.engine import staleness
from phasedb.jobs.engine.cores import local_pool
from phasedb.jobs.engine.history import read_requests, store_jobs
from phasedb.jobs.engine.plans import Plan, Planner, load_tasks, request_hash
from phasedb.jobs.engine.tasks import Outcome, Request, decode_options
from phasedb.jobs.engine.workers import Progress
from phasedb.jobs.train import job
from phasedb.jobs.train.checkpoints import checkpoint_folder
from phasedb.jobs.train.doubts import about_corpus
from phasedb.jobs.train.pedigree import HELD_OUT, TRAINED, Pedigree, pedigree_of, with_pedigree
from phasedb.jobs.train.saving import add_model
from phasedb.models.network import Network
from phasedb.records import Source
from phasedb.selection.networks import NETWORK, network_of

TRAINING_SHARE = 0.97  # of the time; the rest is for the figures


class TrainingOrder(NamedTuple):
    request: Request
    name: str
    datasets: Sequence[str]  # as they were asked for


class Trained(NamedTuple):
    job_id: int
    network: Network
    is_new: bool


def _schedule(request: Request) -> learning.Schedule:
    asked = decode_options(request.options)
    return learning.Schedule(
        asked.get("seed", 0), asked.get("holdout", 0.0), asked.get("steps"), asked.get("members")
    )


def _follows(connection: Connection, order: TrainingOrder) -> bool:
    """Whether it renews a stale model of this name, with its options and its data. Else the name must be free."""
    old, now = find_set(connection, order.name), order.request
    if old and old.name == order.name and old.stale:
        (before,) = read_requests(connection, [old.fit_job_id or 0]).values()
        if (before.kind, before.options) == (now.kind, now.options) and set(before.datasets) & set(now.datasets):
            return True
    require_free_name(connection, order.name)
    return False


def _save(connection: Connection, order: TrainingOrder, job_id: int, network: Network) -> None:
    add_model(connection, order.name, network, job_id=job_id, supersede=_follows(connection, order))
    staleness.record_change(connection, staleness.Change(sets={order.name}))


def _made_by(connection: Connection, order: TrainingOrder, job_id: int) -> Network:
    """The model of a job that is stored, which gets this name too."""
    made = sorted(read_sets(connection, "fit_job_id", [job_id]))
    own = next((info for info in made if info.name == order.name), None)
    network = network_of(connection, own or made[0])
    if not own:
        network = with_pedigree(network, pedigree_of(network)._replace(name=order.name))
    if not own or own.superseded:
        _save(connection, order, job_id, network)
    return network


def _pedigree(
    order: TrainingOrder, plan: Plan, corpus: learning.Corpus, sources: Sequence[Source], outcome: Outcome
) -> Pedigree:
    roles = [role for _, role in outcome.rows["training_roles"]]
    n_datasets, n_points = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
    for role, series in zip(roles, corpus.series, strict=True):
        n_datasets[role, series.kind] += 1
        n_points[role, series.kind] += len(series.points)
    order_of_roles = sorted(n_datasets, key=lambda key: (key[0] != TRAINED, key))
    cited = [(source.citation, source.doi, source.licence) for source in sources]
    uses = Counter(zip(cited, roles, strict=True))
    used = ((*each, uses[each, TRAINED], uses[each, HELD_OUT]) for each in dict.fromkeys(cited))
    schedule = _schedule(order.request)
    sizes = {flag: value for flag in ("steps", "members") if (value := getattr(schedule, flag))}
    pedigree = Pedigree(
        order.name,
        list(order.datasets),
        {"holdout": schedule.holdout, "seed": schedule.seed, **sizes},
        __version__,
        plan.input_hash(),
        [(*key, n_datasets[key], n_points[key]) for key in order_of_roles],
        [row for row in used if any(row[3:])],
        outcome.rows["training_figures"],
    )
    common = plan.specifications[-1]
    if not (parent := common.reads.get(NETWORK)):
        return pedigree
    return pedigree._replace(
        parent=common.set_names, parent_sha256=parent.value.sha256, of_parent=pedigree_of(parent.value)
    )


def _train(
    corpus: learning.Corpus,
    schedule: learning.Schedule,
    parent: Network | None,
    progress: Progress | None,
    folder: Path | None,
    workers: int,
) -> Network:
    """The members of the ensemble train side by side."""
    train = partial(learning.train, corpus, schedule, parent, progress, folder)
    if (size := min(workers, schedule.members or workers)) == 1:
        return train()
    with local_pool(size) as pool:
        return train(lambda function, work: partial(pool.result, pool.submit(function, work)))


def run_training(store: Store, order: TrainingOrder, workers: int, progress: Progress | None) -> Trained:
    """What would keep the model from being stored is refused before the training starts."""
    fresh = select(jobs.c.id).where(jobs.c.request_hash == request_hash(order.request), ~jobs.c.stale)
    with store.write() as connection:
        if job_id := connection.scalar(fresh):
            return Trained(job_id, _made_by(connection, order, job_id), False)
        _follows(connection, order)
    planner = Planner()
    with store.read() as connection:
        (plan,) = planner.plan(connection, [order.request])
        if plan.refusal:
            raise plan.refusal
        corpus = job.corpus_of(connection, plan, load_tasks(connection, [plan])[0])
        sources, has_standard_data = job.sources_of(connection, plan.datasets), are_taken(connection)
    warn([*plan.specifications[-1].doubts, *about_corpus(corpus, has_standard_data)])
    parent = plan.specifications[-1].inputs.values.get(NETWORK)
    advance = (lambda done: progress(TRAINING_SHARE * done)) if progress else None
    with checkpoint_folder(plan.input_hash()) as folder:
        network = _train(corpus, _schedule(order.request), parent, advance, folder, workers)
        outcome = job.results(corpus, network)
        network = with_pedigree(network, _pedigree(order, plan, corpus, sources, outcome))
        with store.write() as connection:
            changed = current_revision(connection) != planner.revision
            (job_id,), n_new = store_jobs(connection, [(plan, outcome)])
            if n_new:
                _save(connection, order, job_id, network)
            else:  # a colleague was quicker
                network = _made_by(connection, order, job_id)
            if changed:
                staleness.refresh(connection, [job_id])
    refresh_statistics(store)
    if progress:
        progress(1.0)
    return Trained(job_id, network, bool(n_new))
