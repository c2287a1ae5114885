"""From the stored results of fits to parameter sets and vapour pressures that other jobs read."""

import warnings
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from sqlalchemy import Connection, Row, Table, select

from phasedb.db.bulk import insert_rows, select_in
from phasedb.db.catalog import PURE_COLUMNS, Catalog, SetInfo, find_set, read_sets
from phasedb.db.components import Component, read_components
from phasedb.db.parameter_sets import add_parameter_set, free_name, stored_set_names
from phasedb.db.reference import ReferenceWriter
from phasedb.db.schema import fits as tables
from phasedb.db.schema.parameters import parameter_covariances
from phasedb.db.sources import SourceIds
from phasedb.errors import PhaseDBError, PhaseDBWarning
from phasedb.jobs.engine.history import read_plans
from phasedb.jobs.engine.plans import Plan
from phasedb.jobs.engine.staleness import Change, record_change
from phasedb.jobs.fit import curves
from phasedb.jobs.fit.constraints import as_asked
from phasedb.jobs.fit.grounds import record_grounds
from phasedb.jobs.fit.requests import ANTOINE, component_order
from phasedb.models.parameters import Scope, Slot
from phasedb.models.pure.constants import PROPERTIES
from phasedb.models.registry import parse_model
from phasedb.records import (
    PRIORITY_BANK,
    PRIORITY_FITTED,
    PRIORITY_LAB,
    PRIORITY_PINNED,
    Constant,
    ParameterSet,
    ParameterValue,
    Source,
)

MOST_CITED = 5  # datasets
FROM_GROUPS = Source("Summed by phasedb over the stored UNIFAC groups")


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


def _by_job(connection: Connection, table: Table, job_ids: Sequence[int]) -> dict[int, list[Row[Any]]]:
    rows = defaultdict(list)
    for row in select_in(connection, select(table).order_by(*table.primary_key), table.c.job_id, job_ids):
        rows[row.job_id].append(row)
    return rows


def stored_fits(connection: Connection, job_ids: Sequence[int]) -> Iterator[StoredFit]:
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


def _derived_constants(fit: StoredFit) -> list[Constant]:
    """Those that the model summed from groups for want of a stored one, such as UNIQUAC's r and q."""
    model, found = parse_model(fit.plan.specifications[0].model), {}
    compounds = {part.id: part.compound() for part in fit.components}
    stated = {(row.name, row.component1_id) for row in fit.values}
    for parameter in (p for p in model.parameters if f"{model.base}_{p.name}" in PROPERTIES):
        name = f"{model.base}_{parameter.name}"
        for info, specification in zip(fit.plan.datasets, fit.plan.specifications, strict=False):
            for at, i in enumerate(info.components):
                if (parameter.name, i) not in stated and ("constant", at, name) not in specification.reads:
                    value = model.declared.unstated(specification.inputs, parameter, Slot(parameter.name, (at,)))
                    found[i, name] = value and Constant(compounds[i], name, value, FROM_GROUPS, PRIORITY_PINNED)
    return [constant for constant in found.values() if constant]


def with_derived_constants(connection: Connection, record: ParameterSet, fit_job_id: int | None) -> ParameterSet:
    """A set of format 0001 pins only the groups behind them."""
    pinned = {(pin.compound, pin.property) for pin in record.pinned_constants}
    derived = (each for fit in stored_fits(connection, [fit_job_id or 0]) for each in _derived_constants(fit))
    more = tuple(each for each in derived if (each.compound, each.property) not in pinned)
    return replace(record, pinned_constants=record.pinned_constants + more)


def _add_set(
    connection: Connection, fit: StoredFit, name: str, priority: int, change: Change, supersede: bool
) -> None:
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
    writer = ReferenceWriter(connection, SourceIds(connection), components)
    pinned += [("constant_id", row_id) for row_id in writer.constants(_derived_constants(fit))]
    ids = add_parameter_set(connection, record, components, units, pinned, fit.head.job_id, factor, supersede)
    if ids is None:
        return
    change.sets.add(name)
    if ids and factor:
        matrix = {(i, i): 1.0 for i in range(len(errors))}
        for row in fit.correlations:
            i, j = row.position1 - 1, row.position2 - 1
            matrix[i, j] = matrix[j, i] = row.correlation
        rows = [(ids[i], ids[j], correlation * errors[i] * errors[j]) for (i, j), correlation in matrix.items()]
        insert_rows(connection, parameter_covariances, rows)


