"""Storing parameter sets and reading them back whole."""

import re
from collections.abc import Container, Iterable, Mapping, Sequence
from difflib import get_close_matches
from functools import cache
from itertools import count
from typing import Any

from sqlalchemy import Connection, func, select, update

from phasedb.db.bulk import insert_row, insert_rows, next_id, signed
from phasedb.db.catalog import PURE_COLUMNS, SetInfo, curve_of, find_set
from phasedb.db.components import Component, member_ids, mixture_id, read_components
from phasedb.db.grounds import add_grounds, read_grounds
from phasedb.db.schema.parameters import parameter_sets, parameters, pins, retirements
from phasedb.db.schema.reference import constants, mixtures, vapor_pressures
from phasedb.db.sources import SourceIds, read_sources
from phasedb.errors import PhaseDBError, UnknownName
from phasedb.hashing import digest
from phasedb.records import Compound, Constant, Correlation, ParameterSet, ParameterValue, set_key

Pin = tuple[str, int]  # one of PURE_COLUMNS, and a row's id


def make_current(connection: Connection, name: str, set_id: int) -> None:
    versions = update(parameter_sets).where(parameter_sets.c.name == name)
    connection.execute(versions.values(superseded=parameter_sets.c.id != set_id))


def namesakes(connection: Connection, name: str) -> list[str]:
    """The stored names that differ from this one in letter case or spaces at most."""
    stored, key = parameter_sets.c.name, set_key(name)
    as_long = select(stored).where(func.length(func.replace(stored, " ", "")) == len(key))
    return sorted({each for each in connection.scalars(as_long) if set_key(each) == key})


def check_name(name: str) -> None:
    if not name or name != name.strip() or "," in name or not name.isprintable():
        raise PhaseDBError(
            f"{name!r} cannot name a set. Use printable text with no comma, and no space at its ends"
        )


def require_free_name(connection: Connection, name: str, other_way: str = "") -> None:
    if (current := find_set(connection, name)) and current.name != name:
        raise PhaseDBError(f"{name!r} stands for a version of {current.name!r}. Choose another name")
    if current:
        raise PhaseDBError(
            f"The parameter set {name!r} exists with other values, and sets never change. "
            f"Give the new values a new name{other_way}"
        )
    if alike := namesakes(connection, name):
        raise PhaseDBError(
            f"The parameter set {alike[0]!r} exists, and {name!r} differs from it only in letter case or "
            "spaces. Write it exactly so for that set, or choose another name"
        )


def set_hash(model: str, rows: Sequence[Any], pinned: Sequence[Pin], weights: str | None) -> str:
    """`weights` is the hash of those of a trained model."""
    return digest(model, rows, pinned, *filter(None, [weights]))


def add_parameter_set(
    connection: Connection,
    record: ParameterSet,
    components: Mapping[Compound, Component],
    units: Mapping[str, str],
    pinned: Iterable[Pin],
    fit_job_id: int | None = None,
    coverage_factor: float | None = None,
    supersede: bool = False,
    weights: str | None = None,
) -> list[int] | None:
    """The ids of its values: none if an earlier version comes back, and None if this very set is in force.

    With `supersede`, other values become its next version.
    """
    rows = []
    for value in record.values:
        pair = [*(components[compound].id for compound in value.compounds), None, None][:2]
        system = (
            mixture_id(connection, sorted(components[part] for part in value.system)) if value.system else None
        )
        groups = value.groups or (None, None)
        rows.append((value.name, *pair, *groups, system, float(value.value), units[value.name], value.std_error))
    pinned = sorted(set(pinned))
    hashed = set_hash(record.model, sorted(rows, key=repr), pinned, weights)
    versions = connection.execute(select(parameter_sets).where(parameter_sets.c.name == record.name)).all()
    same = {row.id: row.fit_job_id for row in versions if row.hash == hashed}
    current = find_set(connection, record.name)
    if current and current.id in same and not (current.stale and fit_job_id not in (None, current.fit_job_id)):
        return None
    if not (versions and supersede):
        how = "" if fit_job_id else ", or give --replace to store them as its next version"
        require_free_name(connection, record.name, how)
    for set_id in (i for i, job_id in same.items() if job_id == fit_job_id):
        make_current(connection, record.name, set_id)
        return []
    source_id = SourceIds(connection)[record.source]
    head = (record.name, record.model, hashed, source_id, record.priority, fit_job_id, coverage_factor, *signed())
    set_id, first = (
        insert_row(connection, parameter_sets, *head, len(versions) + 1, False),
        next_id(connection, parameters),
    )
    if versions:
        make_current(connection, record.name, set_id)
    insert_rows(connection, parameters, [(row_id, set_id, *row) for row_id, row in enumerate(rows, first)])
    targets = [[row if column == name else None for name in PURE_COLUMNS] for column, row in pinned]
    insert_rows(connection, pins, [(i, set_id, *row) for i, row in enumerate(targets, next_id(connection, pins))])
    add_grounds(
        connection, set_id, [ground.of(lambda compound: components[compound].id) for ground in record.grounds]
    )
    return list(range(first, first + len(rows)))


def slug(name: str) -> str:
    """A component's name as part of a set's."""
    return re.sub(r"[^\w.]+", "-", name).strip("-")


def stored_set_names(connection: Connection) -> set[str]:
    return set(connection.scalars(select(parameter_sets.c.name)))


def free_name(prefix: str, components: Sequence[Component], taken: Container[str]) -> str:
    name = "_".join([prefix, *(slug(part.name) for part in components)])
    return next(each for n in count(1) if (each := name if n == 1 else f"{name}_{n}") not in taken)


def unknown_set(connection: Connection, name: str) -> UnknownName:
    rows = connection.execute(select(*parameter_sets.c["name", "version"]).order_by(parameter_sets.c.id)).all()
    problem = f"There is no parameter set {name!r}; `phasedb list parameters` shows them"
    versions = [f"{own}@{version}" for own, version in rows if own == name.rpartition("@")[0]]
    alike = namesakes(connection, name) or namesakes(connection, name.rpartition("@")[0])
    return UnknownName(problem, versions or alike or get_close_matches(name, list(dict(map(tuple, rows))), 5))


def require_set(connection: Connection, name: str) -> SetInfo:
    if info := find_set(connection, name):
        return info
    raise unknown_set(connection, name)


def retire(connection: Connection, name: str, reason: str | None) -> bool:
    """Without a reason, the retirement is withdrawn. False if that changes nothing."""
    info, (when, who) = require_set(connection, name), signed()
    if info.superseded:
        raise PhaseDBError(
            f"{name} is an old version, and is never picked. `retire` takes the bare name, {info.name}"
        )
    if info.retired == bool(reason):
        return False
    if reason:
        insert_row(connection, retirements, info.name, reason, when, who, None, None)
    else:
        standing = update(retirements).where(retirements.c.name == info.name, retirements.c.withdrawn_at.is_(None))
        connection.execute(standing.values(withdrawn_at=when, withdrawn_by=who))
    return True


def read_parameter_set(connection: Connection, set_id: int) -> ParameterSet:
    head = connection.execute(select(parameter_sets).where(parameter_sets.c.id == set_id)).one()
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
    source, grounds = (
        sources[head.source_id],
        tuple(g.of(compound) for g in read_grounds(connection, [set_id])[set_id]),
    )
    return ParameterSet(
        head.name, head.model, source, values, pinned_constants, pinned_correlations, head.priority, grounds
    )
