"""From the stored results of fits to parameter sets and vapour pressures that other jobs read."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any, NamedTuple

from sqlalchemy import Connection, Row, Table, select

from phasedb.db.bulk import insert_rows, select_in
from phasedb.db.catalog import PURE_COLUMNS, Catalog
from phasedb.db.components import Component, read_components
from phasedb.db.parameter_sets import add_parameter_set
from phasedb.db.schema import fits as tables
from phasedb.db.schema.parameters import parameter_covariances, parameter_sets
from phasedb.errors import PhaseDBError
from phasedb.jobs.engine.history import read_plans
from phasedb.jobs.engine.plans import Plan
from phasedb.jobs.engine.staleness import Change, record_change
from phasedb.jobs.fit import curves
from phasedb.jobs.fit.requests import ANTOINE, component_order
from phasedb.models.parameters import Scope
from phasedb.models.registry import parse_model
from phasedb.records import PRIORITY_BANK, PRIORITY_FITTED, PRIORITY_LAB, ParameterSet, ParameterValue, Source

MOST_CITED = 5  # datasets


class StoredFit(NamedTuple):
    plan: Plan
    head: Row[Any]
    values: list[Row[Any]]
    correlations: list[Row[Any]]
    components: list[Component]

    def source(self, what: str) -> Source:
        names = self.plan.request.datasets
        more = f" and {len(names) - MOST_CITED} more datasets" if len(names) > MOST_CITED else ""
        return Source(f"{what} fitted with phasedb to {'; '.join(names[:MOST_CITED])}{more}")


def check_name(name: str) -> None:
    if not name or name != name.strip() or "," in name or not name.isprintable():
        raise PhaseDBError(
            f"{name!r} cannot name a fit. Use printable text with no comma, and no space at its ends"
        )


def _by_job(connection: Connection, table: Table, job_ids: Sequence[int]) -> dict[int, list[Row[Any]]]:
    rows = defaultdict(list)
    for row in select_in(connection, select(table).order_by(*table.primary_key), table.c.job_id, job_ids):
        rows[row.job_id].append(row)
    return rows


def _results(connection: Connection, job_ids: Sequence[int]) -> Iterator[StoredFit]:
    """Of the jobs that have not failed."""
    heads, values, correlations = (
        _by_job(connection, table, job_ids) for table in (tables.fits, tables.fit_values, tables.fit_correlations)
    )
    plans = read_plans(connection, list(heads))
    parts = read_components(
        connection, {i for p in plans.values() for info in p.datasets for i in info.components}
    )
    for job_id, plan in plans.items():
        ids = component_order(plan.request, plan.datasets)
        yield StoredFit(plan, heads[job_id][0], values[job_id], correlations[job_id], [parts[i] for i in ids])


def _add_set(connection: Connection, fit: StoredFit, name: str, priority: int, change: Change) -> None:
    model = parse_model(fit.plan.specifications[0].model)
    compounds = {part.id: part.compound() for part in fit.components}
    declared = {parameter.name: parameter for parameter in model.parameters}

    def value_of(row: Row[Any]) -> ParameterValue:
        parameter = declared[row.name]
        # A value of the whole system that has a default, such as Wilson's C, is a setting of the set.
        own = parameter.default is None if parameter.scope is Scope.SYSTEM else not model.transferable
        at = tuple(compounds[i] for i in (row.component1_id, row.component2_id) if i)
        groups, system = tuple(filter(None, (row.group1, row.group2))), tuple(compounds.values()) if own else ()
        return ParameterValue(row.name, row.value, at, groups, system, row.std_error)

    source = fit.source(f"Parameters of {model.name}")
    record = ParameterSet(name, model.name, source, tuple(map(value_of, fit.values)), priority=priority)
    reads = (read for specification in fit.plan.specifications for read in specification.reads.values())
    pinned = [(read.column, read.row_id) for read in reads if read.column in PURE_COLUMNS and read.row_id]
    errors = [row.std_error for row in fit.values if row.origin == "fitted"]
    factor = None if None in errors else fit.head.coverage_factor  # part of a covariance would mislead
    components = {compounds[part.id]: part for part in fit.components}
    units = {row.name: row.unit for row in fit.values}
    ids = add_parameter_set(connection, record, components, units, pinned, fit.head.job_id, factor)
    if ids:
        change.paired.update(compounds)
        change.components.update(
            row.component1_id for row in fit.values if row.component1_id and not row.component2_id
        )
    if ids and factor:
        matrix = {(i, i): 1.0 for i in range(len(errors))}
        for row in fit.correlations:
            i, j = row.position1 - 1, row.position2 - 1
            matrix[i, j] = matrix[j, i] = row.correlation
        rows = [(ids[i], ids[j], correlation * errors[i] * errors[j]) for (i, j), correlation in matrix.items()]
        insert_rows(connection, parameter_covariances, rows)


def save(connection: Connection, job_id: int, name: str, priority: int = PRIORITY_LAB) -> None:
    """As a parameter set, or as the lab's own vapour pressure."""
    (fit,), change = _results(connection, [job_id]), Change()
    add = curves.add if fit.plan.request.model == ANTOINE else _add_set
    add(connection, fit, name, priority, change)
    record_change(connection, change)


def slug(name: str) -> str:
    """A component's name as part of a set's."""
    return re.sub(r"[^\w.]+", "-", name).strip("-")


def _free_name(prefix: str, components: Sequence[Component], taken: set[str]) -> str:
    name = "_".join([prefix, *(slug(part.name) for part in components)])
    return next(each for n in count(1) if (each := name if n == 1 else f"{name}_{n}") not in taken)


def save_bank(connection: Connection, job_ids: Sequence[int], prefix: str) -> dict[int, str]:
    """A set for each fit that has none under this prefix. Returns why the others were not saved.

    Without a prefix the fits are of vapour pressures, and the sound ones go below every library's curve.
    """
    stored = connection.execute(select(parameter_sets.c.name, parameter_sets.c.fit_job_id)).all()
    taken, saved = {name for name, _ in stored}, {job for name, job in stored if name.startswith(f"{prefix}_")}
    change, refused, catalog = Change(), {}, Catalog(connection)
    for fit in _results(connection, [job_id for job_id in job_ids if job_id not in saved]):
        if not fit.head.converged:
            refused[fit.head.job_id] = "it did not converge"
        elif prefix:
            taken.add(name := _free_name(prefix, fit.components, taken))
            _add_set(connection, fit, name, PRIORITY_BANK, change)
        elif doubt := curves.doubt(fit, catalog):
            refused[fit.head.job_id] = doubt
        else:
            curves.add(connection, fit, "", PRIORITY_FITTED, change)
    record_change(connection, change)
    return refused
