"""Whether stored parameter sets, and saved vapour pressures, are still what was imported or fitted."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import product
from math import isclose
from typing import Any

from sqlalchemy import Connection, Table, select

from phasedb.db.bulk import select_in
from phasedb.db.catalog import PURE_COLUMNS, set_label
from phasedb.db.parameter_sets import set_hash
from phasedb.db.schema.fits import fit_correlations, fit_values, fits, fitted_vapor_pressures
from phasedb.db.schema.parameters import parameter_covariances, parameter_sets, parameters, pins
from phasedb.db.schema.reference import vapor_pressures
from phasedb.db.trained import weights_hashes

MOST_ZEROS = 8  # whose signs are tried


def _rows(connection: Connection, table: Table, by: str, values: Iterable[int]) -> dict[int, list[Any]]:
    found, ids = defaultdict(list), (value for value in values if isinstance(value, int))
    for row in select_in(connection, select(table).order_by(*table.primary_key), table.c[by], ids):
        found[getattr(row, by)].append(row)
    return found


def _gives_hash(head: Any, values: Sequence[Any], pinned: Sequence[Any], weights: str | None) -> bool:
    """SQLite drops the sign of a zero, which the hash has. With many zeros, a mismatch proves nothing."""
    rows = sorted((tuple(row[2:]) for row in values), key=repr)
    targets = sorted((name, getattr(row, name)) for row in pinned for name in PURE_COLUMNS if getattr(row, name))
    zeros = [i for i, row in enumerate(rows) if row[-3] == 0]
    if len(zeros) > MOST_ZEROS:
        return True
    for signed in product((0.0, -0.0), repeat=len(zeros)):
        for i, zero in zip(zeros, signed, strict=True):
            rows[i] = (*rows[i][:-3], zero, *rows[i][-2:])
        if set_hash(head.model, rows, targets, weights) == head.hash:
            return True
    return False


def _subject(row: Any) -> tuple[Any, ...]:
    return row.name, row.component1_id, row.component2_id, row.group1, row.group2, row.value, row.std_error


def _against_fit(
    head: Any, values: Sequence[Any], stored: dict[Any, float], fit: Sequence[Sequence[Any]]
) -> str | None:
    """`fit` holds its rows of fits, fit_values and fit_correlations; none for an imported set."""
    ids, fitted = {_subject(row): row.id for row in values}, [row for row in fit[1] if row.origin == "fitted"]
    if (head.fit_job_id and not fit[0]) or any(_subject(row) not in ids for row in fitted):
        return f"its values and the fit_values of job {head.fit_job_id} disagree"
    factor = fit[0][0].coverage_factor if fit[0] and all(row.std_error is not None for row in fitted) else None
    if head.coverage_factor != factor:
        return "its coverage_factor and that of its fit_job_id in fits disagree"
    correlations = {(row.position, row.position): 1.0 for row in fitted}
    for row in fit[2]:
        correlations[row.position1, row.position2] = correlations[row.position2, row.position1] = row.correlation
    expected = {
        (ids[_subject(a)], ids[_subject(b)]): correlations[a.position, b.position] * a.std_error * b.std_error
        for a, b in product(fitted if factor else (), repeat=2)
        if (a.position, b.position) in correlations
    }
    if stored.keys() != expected.keys() or not all(isclose(stored[at], expected[at]) for at in stored):
        return "its parameter_covariances and the fit_correlations of its fit disagree"
    return None


def altered_sets(connection: Connection) -> tuple[dict[str, str], dict[int, str]]:
    """What has been altered, by the label of the set, and by the fit job that made the set or vapour pressure."""
    heads = connection.execute(select(parameter_sets).order_by(parameter_sets.c.id)).all()
    values, pinned = (_rows(connection, table, "set_id", (h.id for h in heads)) for table in (parameters, pins))
    covariances = _rows(
        connection, parameter_covariances, "parameter1_id", (row.id for own in values.values() for row in own)
    )
    curves = connection.execute(select(fitted_vapor_pressures, vapor_pressures).outerjoin(vapor_pressures)).all()
    job_ids = {row.fit_job_id for row in (*heads, *curves)}
    results = [_rows(connection, table, "job_id", job_ids) for table in (fits, fit_values, fit_correlations)]
    current: dict[str, int] = defaultdict(int)
    for head in heads:
        current[head.name] += not head.superseded
    by_label, by_job, weights = {}, {}, weights_hashes(connection)
    for head in heads:
        own, label = values[head.id], set_label(head)
        stored = {(row[0], row[1]): row[2] for value in own for row in covariances[value.id]}
        try:
            fit = [rows[head.fit_job_id] for rows in results]
            what = None if head.id in weights else _against_fit(head, own, stored, fit)
            if not _gives_hash(head, own, pinned[head.id], weights.get(head.id)):
                what = "its model, parameters (a value, unit or std_error), weights or pins do not give its hash"
        except TypeError:  # SQLite takes text in a column of numbers
            what = "a number of it or of its fit is text"
        if current[head.name] != 1:
            what = "parameter_sets.superseded"
        if what:
            by_label[label] = by_job[head.fit_job_id] = f"the parameter set {label} has been altered: {what}"
    for row in curves:
        constants = [value.value for value in sorted(results[1][row.fit_job_id], key=lambda value: value.name)]
        if [row.c1, row.c2, row.c3] != constants:
            by_job[row.fit_job_id] = "its row in vapor_pressures, or its fit_values, has been altered"
    return by_label, by_job
