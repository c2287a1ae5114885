"""Runs candidates on datasets, as ordinary fit and compute jobs, and reads back what they came to."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from sqlalchemy import Connection, select

from phasedb.analysis.deviations import Statistic
from phasedb.db.bulk import select_in
from phasedb.db.engine import Store
from phasedb.db.schema.fits import fit_deviations, fit_values, fits
from phasedb.db.schema.jobs import deviations, job_warnings, jobs
from phasedb.jobs.engine.plans import request_hash
from phasedb.jobs.engine.runner import run_jobs
from phasedb.jobs.engine.tasks import Request
from phasedb.jobs.engine.workers import Progress, Workers
from phasedb.jobs.fit.constraints import renewed
from phasedb.jobs.rank.candidates import Candidate


@dataclass
class Trial:
    """A candidate with a `problem` is not ranked."""

    results: dict[tuple[str, str], Statistic] = field(default_factory=dict)  # by dataset and quantity
    job_ids: list[int] = field(default_factory=list)
    model: str | None = None  # with the vapour model that a parameter set may have brought along
    varied: tuple[str, ...] = ()
    input_hash: str = ""
    problem: str | None = None
    warnings: tuple[str, ...] = ()
    objection: str | None = None  # why it may not win, whatever its score
    trained_on: Sequence[str] = ()  # the pairs of the data that a trained model has seen


def _read_fit(connection: Connection, trial: Trial, datasets: Sequence[str]) -> None:
    (job_id,), table = trial.job_ids, fit_deviations.c
    query = select(fit_deviations).where(
        table.job_id == job_id, table.stage == "cross-validated", table.position > 0
    )
    for row in connection.execute(query):
        trial.results[datasets[row.position - 1], row.quantity] = Statistic(*row[3:])
    varied = select(fit_values.c.name).where(fit_values.c.job_id == job_id, fit_values.c.origin == "fitted")
    trial.varied = tuple(dict.fromkeys(connection.scalars(varied.order_by(fit_values.c.position))))
    if not connection.scalar(select(fits.c.converged).where(fits.c.job_id == job_id)):
        trial.problem = "the fit did not converge"
    elif not trial.results:
        trial.problem = "too few points to cross-validate a fit"


def _read(connection: Connection, requests: Mapping[Candidate, list[Request]]) -> dict[Candidate, Trial]:
    hashes = [request_hash(request) for own in requests.values() for request in own]
    fresh = select_in(connection, select(jobs).where(~jobs.c.stale), jobs.c.request_hash, hashes)
    found = {job.request_hash: job for job in fresh}
    statistics = defaultdict(list)
    for row in select_in(connection, select(deviations), deviations.c.job_id, (j.id for j in found.values())):
        statistics[row.job_id].append(Statistic(*row[1:]))
    trials = {}
    for candidate, asked in requests.items():
        own = [found[hashed] for hashed in map(request_hash, asked) if hashed in found]
        if len(own) < len(asked):
            trials[candidate] = Trial(problem="its inputs changed while it ran; rank again")
            continue
        trial = trials[candidate] = Trial({}, [job.id for job in own], own[0].model, (), own[0].input_hash)
        warned = select(job_warnings.c.message).order_by(*job_warnings.primary_key)
        messages = select_in(connection, warned, job_warnings.c.job_id, trial.job_ids)
        trial.warnings = tuple(dict.fromkeys(message for (message,) in messages))
        if all(job.error for job in own):
            trial.problem = own[0].error
        elif candidate.fitted:
            _read_fit(connection, trial, asked[0].datasets)
        else:
            trial.results = {(job.dataset, each.quantity): each for job in own for each in statistics[job.id]}
    return trials


def run_trials(
    store: Store,
    candidates: Sequence[Candidate],
    datasets: Sequence[str],
    workers: Workers,
    progress: Progress | None,
) -> dict[Candidate, Trial]:
    requests = {candidate: candidate.requests(datasets) for candidate in candidates}
    with store.read() as connection:
        constrained = iter(renewed(connection, [request for own in requests.values() for request in own]))
    requests = {candidate: [next(constrained) for _ in own] for candidate, own in requests.items()}
    computing, fitting = (
        [request for own in requests.values() for request in own if request.kind == kind]
        for kind in ("compute", "fit")
    )
    run_jobs(store, "compute", computing, len(computing), workers, None if fitting else progress)
    run_jobs(store, "fit", fitting, len(fitting), workers, progress, batch_size=1)
    with store.read() as connection:
        return _read(connection, requests)
