"""What has been altered in the record of a job, or in the rows that it read. Nothing is computed here."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from sqlalchemy import Connection, case, func, literal, or_, select

from phasedb.db.bulk import select_in
from phasedb.db.catalog import read_sets
from phasedb.db.dangling import dangling_references
from phasedb.db.dataset_integrity import altered_datasets
from phasedb.db.engine import StorageError
from phasedb.db.schema.base import state
from phasedb.db.schema.jobs import (
    ROW_COLUMNS,
    job_datasets,
    specification_gaps,
    specification_rows,
    specifications,
)
from phasedb.db.set_integrity import altered_sets
from phasedb.db.sources import altered_sources
from phasedb.errors import PhaseDBError
from phasedb.jobs.engine.history import dataset_label, read_plans
from phasedb.jobs.engine.plans import STAND_INS, Plan, Planner, request_hash
from phasedb.jobs.train.saving import alteration
from phasedb.selection.networks import NETWORK
from phasedb.selection.specification import Specification

_LINKS = select(job_datasets.c.job_id, job_datasets.c.position, specifications.c.hash).join(specifications)
_GAPS = select(specifications.c.hash, *specification_gaps.c["what", "subject"]).join(specification_gaps)
_GAPS = _GAPS.order_by(specification_gaps.c.position)
# A row of a specification points at one stored row, or else holds a value.
_READ = specification_rows.c
_TARGETS = sum(case((_READ[name].is_(None), 0), else_=1) for name in (*ROW_COLUMNS, "value"))
_MUDDLED = (
    select(specifications.c.hash)
    .join(specification_rows)
    .where(or_(literal(1) != _TARGETS, _READ.origin.in_(("stored", "negated")) != _READ.value.is_(None)))
)

MOST_CLUES = 3
SENSELESS = (PhaseDBError, ArithmeticError, ValueError, LookupError, TypeError, AttributeError)  # of altered rows

Findings = dict[int, str | None]  # by job


def _labels(specification: Specification) -> list[str]:
    return specification.parameter_set.split(",") if specification.parameter_set else []


def _names_its_sets(head: Any, plan: Plan) -> bool:
    """A job gives the version of a set only where its request did."""
    names = set(head.parameter_set.split(",") if head.parameter_set else ())
    labels = {label for each in plan.specifications for label in _labels(each)}
    bare = [{re.sub(r"(@\d+)+$", "", name) for name in each} for each in (names, labels)]
    known = {*plan.request.choice.params, *labels, *(label.rpartition("@")[0] for label in labels)}
    return bare[0] == bare[1] and names <= known


def _column(head: Any, plan: Plan) -> str | None:
    """Of those in `jobs` that follow from the others."""
    request, refusal = plan.request, plan.refusal
    model = (plan.specifications[0].model if plan.specifications else "") or request.model
    stand_in = STAND_INS.get(head.kind)
    holds = {
        "model": head.model == model if model else head.model in (None, stand_in),
        "requested_model": bool(request.model) or head.requested_model in (None, stand_in),
        "parameter_set": _names_its_sets(head, plan),
        "error": not refusal or head.error == str(refusal),
        "status or jobs.error": head.status == ("failed" if head.error else "done"),
        "numerics_revision": head.numerics_revision >= 1,
    }
    return next((name for name, is_true in holds.items() if not is_true), None)


def _in_record(head: Any, plan: Plan, links: list[tuple[int, str]], muddled: set[str]) -> str | None:
    """`links` holds the position and the stored hash of each specification."""
    positions = [position for position, _ in links]
    if (head.dataset or "") != dataset_label(plan.request.datasets) or positions != list(range(1, len(links) + 1)):
        return "jobs.dataset, or its rows in job_datasets, have been altered"
    if head.request_hash != request_hash(plan.request):
        return "jobs.kind, requested_model, options or request_hash, or job_datasets, has been altered"
    for each, (_, hashed) in zip(plan.specifications, links, strict=True):
        if hashed in muddled:
            return "its specification_rows have been altered"
        if hashed != each.hash and hashed != replace(each, model=STAND_INS.get(head.kind, "")).hash:
            return "a constant, correlation, group or value that it read, or its specification, has been altered"
    if head.input_hash != plan.input_hash(head.numerics_revision):
        return (
            "jobs.input_hash or numerics_revision, its exclusions or job_exclusions, datasets.version "
            "or job_datasets has been altered"
        )
    return (column := _column(head, plan)) and f"jobs.{column} has been altered"


class Inspector:
    """Keeps its findings on datasets and sets from one batch to the next."""

    def __init__(self, connection: Connection) -> None:
        if connection.scalar(select(func.count()).select_from(state)) != 1:
            raise PhaseDBError("The table phasedb_state has been altered: it must hold one row")
        self._sets, self._fits = altered_sets(connection)
        self._sources = altered_sources(connection)
        self._muddled = set(connection.scalars(_MUDDLED))
        self._datasets: dict[int, str | None] = {}
        self._models: dict[int, str | None] = {}
        self._planner = Planner()
        self._clues: list[str] | None = None

    def clues(self, connection: Connection) -> list[str]:
        """To why a job cannot even be read."""
        if self._clues is None:
            self._clues = [*dangling_references(connection), *self._sets.values()][:MOST_CLUES]
        return self._clues

    def inspect(self, connection: Connection, heads: Sequence[Any]) -> tuple[dict[int, Plan], Findings]:
        """For these rows of `jobs`: what each read, and what has been altered. It may raise on senseless rows."""
        plans = read_plans(connection, [head.id for head in heads])
        read = (info for plan in plans.values() for part in plan.parts for info in part.datasets)
        unseen = (info for info in read if info.id not in self._datasets)
        self._datasets |= altered_datasets(connection, unseen)
        links = defaultdict(list)
        for job_id, position, hashed in select_in(connection, _LINKS, job_datasets.c.job_id, plans):
            links[job_id].append((position, hashed))
        found = {
            head.id: self._in_rows(plans[head.id])
            or self._fits.get(head.id)
            or self._in_models(connection, head, plans[head.id])
            or _in_record(head, plans[head.id], sorted(links[head.id]), self._muddled)
            for head in heads
        }
        return plans, found | self._planned_anew(connection, [head for head in heads if not found[head.id]], plans)

    def _in_rows(self, plan: Plan) -> str | None:
        findings = [self._datasets[info.id] for part in plan.parts for info in part.datasets]
        for each in plan.specifications if self._sets or self._sources else ():
            cited = (*_labels(each), *(read.source for read in each.reads.values()))
            findings += [self._sets.get(source) or self._sources.get(source) for source in cited]
        return next(filter(None, findings), None)

    def _in_models(self, connection: Connection, head: Any, plan: Plan) -> str | None:
        """The trained ones that it read or made. Each is looked at once, and only for a job that has it."""
        ids = [read.row_id or 0 for each in plan.specifications if (read := each.reads.get(NETWORK))]
        if head.kind == "train":
            ids += [info.id for info in read_sets(connection, "fit_job_id", [head.id])]
        if unseen := set(ids) - self._models.keys():
            self._models |= {info.id: alteration(connection, info) for info in read_sets(connection, "id", unseen)}
        return next(filter(None, map(self._models.get, ids)), None)

    def _planned_anew(self, connection: Connection, heads: Sequence[Any], plans: dict[int, Plan]) -> Findings:
        try:
            planned = self._planner.plan(connection, [plans[head.id].request for head in heads])
        except StorageError:
            raise
        except SENSELESS:
            self._planner = Planner()
            if len(heads) > 1:
                raise
            return {}  # the fault is in a row that it did not read, and leaves open whether it is stale
        gaps = defaultdict(list)
        refused = (each.hash for plan in planned for each in plan.specifications if each.refusal)
        for hashed, what, subject in select_in(connection, _GAPS, specifications.c.hash, refused):
            gaps[hashed].append((what, subject))
        found: Findings = {}
        for head, now in zip(heads, planned, strict=True):
            if head.stale == (now.input_hash() == head.input_hash):
                rows = "the same rows" if head.stale else "other rows"
                found[head.id] = f"jobs.stale, or a row that decides it, has been altered: it would read {rows}"
            elif not head.stale and any(list(each.gaps) != gaps[each.hash] for each in now.specifications):
                found[head.id] = "its rows in specification_gaps have been altered"
        return found
