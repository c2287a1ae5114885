"""Writing jobs with their provenance, and reading them back as plans."""

import json
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby, zip_longest
from typing import Any

from sqlalchemy import Connection, Table, select

from phasedb._version import __version__
from phasedb.db import datasets
from phasedb.db.bulk import insert_rows, next_id, select_in, signed
from phasedb.db.catalog import read_entries, read_sets, set_label
from phasedb.db.components import find_component, member_ids, mixture_id, read_components
from phasedb.db.datasets import DatasetInfo
from phasedb.db.schema import jobs as tables
from phasedb.db.schema import metadata
from phasedb.db.schema.measurements import exclusions
from phasedb.db.schema.parameters import parameter_sets, parameters
from phasedb.db.schema.reference import mixtures
from phasedb.db.trained import weights_hashes
from phasedb.errors import PhaseDBError
from phasedb.jobs.engine.plans import STAND_INS, Plan, request_hash
from phasedb.jobs.engine.tasks import Outcome, Request
from phasedb.models.inputs import Key
from phasedb.selection.networks import stored_network
from phasedb.selection.resolver import spread_of
from phasedb.selection.specification import Read, Specification, read_of

LONGEST_LABEL = 600
_NO_ROW = dict.fromkeys(tables.ROW_COLUMNS)
_READ_COLUMNS = ("specification_id", "position", "key", "origin", *tables.ROW_COLUMNS, "value")


def _store_specifications(connection: Connection, plans: Sequence[Plan]) -> dict[str, int]:
    table = tables.specifications
    wanted = {s.hash: (s, d) for plan in plans for d, s in zip_longest(plan.datasets, plan.specifications)}
    ids = {
        row.hash: row.id for row in select_in(connection, select(table.c.hash, table.c.id), table.c.hash, wanted)
    }
    heads, rows, gaps = [], [], []
    keys: dict[Key, str] = {}
    new = (hashed for hashed in wanted if hashed not in ids)
    for row_id, hashed in enumerate(list(new), next_id(connection, table)):
        each, info = wanted[hashed]
        named = (part for name in each.names if (part := find_component(connection, name)))
        of_dataset = info and len(info.components) == len(each.names)  # a training's datasets share an empty one
        mixture = info.mixture_id if info and of_dataset else mixture_id(connection, list(named))
        ids[hashed] = row_id
        heads.append(
            (row_id, hashed, mixture, each.model or None, each.parameter_set, each.refusal and str(each.refusal))
        )
        gaps += [(row_id, position, *gap) for position, gap in enumerate(each.gaps, 1)]
        for position, (key, read) in enumerate(each.reads.items(), 1):
            text = keys.get(key) or keys.setdefault(key, json.dumps(key, ensure_ascii=False))
            targets = (_NO_ROW | {read.column: read.row_id} if read.column else _NO_ROW).values()
            rows.append((row_id, position, text, read.origin, *targets, None if read.column else read.value))
    insert_rows(connection, table, heads)
    insert_rows(connection, tables.specification_rows, rows, _READ_COLUMNS)
    insert_rows(connection, tables.specification_gaps, gaps)
    return ids


def _distinct(values: Iterable[str | None]) -> str | None:
    return ",".join(dict.fromkeys(part for value in values if value for part in value.split(","))) or None


def dataset_label(names: Sequence[str]) -> str:
    """Kept short, since PostgreSQL cannot index a long text."""
    text = "; ".join(names)
    return text if len(names) == 1 or len(text) <= LONGEST_LABEL else f"{names[0]} and {len(names) - 1} more"


def store_jobs(connection: Connection, done: Sequence[tuple[Plan, Outcome]]) -> tuple[list[int], int]:
    """Each job's id, and how many are new: another writer may have stored some in the meantime."""
    jobs = tables.jobs
    hashes = [plan.input_hash() for plan, _ in done]
    query = select(jobs.c.input_hash, jobs.c.id)
    ids = {row[0]: row[1] for row in select_in(connection, query, jobs.c.input_hash, hashes)}
    new = {hashed: job for hashed, job in zip(hashes, done, strict=True) if hashed not in ids}
    specification_ids = _store_specifications(
        connection, [part for plan, _ in new.values() for part in plan.parts]
    )
    rows: dict[str, list[tuple[Any, ...]]] = defaultdict(list)
    signature = signed()
    for job_id, (hashed, (plan, outcome)) in enumerate(new.items(), next_id(connection, jobs)):
        ids[hashed] = job_id
        request, used = plan.request, plan.specifications
        sets = used[0].set_names if len(used) == 1 else _distinct(each.set_names for each in used)
        model = (used[0].model if used else "") or request.model
        subject = [name or None for name in (dataset_label(request.datasets), model, sets, request.model)]
        state = ("failed" if outcome.error else "done", outcome.error, False, __version__, plan.revision)
        rows["jobs"].append(
            (job_id, request.kind, *subject, request.options, request_hash(request), hashed, *state, *signature)
        )
        for links, part in zip(("job_datasets", "job_consultations"), plan.parts, strict=False):
            for position, (info, specification) in enumerate(zip_longest(part.datasets, part.specifications), 1):
                rows[links].append((job_id, position, info and info.id, specification_ids[specification.hash]))
            rows["job_exclusions"] += [(job_id, i) for excluded in part.exclusions for i in excluded]
        for specification in used:
            outcome.warnings += specification.warnings
        if outcome.warnings:
            rows["job_warnings"] += [(job_id, *note) for note in enumerate(dict.fromkeys(outcome.warnings), 1)]
        prefix = (job_id,)
        for name, results in outcome.rows.items():
            rows[name] += [prefix + row for row in results]
    for table in metadata.sorted_tables:
        insert_rows(connection, table, rows.get(table.name, ()))
    return [ids[hashed] for hashed in hashes], len(new)


