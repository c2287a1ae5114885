"""Storing parameter sets and reading them back whole."""

from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from functools import cache

from sqlalchemy import Connection, select

from phasedb.db.bulk import insert_row, insert_rows, next_id, select_in, signed
from phasedb.db.catalog import PURE_COLUMNS, curve_of
from phasedb.db.components import Component, member_ids, mixture_id, read_components
from phasedb.db.schema.parameters import parameter_covariances, parameter_sets, parameters, pins
from phasedb.db.schema.reference import constants, mixtures, vapor_pressures
from phasedb.db.sources import SourceIds, read_sources
from phasedb.errors import PhaseDBError, UnknownName
from phasedb.hashing import digest
from phasedb.records import Compound, Constant, Correlation, ParameterSet, ParameterValue

Pin = tuple[str, int]  # one of PURE_COLUMNS, and a row's id


def add_parameter_set(
    connection: Connection,
    record: ParameterSet,
    components: Mapping[Compound, Component],
    units: Mapping[str, str],
    pinned: Iterable[Pin],
    fit_job_id: int | None = None,
    coverage_factor: float | None = None,
) -> list[int]:
    """The ids of the record's values; none if this very set is stored already."""
    rows = []
    for value in record.values:
        pair = [*(components[compound].id for compound in value.compounds), None, None][:2]
        system = (
            mixture_id(connection, sorted(components[part] for part in value.system)) if value.system else None
        )
        groups = value.groups or (None, None)
        rows.append((value.name, *pair, *groups, system, float(value.value), units[value.name], value.std_error))
    pinned = sorted(set(pinned))
    hashed = digest(record.model, sorted(rows, key=repr), pinned)
    if stored := connection.scalar(select(parameter_sets.c.hash).where(parameter_sets.c.name == record.name)):
        if stored == hashed:
            return []
        raise PhaseDBError(
            f"The parameter set {record.name!r} exists with other values, and sets never change. "
            "Give the new values a new name"
        )
    source_id = SourceIds(connection)[record.source]
    head = (record.name, record.model, hashed, source_id, record.priority, fit_job_id, coverage_factor, *signed())
    set_id, first = insert_row(connection, parameter_sets, *head, 1, False), next_id(connection, parameters)
    insert_rows(connection, parameters, [(row_id, set_id, *row) for row_id, row in enumerate(rows, first)])
    targets = [[row if column == name else None for name in PURE_COLUMNS] for column, row in pinned]
    insert_rows(connection, pins, [(i, set_id, *row) for i, row in enumerate(targets, next_id(connection, pins))])
    return list(range(first, first + len(rows)))


def read_covariances(connection: Connection, parameter_ids: Sequence[int]) -> dict[tuple[int, int], float]:
    """Scaled by the square of their set's coverage factor."""
    table, factor = parameter_covariances, parameter_sets.c.coverage_factor
    query = select(table, factor).join(parameters, parameters.c.id == table.c.parameter1_id).join(parameter_sets)
    rows = select_in(connection, query, table.c.parameter1_id, parameter_ids)
    return {(first, second): covariance * factor**2 for first, second, covariance, factor in rows}


def unknown_set(connection: Connection, name: str) -> UnknownName:
    names = list(connection.scalars(select(parameter_sets.c.name)))
    problem = f"There is no parameter set {name!r}; `phasedb list parameters` shows them"
    return UnknownName(problem, get_close_matches(name, names, 5))


def read_parameter_set(connection: Connection, name: str) -> ParameterSet:
    head = connection.execute(select(parameter_sets).where(parameter_sets.c.name == name)).first()
    if head is None:
        raise unknown_set(connection, name)
    query = select(parameters, mixtures.c.members).outerjoin(mixtures).where(parameters.c.set_id == head.id)
    rows = connection.execute(query.order_by(parameters.c.id)).all()
    fixed, curves = (
        connection.execute(select(table).join(pins).where(pins.c.set_id == head.id).order_by(table.c.id)).all()
        for table in (constants, vapor_pressures)
    )
    compound = cache(lambda i: read_components(connection, [i])[i].compound())
    sources = read_sources(connection, {row.source_id for row in (head, *fixed, *curves)})
    values = tuple(
        ParameterValue(
            row.name,
            row.value,
            tuple(compound(i) for i in (row.component1_id, row.component2_id) if i),
            tuple(filter(None, (row.group1, row.group2))),
            tuple(map(compound, member_ids(row.members))) if row.members else (),
            row.std_error,
        )
        for row in rows
    )
    pinned_constants = tuple(
        Constant(compound(row.component_id), row.property, row.value, sources[row.source_id], row.priority)
        for row in fixed
    )
    pinned_correlations = tuple(
        Correlation(compound(row.component_id), *curve_of(row), sources[row.source_id], row.priority, row.as_given)
        for row in curves
    )
    source = sources[head.source_id]
    return ParameterSet(name, head.model, source, values, pinned_constants, pinned_correlations, head.priority)
