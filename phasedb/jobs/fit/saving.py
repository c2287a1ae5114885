"""From the stored results of fits to parameter sets and vapour pressures that other jobs read."""

from __future__ import annotations

import math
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
from phasedb.db.reference import ReferenceWriter
from phasedb.db.schema import fits as tables
from phasedb.db.schema.parameters import parameter_covariances, parameter_sets
from phasedb.db.sources import SourceIds
from phasedb.errors import PhaseDBError
from phasedb.jobs.engine.history import read_plans
from phasedb.jobs.engine.plans import Plan
from phasedb.jobs.engine.staleness import Change, record_change
from phasedb.jobs.fit.requests import ANTOINE, component_order
from phasedb.models.parameters import Scope
from phasedb.models.registry import parse_model
from phasedb.physics import ATMOSPHERE
from phasedb.records import (
    PRIORITY_BANK,
    PRIORITY_FITTED,
    PRIORITY_LAB,
    Correlation,
    ParameterSet,
    ParameterValue,
    Source,
)

MOST_CITED = 5  # datasets
FEWEST_POINTS = 3  # these three limits are for a vapour pressure that nobody has looked at
LARGEST_AARD = 10.0  # %
BOILING_FACTOR = 10.0  # between its pressure at the normal boiling point and 1 atm


class _Result(NamedTuple):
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


def _results(connection: Connection, job_ids: Sequence[int]) -> Iterator[_Result]:
    """Of the jobs that have not failed."""
    heads, values, correlations = (
        _by_job(connection, table, job_ids) for table in (tables.fits, tables.fit_values, tables.fit_correlations)
    )
    plans = read_plans(connection, list(heads))
    parts = read_components(
        connection, {i for p in plans.values() for info in p.datasets for i in info.components}
    )
    for job_id, plan in plans.items():
        ids = component_order(plan.request, [info.components for info in plan.datasets])
        yield _Result(plan, heads[job_id][0], values[job_id], correlations[job_id], [parts[i] for i in ids])


def _add_set(connection: Connection, result: _Result, name: str, priority: int, change: Change) -> None:
    model = parse_model(result.plan.specifications[0].model)
    compounds = {part.id: part.compound() for part in result.components}
    declared = {parameter.name: parameter for parameter in model.parameters}

    def value_of(row: Row[Any]) -> ParameterValue:
        parameter = declared[row.name]
        # A value of the whole system that has a default, such as Wilson's C, is a setting of the set.
        own = parameter.default is None if parameter.scope is Scope.SYSTEM else not model.transferable
        at = tuple(compounds[i] for i in (row.component1_id, row.component2_id) if i)
        groups, system = tuple(filter(None, (row.group1, row.group2))), tuple(compounds.values()) if own else ()
        return ParameterValue(row.name, row.value, at, groups, system, row.std_error)

    source = result.source(f"Parameters of {model.name}")
    record = ParameterSet(name, model.name, source, tuple(map(value_of, result.values)), priority=priority)
    reads = (read for specification in result.plan.specifications for read in specification.reads.values())
    pinned = [(read.column, read.row_id) for read in reads if read.column in PURE_COLUMNS and read.row_id]
    errors = [row.std_error for row in result.values if row.origin == "fitted"]
    factor = None if None in errors else result.head.coverage_factor  # part of a covariance would mislead
    components = {compounds[part.id]: part for part in result.components}
    units = {row.name: row.unit for row in result.values}
    ids = add_parameter_set(connection, record, components, units, pinned, result.head.job_id, factor)
    if ids:
        change.paired.update(compounds)
        change.components.update(
            row.component1_id for row in result.values if row.component1_id and not row.component2_id
        )
    if ids and factor:
        matrix = {(i, i): 1.0 for i in range(len(errors))}
        for row in result.correlations:
            i, j = row.position1 - 1, row.position2 - 1
            matrix[i, j] = matrix[j, i] = row.correlation
        rows = [(ids[i], ids[j], correlation * errors[i] * errors[j]) for (i, j), correlation in matrix.items()]
        insert_rows(connection, parameter_covariances, rows)