def _settle(connection: Connection, change: Change) -> None:
    """The grounds come first, since they decide which jobs would pick the new sets."""
    record_grounds(connection, change.sets)
    record_change(connection, change)


def _refits(connection: Connection, fit: StoredFit, old: SetInfo | None) -> bool:
    """Whether it repeats the request behind a set, or fits that set's mixture anew after a correction."""
    if old and old.name in fit.plan.request.choice.params:
        raise PhaseDBError(
            f"This fit reads {old.name}, so as its next version it would outdate itself. "
            f"Give --params {old.name}@{old.version}, or save it under a new name"
        )
    for before in stored_fits(connection, [old.fit_job_id]) if old and old.fit_job_id else ():
        asked, again = as_asked(before.plan.request), as_asked(fit.plan.request)
        alike = asked.model == again.model and set(before.components) == set(fit.components)
        return asked == again or bool(alike and old and old.stale)
    return False


def save(connection: Connection, job_id: int, name: str, priority: int = PRIORITY_LAB) -> None:
    """As a parameter set or its next version, or as the lab's own vapour pressure."""
    (fit,), change = stored_fits(connection, [job_id]), Change()
    if fit.plan.request.model == ANTOINE:
        curves.add(connection, fit, name, priority, change)
    else:
        _add_set(connection, fit, name, priority, change, _refits(connection, fit, find_set(connection, name)))
    _settle(connection, change)
    if (saved := find_set(connection, name)) and saved.retired:
        warnings.warn(
            f"{name} is retired, and stays so until `phasedb retire --undo`", PhaseDBWarning, stacklevel=1
        )


def _unfit(fit: StoredFit, priority: int, catalog: Catalog) -> str | None:
    """Why it is not to be kept where nobody has looked at it."""
    if not fit.head.converged:
        return "it did not converge"
    fills_gap = fit.plan.request.model == ANTOINE and priority == PRIORITY_FITTED
    return curves.doubt(fit, catalog) if fills_gap else None


def _subject(fit: StoredFit) -> Hashable:
    """Equal for two fits of a bank, of which the later is the other's next version."""
    return frozenset(fit.components), as_asked(fit.plan.request)._replace(datasets=())


def save_bank(connection: Connection, job_ids: Sequence[int], prefix: str) -> dict[int, str]:
    """A set for each fit that has none under this prefix. Returns why the others were not saved.

    Without a prefix the fits are of vapour pressures, and the sound ones go below every library's curve.
    """
    taken = stored_set_names(connection)
    own = read_sets(connection, "name", (name for name in taken if prefix and name.startswith(f"{prefix}_")))
    saved = {info.fit_job_id: info for info in sorted(own) if info.fit_job_id and not info.superseded}
    asked = set(job_ids)
    earlier = [job_id for job_id, info in saved.items() if job_id not in asked and info.priority == PRIORITY_BANK]
    names = {_subject(fit): saved[fit.head.job_id].name for fit in stored_fits(connection, earlier)}
    change, refused, catalog = Change(), {}, Catalog(connection)
    for fit in stored_fits(connection, [job_id for job_id in job_ids if job_id not in saved]):
        if reason := _unfit(fit, PRIORITY_FITTED, catalog):
            refused[fit.head.job_id] = reason
        elif prefix:
            taken.add(name := names.get(_subject(fit)) or free_name(prefix, fit.components, taken))
            _add_set(connection, fit, name, PRIORITY_BANK, change, supersede=True)
        else:
            curves.add(connection, fit, "", PRIORITY_FITTED, change)
    _settle(connection, change)
    return refused


class Kept(NamedTuple):
    """A set or a vapour pressure that a fit was saved as."""

    name: str
    priority: int
    fit_job_id: int
    what: str  # in words


def save_again(connection: Connection, successors: Mapping[Kept, int]) -> dict[Kept, str]:
    """Each from the fit job that follows its own. Returns why some were not."""
    fits = {fit.head.job_id: fit for fit in stored_fits(connection, list(successors.values()))}
    change, refused, catalog = Change(), {}, Catalog(connection)
    for kept, job_id in successors.items():
        if reason := _unfit(fits[job_id], kept.priority, catalog) if job_id in fits else "it failed":
            refused[kept] = f"its new fit, job {job_id}, is not kept, since {reason}"
        elif fits[job_id].plan.request.model == ANTOINE:
            curves.add(connection, fits[job_id], kept.name, kept.priority, change)
        else:
            _add_set(connection, fits[job_id], kept.name, kept.priority, change, supersede=True)
    _settle(connection, change)
    return refused