def _stored_reads(connection: Connection, rows: Sequence[Any]) -> dict[tuple[str, int], Read]:
    reads: dict[tuple[str, int], Read] = {}
    for position, column in enumerate(tables.ROW_COLUMNS, 4):
        ids = {row[position] for row in rows} - {None}
        if not ids:
            continue
        if column == "parameter_id":
            query = select(parameters.c.id, parameters.c.value, *parameter_sets.c["name", "version", "fit_job_id"])
            values = select_in(connection, query.join(parameter_sets), parameters.c.id, ids)
            found = [(row.id, row.value, set_label(row)) for row in values]
        elif column == "set_id":
            hashes, sets = weights_hashes(connection), read_sets(connection, "id", ids)
            found = [(i.id, stored_network(connection, i.id, hashes.get(i.id, "")), i.label) for i in sets]
        else:
            reads |= {(column, e.id): read_of(e) for e in read_entries(connection, column, "id", ids)}
            continue
        reads |= {(column, i): Read("stored", value, column, i, source) for i, value, source in found}
    return reads


def _model(stored: str | None) -> str:
    return "" if stored is None or stored in STAND_INS.values() else stored


def read_specifications(connection: Connection, ids: set[int]) -> dict[int, Specification]:
    """From the rows that each points at, whatever has superseded them since."""
    table, details = tables.specifications, tables.specification_rows
    heads = list(select_in(connection, select(table, mixtures.c.members).join(mixtures), table.c.id, ids))
    query = select(*details.c[_READ_COLUMNS]).order_by(*details.primary_key)
    rows = list(select_in(connection, query, details.c.specification_id, ids))
    stored = _stored_reads(connection, rows)
    reads: dict[int, dict[Key, Read]] = defaultdict(dict)
    for row in rows:
        targets = (target for target in zip(tables.ROW_COLUMNS, row[4:], strict=False) if target[1] is not None)
        read = stored.get(next(targets, ("", 0)), Read(row.origin, row.value))
        if row.origin == "negated":
            read = read._replace(origin=row.origin, value=-read.value)
        reads[row.specification_id][tuple(json.loads(row.key))] = read
    components = read_components(connection, (i for head in heads for i in member_ids(head.members)))
    found = {}
    for head in heads:
        parts = [components[i] for i in member_ids(head.members)]
        found[head.id] = Specification(
            tuple(part.name for part in parts),
            tuple(part.cas for part in parts),
            _model(head.model),
            head.parameter_set,
            reads[head.id],
            spread_of(connection, reads[head.id]) if head.parameter_set else None,
            PhaseDBError(head.refusal) if head.refusal else None,
        )
    return found


def _asked(
    connection: Connection, job_ids: Iterable[int], table: Table = tables.job_datasets
) -> dict[int, tuple[Request, list[DatasetInfo], list[int]]]:
    """Each job's request, its datasets, and the ids of its specifications."""
    jobs, links = tables.jobs.c, table.c
    query = select(
        jobs.id, jobs.kind, jobs.requested_model, jobs.options, links.dataset_id, links.specification_id
    )
    query = query.outerjoin(table).order_by(jobs.id, links.position)
    rows = list(select_in(connection, query, jobs.id, job_ids))
    infos = datasets.by_id(connection, filter(None, (row.dataset_id for row in rows)))
    found = {}
    for (job_id, kind, model, options), group in groupby(rows, key=lambda row: row[:4]):
        dataset_ids, specification_ids = zip(*(row[4:] for row in group), strict=True)
        used = [infos[i] for i in dataset_ids if i]
        model = model if model and model != STAND_INS["check"] else ""
        request = Request(kind, tuple(info.name for info in used), model, options)
        found[job_id] = request, used, list(filter(None, specification_ids))
    return found


def read_requests(connection: Connection, job_ids: Iterable[int]) -> dict[int, Request]:
    return {job_id: request for job_id, (request, _, _) in _asked(connection, job_ids).items()}


def read_plans(connection: Connection, job_ids: Sequence[int]) -> dict[int, Plan]:
    """What each job read, as it was recorded."""
    asked, consulted = _asked(connection, job_ids), _asked(connection, job_ids, tables.job_consultations)
    wanted = {i for _, _, ids in (*asked.values(), *consulted.values()) for i in ids}
    specifications = read_specifications(connection, wanted)
    excluded: dict[tuple[int, int], dict[int, int | None]] = defaultdict(dict)
    query = select(tables.job_exclusions.c.job_id, exclusions).join(exclusions)
    for row in select_in(connection, query, tables.job_exclusions.c.job_id, job_ids):
        excluded[row.job_id, row.dataset_id][row.id] = row.point

    def plan(job_id: int, request: Request, used: list[DatasetInfo], ids: list[int]) -> Plan:
        return Plan(request, used, [specifications[i] for i in ids], [excluded[job_id, info.id] for info in used])

    plans = {job_id: plan(job_id, *each) for job_id, each in asked.items()}
    for job_id, (_, used, ids) in consulted.items():
        if ids:
            plans[job_id] = plans[job_id]._replace(consulted=plan(job_id, plans[job_id].request, used, ids))
    return plans