def _add_curve(connection: Connection, result: _Result, what: str, priority: int, change: Change) -> None:
    component, head = result.components[0], result.head
    constants = tuple(row.value for row in sorted(result.values, key=lambda row: row.name))
    source = result.source(what)
    record = Correlation(component.compound(), ANTOINE, constants, head.t_min_k, head.t_max_k, source, priority)
    writer = ReferenceWriter(connection, SourceIds(connection), {record.compound: component})
    (row_id,) = writer.correlations([record])
    if writer.changed:
        insert_rows(connection, tables.fitted_vapor_pressures, [(row_id, head.job_id)])
        change.components |= writer.changed


def save(connection: Connection, job_id: int, name: str, priority: int = PRIORITY_LAB) -> None:
    """As a parameter set; or Antoine constants as the lab's own vapour pressure, with the name in its source."""
    (result,), change = _results(connection, [job_id]), Change()
    if result.plan.request.model == ANTOINE:
        _add_curve(connection, result, f"{name}: Antoine constants", priority, change)
    else:
        _add_set(connection, result, name, priority, change)
    record_change(connection, change)


def _free_name(prefix: str, components: Sequence[Component], taken: set[str]) -> str:
    name = "_".join([prefix, *(re.sub(r"[^\w.]+", "-", part.name).strip("-") for part in components)])
    return next(each for n in count(1) if (each := name if n == 1 else f"{name}_{n}") not in taken)


def save_bank(connection: Connection, job_ids: Sequence[int], prefix: str) -> dict[int, str]:
    """A set for each fit that has none under this prefix. Returns why the others were not saved."""
    stored = connection.execute(select(parameter_sets.c.name, parameter_sets.c.fit_job_id)).all()
    taken, saved = {name for name, _ in stored}, {job for name, job in stored if name.startswith(f"{prefix}_")}
    change, refused = Change(), {}
    for result in _results(connection, [job_id for job_id in job_ids if job_id not in saved]):
        if not result.head.converged:
            refused[result.head.job_id] = "it did not converge"
            continue
        taken.add(name := _free_name(prefix, result.components, taken))
        _add_set(connection, result, name, PRIORITY_BANK, change)
    record_change(connection, change)
    return refused


def _doubt(result: _Result, aard: float, catalog: Catalog) -> str | None:
    if not result.head.converged:
        return "it did not converge"
    if result.head.n_points < FEWEST_POINTS:
        return f"it rests on fewer than {FEWEST_POINTS} points"
    if aard > LARGEST_AARD:
        return f"its points scatter by more than {LARGEST_AARD:g} %"
    catalog.load([result.components[0].id])
    if boiling := catalog.pure[result.components[0].id].get(("constant", "tb_k")):
        a, b, c = (row.value for row in sorted(result.values, key=lambda row: row.name))
        if abs(a - b / max(boiling.value + c, 1.0) - math.log(ATMOSPHERE)) > math.log(BOILING_FACTOR):
            return "it is far from 1 atm at the stored normal boiling point"
    return None


def save_curves(connection: Connection, job_ids: Sequence[int]) -> dict[int, str]:
    """The sound ones, below every library's curve. Returns why the others were not saved."""
    table = tables.fit_deviations.c
    overall = select(table.job_id, table.aard_pct).where(table.stage == "after", table.position == 0)
    aard = {row.job_id: row.aard_pct for row in select_in(connection, overall, table.job_id, job_ids)}
    change, refused, catalog = Change(), {}, Catalog(connection)
    for result in _results(connection, job_ids):
        if doubt := _doubt(result, aard[result.head.job_id], catalog):
            refused[result.head.job_id] = doubt
        else:
            _add_curve(connection, result, "Antoine constants", PRIORITY_FITTED, change)
    record_change(connection, change)
    return refused
