"""Everything that a job used, a row each, with its citation."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from sqlalchemy import Connection, bindparam, select

from phasedb.db.bulk import select_in
from phasedb.db.catalog import Catalog, SetInfo, read_sets
from phasedb.db.query import Rows
from phasedb.db.schema import metadata
from phasedb.db.schema.fits import fitted_vapor_pressures
from phasedb.db.schema.jobs import ROW_COLUMNS, job_datasets, jobs
from phasedb.db.schema.measurements import datasets, exclusions, imports
from phasedb.db.schema.parameters import parameter_sets, parameters
from phasedb.db.schema.reference import sources, vapor_pressures
from phasedb.db.schema.trained import training_roles
from phasedb.db.trained import trained_head
from phasedb.errors import UnknownName
from phasedb.jobs.engine.history import read_plans
from phasedb.jobs.engine.plans import Plan
from phasedb.jobs.train.lineage import lineage
from phasedb.jobs.train.pedigree import TRAINED, pedigree_of
from phasedb.models.inputs import GroupDefinition, Key
from phasedb.models.parameters import Slot
from phasedb.models.pure.vapor_pressure import FORMS
from phasedb.names import split
from phasedb.selection.networks import network_of
from phasedb.selection.specification import Read, Specification

COLUMNS = ("what", "subject", "value", "origin", "table_name", "row_id", "source", "doi", "licence")
_CITATION = (sources.c.citation, sources.c.doi, sources.c.licence)
_UNCITED = (None, None, None)
_DATASETS = select(datasets, imports.c.file, imports.c.sha256, *_CITATION).select_from(
    datasets.join(imports).join(sources)
)
_EXCLUSIONS = select(exclusions)
_CURVE_FIT = (
    select(jobs).join(fitted_vapor_pressures).where(fitted_vapor_pressures.c.vapor_pressure_id == bindparam("id"))
)
_Stored = dict[tuple[str | None, int | None], Any]  # by the column and the id of a read


def _listed(values: dict[str, Any]) -> str:
    return ", ".join(f"{name} = {value!r}" for name, value in values.items() if value is not None)


def describe_correlation(
    form: str, coefficients: tuple[float, ...], t_min: float | None, t_max: float | None
) -> str:
    known = FORMS[form]
    named = dict(zip(known.coefficients, coefficients, strict=True)) | {"Tmin": t_min, "Tmax": t_max}
    return f"{known.equation} (Pa, K): {_listed(named)}"


def _described(key: Key, read: Read, names: tuple[str, ...]) -> tuple[str, str, str]:
    value = read.value
    match key:
        case ("network",):
            return "weights", read.source, f"SHA-256 {value.sha256}"
        case ("constant", position, name):
            return name, names[position], repr(value)
        case ("psat", position, *_):
            return "vapour pressure", names[position], describe_correlation(*value)
        case ("groups", position, scheme):
            return f"{scheme} groups", names[position], ", ".join(f"{n} {group}" for group, n in value.items())
        case ("group", scheme, name):
            return f"{scheme} group", name, _listed(GroupDefinition(*value)._asdict())
        case ("interaction", scheme, m, n):
            return f"{scheme} interaction", f"{m}:{n}", _listed(dict(zip("abc", value, strict=True)))
    subject = " + ".join(names[at] for at in key[2:] if isinstance(at, int)) or " + ".join(names)
    return f"parameter {Slot(key[1], key[2:])}", subject, repr(value)


def _stored_rows(connection: Connection, specifications: Iterable[Specification]) -> _Stored:
    """All that these read, with their citations."""
    ids, found = defaultdict(set), _Stored()
    for read in (read for each in specifications for read in each.reads.values() if read.column):
        ids[read.column].add(read.row_id)
    for column, wanted in ids.items():
        table = metadata.tables[ROW_COLUMNS[column or ""]]
        joined = table.join(parameter_sets).join(sources) if table is parameters else table.join(sources)
        rows = select_in(connection, select(table, *_CITATION).select_from(joined), table.c.id, wanted)
        found |= {(column, row.id): row for row in rows}
    return found


def _read_row(
    connection: Connection, key: Key, read: Read, names: tuple[str, ...], stored: _Stored
) -> tuple[Any, ...]:
    what, subject, value = _described(key, read, names)
    if read.column is None:
        return what, subject, value, read.origin, None, None, *_UNCITED
    table, row = metadata.tables[ROW_COLUMNS[read.column]], stored[read.column, read.row_id]
    if table is vapor_pressures and row.as_given:
        value += f"; given as {row.as_given}"
    owners = read_sets(connection, "id", [row.set_id]) if table is parameters else []
    origin = next((f"set {each.name}" + f"@{each.version}" * each.superseded for each in owners), "stored")
    return what, subject, value, origin, table.name, read.row_id, *row[-3:]


def _dataset_rows(connection: Connection, what: str, ids: Sequence[int]) -> Iterator[tuple[Any, ...]]:
    rows = {row.id: row for row in select_in(connection, _DATASETS, datasets.c.id, ids)}
    for row in map(rows.__getitem__, ids):
        value = f"{row.n_points} points, version {row.version}, from {row.file} (SHA-256 {row.sha256})"
        yield what, row.name, value, "superseded" if row.superseded else "stored", "datasets", row.id, *row[-3:]


def _behind(connection: Connection, what: str, job_id: int | None) -> Iterator[tuple[Any, ...]]:
    """Of a training, only the datasets that it learned from."""
    links, roles = job_datasets.c, training_roles.c
    unused = select(roles.position).where(roles.job_id == job_id, roles.role != TRAINED)
    used = select(links.dataset_id).where(links.job_id == job_id, links.position.not_in(unused))
    ids = connection.scalars(used.order_by(links.position)).all()
    return _dataset_rows(connection, f"dataset behind {what}", list(filter(None, ids)))


def _versions(connection: Connection, specification: Specification) -> Iterator[SetInfo]:
    """Of its sets. Where several share a label, the one whose rows it read."""
    labels = split(specification.parameter_set or "")
    rows = {(read.column, read.row_id) for read in specification.reads.values()}
    values = (row_id for column, row_id in rows if column == "parameter_id")
    read_from = {row[0] for row in select_in(connection, select(parameters.c.set_id), parameters.c.id, values)}
    read_from |= {row_id for column, row_id in rows if column == "set_id"}
    found = sorted(
        read_sets(connection, "name", (name for each in labels for name in (each, each.rpartition("@")[0])))
    )
    catalog = Catalog(connection)

    def evidence(info: SetInfo) -> tuple[bool, int]:
        (pinned,) = catalog.pins([info.id])
        return info.id in read_from, sum((entry.column, entry.id) in rows for entry in pinned.values())

    for label in labels:
        if alike := [info for info in found if info.label == label]:
            yield max(alike, key=evidence) if len(alike) > 1 else alike[0]


def _set_rows(connection: Connection, info: SetInfo, in_full: bool) -> Iterator[tuple[Any, ...]]:
    cited = connection.execute(select(*_CITATION).join(parameter_sets).where(parameter_sets.c.id == info.id)).one()
    is_trained = bool(trained_head(connection, info.id))
    job = f", {'trained' if is_trained else 'fitted'} by job {info.fit_job_id}{', which is stale' * info.stale}"
    version = f", version {info.version}" * (info.version > 1 or info.superseded)
    value = info.model + job * bool(info.fit_job_id) + version
    origin = "superseded" if info.superseded else "stored"
    yield "parameter set", info.name, value, origin, "parameter_sets", info.id, *cited
    if is_trained:
        for told in lineage(info.name, pedigree_of(network_of(connection, info)), in_full):
            yield *told[:3], origin, "trained_models", info.id, *told[3:]
    if in_full or not is_trained:
        yield from _behind(connection, info.name, info.fit_job_id)


def _curve_rows(connection: Connection, row_id: int | None, name: str) -> Iterator[tuple[Any, ...]]:
    if fit := connection.execute(_CURVE_FIT, {"id": row_id}).first():
        value = f"fitted by job {fit.id}{', which is stale' * fit.stale}"
        yield "vapour-pressure fit", name, value, "stored", "jobs", fit.id, *_UNCITED
        yield from _behind(connection, f"the vapour pressure of {name}", fit.id)


def _specification_rows(
    connection: Connection, specification: Specification, stored: _Stored, in_full: bool
) -> Iterator[tuple[Any, ...]]:
    for info in _versions(connection, specification) if specification.parameter_set else ():
        yield from _set_rows(connection, info, in_full)
    for key, read in sorted(specification.reads.items(), key=lambda item: repr(item[0])):
        yield _read_row(connection, key, read, specification.names, stored)
        if key[0] == "psat":
            yield from _curve_rows(connection, read.row_id, specification.names[key[1]])


def _plan_rows(connection: Connection, what: str, plan: Plan, in_full: bool) -> Iterator[tuple[Any, ...]]:
    stored = _stored_rows(connection, plan.specifications)
    heads = _dataset_rows(connection, what, [info.id for info in plan.datasets])
    for head, specification, excluded in zip(heads, plan.specifications, plan.exclusions, strict=False):
        yield head
        for row in select_in(connection, _EXCLUSIONS, exclusions.c.id, excluded):
            subject = f"{head[1]}, point {row.point}" if row.point else head[1]
            yield "exclusion", subject, row.reason, "stored", "exclusions", row.id, *_UNCITED
        yield from _specification_rows(connection, specification, stored, in_full)
    for specification in plan.specifications[len(plan.datasets) :]:
        yield from _specification_rows(connection, specification, stored, in_full)


def trace(connection: Connection, job_id: int, in_full: bool = True) -> Rows:
    """Unless `in_full`, the thousands of rows behind a trained model are only counted."""
    job = connection.execute(select(jobs).where(jobs.c.id == job_id)).first()
    if job is None:
        raise UnknownName(f"There is no job {job_id}; `phasedb list jobs` shows them")
    facts = {
        "job": " with ".join(filter(None, (job.kind, job.model))) + f": {job.status}{', stale' * job.stale}",
        "error": job.error,
        "options": job.options,
        "created": f"{job.created_at} by {job.created_by}",
        "code version": job.code_version,
        "input hash": job.input_hash,
    }
    rows = [
        (what, job.dataset, value, "stored", "jobs", job_id, *_UNCITED) for what, value in facts.items() if value
    ]
    if job.kind == "train":
        for info in sorted(read_sets(connection, "fit_job_id", [job_id])):
            rows += _set_rows(connection, info, in_full=False)
        if not in_full:
            return Rows(COLUMNS, rows)
    plan = read_plans(connection, [job_id])[job_id]
    for what, part in zip(("dataset", "consulted dataset"), plan.parts, strict=False):
        rows += _plan_rows(connection, what, part, in_full)
    return Rows(COLUMNS, list(dict.fromkeys(rows)))
