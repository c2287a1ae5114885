"""Everything that a job used, a row each, with its citation."""

from collections.abc import Iterator
from typing import Any

from sqlalchemy import Connection, select

from phasedb.db.query import Rows
from phasedb.db.schema import metadata
from phasedb.db.schema.jobs import ROW_COLUMNS, job_datasets, jobs
from phasedb.db.schema.measurements import datasets, exclusions, imports
from phasedb.db.schema.parameters import parameter_sets, parameters
from phasedb.db.schema.reference import sources, vapor_pressures
from phasedb.errors import UnknownName
from phasedb.jobs.engine.history import read_plans
from phasedb.models.inputs import GroupDefinition, Key
from phasedb.models.parameters import Slot
from phasedb.models.pure.vapor_pressure import FORMS
from phasedb.selection.specification import Read, Specification

COLUMNS = ("what", "subject", "value", "origin", "table_name", "row_id", "source", "doi", "licence")
_CITATION = (sources.c.citation, sources.c.doi, sources.c.licence)
_UNCITED = (None, None, None)


def _listed(values: dict[str, Any]) -> str:
    return ", ".join(f"{name} = {value!r}" for name, value in values.items() if value is not None)


def describe_correlation(
    form: str, coefficients: tuple[float, ...], t_min: float | None, t_max: float | None
) -> str:
    known = FORMS[form]
    named = dict(zip(known.coefficients, coefficients, strict=True)) | {"Tmin": t_min, "Tmax": t_max}
    return f"{known.equation} (Pa, K): {_listed(named)}"


def _described(key: Key, value: Any, names: tuple[str, ...]) -> tuple[str, str, str]:
    match key:
        case ("constant", position, name):
            return name, names[position], repr(value)
        case ("psat", position):
            return "vapour pressure", names[position], describe_correlation(*value)
        case ("groups", position, scheme):
            return f"{scheme} groups", names[position], ", ".join(f"{n} {group}" for group, n in value.items())
        case ("group", scheme, name):
            return f"{scheme} group", name, _listed(GroupDefinition(*value)._asdict())
        case ("interaction", scheme, m, n):
            return f"{scheme} interaction", f"{m}:{n}", _listed(dict(zip("abc", value, strict=True)))
    subject = " + ".join(names[at] for at in key[2:] if isinstance(at, int)) or " + ".join(names)
    return f"parameter {Slot(key[1], key[2:])}", subject, repr(value)


def _read_row(connection: Connection, key: Key, read: Read, names: tuple[str, ...]) -> tuple[Any, ...]:
    what, subject, value = _described(key, read.value, names)
    if read.column is None:
        return what, subject, value, read.origin, None, None, *_UNCITED
    table = metadata.tables[ROW_COLUMNS[read.column]]
    joined = table.join(parameter_sets).join(sources) if table is parameters else table.join(sources)
    row = connection.execute(select(table, *_CITATION).select_from(joined).where(table.c.id == read.row_id)).one()
    if table is vapor_pressures and row.as_given:
        value += f"; given as {row.as_given}"
    origin = f"set {read.source}" if table is parameters else "stored"
    return what, subject, value, origin, table.name, read.row_id, *row[-3:]


def _dataset_row(connection: Connection, what: str, dataset_id: int) -> tuple[Any, ...]:
    query = select(datasets, imports.c.file, imports.c.sha256, *_CITATION).select_from(
        datasets.join(imports).join(sources)
    )
    row = connection.execute(query.where(datasets.c.id == dataset_id)).one()
    value = f"{row.n_points} points, version {row.version}, from {row.file} (SHA-256 {row.sha256})"
    return what, row.name, value, "superseded" if row.superseded else "stored", "datasets", row.id, *row[-3:]


def _set_rows(connection: Connection, name: str) -> Iterator[tuple[Any, ...]]:
    row = connection.execute(
        select(parameter_sets, *_CITATION).join(sources).where(parameter_sets.c.name == name)
    ).one()
    value = row.model + (f", fitted by job {row.fit_job_id}" if row.fit_job_id else "")
    yield "parameter set", name, value, "stored", "parameter_sets", row.id, *row[-3:]
    fitted_to = select(job_datasets.c.dataset_id).where(job_datasets.c.job_id == row.fit_job_id)
    for dataset_id in connection.scalars(fitted_to.order_by(job_datasets.c.position)).all():
        yield _dataset_row(connection, f"dataset behind {name}", dataset_id)


def _specification_rows(connection: Connection, specification: Specification) -> Iterator[tuple[Any, ...]]:
    for name in filter(None, (specification.parameter_set or "").split(",")):
        yield from _set_rows(connection, name)
    for key, read in sorted(specification.reads.items(), key=lambda item: repr(item[0])):
        yield _read_row(connection, key, read, specification.names)


def trace(connection: Connection, job_id: int) -> Rows:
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
    plan = read_plans(connection, [job_id])[job_id]
    for info, specification, excluded in zip(*plan[1:], strict=False):
        rows.append(_dataset_row(connection, "dataset", info.id))
        for row in connection.execute(select(exclusions).where(exclusions.c.id.in_(excluded))).all():
            subject = f"{info.name}, point {row.point}" if row.point else info.name
            rows.append(("exclusion", subject, row.reason, "stored", "exclusions", row.id, *_UNCITED))
        rows += _specification_rows(connection, specification)
    for specification in plan.specifications[len(plan.datasets) :]:
        rows += _specification_rows(connection, specification)
    return Rows(COLUMNS, list(dict.fromkeys(rows)))
