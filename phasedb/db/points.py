"""Measurements to rows and back."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from hashlib import blake2b
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Connection, Table, select

from phasedb.db.bulk import CHUNK, insert_rows, select_in
from phasedb.db.query import Rows, fetch
from phasedb.db.schema.measurements import SCALAR_COLUMNS, compositions, points
from phasedb.measurements import COMPOSITIONS, SCALARS, Measurements, nullable

_SAMPLED = 20  # points of a dataset that are looked for among the stored ones


def columns_of(measured: Measurements, names: Sequence[str]) -> NDArray[np.float64]:
    """Values and then uncertainties along the last axis, as the tables have them."""
    table = np.full((*getattr(measured, names[0]).shape, 2 * len(names)), np.nan)
    for i, name in enumerate(names):
        table[..., i] = getattr(measured, name)
        if name in measured.uncertainties:
            table[..., len(names) + i] = measured.uncertainties[name]
    return table


def fingerprints(measured: Measurements, component_ids: Sequence[int]) -> list[int]:
    """Equal for points of one mixture with the same values, in any order of the components or the liquids."""
    order = np.argsort(component_ids)
    liquids = np.fmax(measured.x_i, measured.x_ii)
    fractions = np.hstack([measured.x[:, order], measured.y[:, order], liquids[:, order]])
    scalars = np.log1p(np.abs([measured.t, measured.p, measured.he, measured.gamma_inf])).T
    # The offset keeps round numbers away from the edges between steps.
    steps = np.floor(np.fmax(np.hstack([scalars * 1e5, fractions * 1e7]), -1) + 0.37).astype("<i8")
    mixture = np.array(sorted(component_ids), dtype="<i8").tobytes()
    digests = (blake2b(mixture + row.tobytes(), digest_size=6).digest() for row in steps)
    return [int.from_bytes(digest) for digest in digests]


def repeated_datasets(connection: Connection, prints: Sequence[Sequence[int]]) -> list[list[int]]:
    """For each list of fingerprints, the stored datasets that hold most of them."""
    samples = [set(each[:: max(1, len(each) // _SAMPLED)]) for each in prints]
    holders = defaultdict(set)
    query = select(points.c.fingerprint, points.c.dataset_id)
    for fingerprint, dataset_id in select_in(connection, query, points.c.fingerprint, set().union(*samples)):
        holders[fingerprint].add(dataset_id)
    shared = (Counter(dataset_id for value in sample for dataset_id in holders[value]) for sample in samples)
    return [
        sorted(dataset_id for dataset_id, count in counts.items() if 2 * count > len(sample))
        for counts, sample in zip(shared, samples, strict=True)
    ]


def point_rows(dataset_id: int, measured: Measurements, prints: Sequence[int]) -> tuple[list[Any], list[Any]]:
    """For the tables points and compositions."""
    scalars = zip(nullable(columns_of(measured, SCALARS)), prints, strict=True)
    fractions = nullable(columns_of(measured, COMPOSITIONS)) if measured.n_components > 1 else []
    return (
        [(dataset_id, point, *values, fingerprint) for point, (values, fingerprint) in enumerate(scalars, 1)],
        [
            (dataset_id, point, i, *values)
            for point, row in enumerate(fractions, 1)
            for i, values in enumerate(row, 1)
        ],
    )


def add_points(connection: Connection, rows: Sequence[tuple[list[Any], list[Any]]]) -> None:
    for i, table in enumerate((points, compositions)):
        insert_rows(connection, table, [row for dataset in rows for row in dataset[i]])


def _read(connection: Connection, table: Table, dataset_ids: Sequence[int]) -> dict[int, NDArray[np.float64]]:
    """Each dataset's rows, without their keys."""
    keys = [column.name for column in table.primary_key]
    values = [column.name for column in table.columns if column.name not in (*keys, "fingerprint")]
    found = {}
    # The driver's own rows turn into an array several times faster than SQLAlchemy's.
    cursor = connection.connection.cursor()
    for start in range(0, len(dataset_ids), CHUNK):
        wanted = ",".join(str(int(i)) for i in dataset_ids[start : start + CHUNK])
        cursor.execute(
            f"SELECT dataset_id, {', '.join(values)} FROM {table.name} "
            f"WHERE dataset_id IN ({wanted}) ORDER BY {', '.join(keys)}"
        )
        rows = np.array(cursor.fetchall(), dtype=float).reshape(-1, 1 + len(values))
        ids, starts = np.unique(rows[:, 0], return_index=True)
        found |= dict(zip(ids.astype(int).tolist(), np.split(rows[:, 1:], starts[1:]), strict=False))
    return found


def read_points(connection: Connection, dataset_ids: Sequence[int]) -> dict[int, Measurements]:
    """All points, excluded or not. Point k is at index k - 1."""
    dataset_ids = sorted(set(dataset_ids))
    fractions = _read(connection, compositions, dataset_ids)
    found = {}
    for dataset_id, scalars in _read(connection, points, dataset_ids).items():
        n = len(scalars)
        mixed = fractions[dataset_id].reshape(n, -1, 8) if dataset_id in fractions else np.full((n, 1, 8), np.nan)
        values, uncertainties = {}, {}
        for names, table in ((SCALARS, scalars), (COMPOSITIONS, mixed)):
            stated = ~np.isnan(table.reshape(-1, 8)[:, 4:]).all(0)
            for i, name in enumerate(names):
                values[name] = table[..., i]
                if stated[i]:
                    uncertainties[name] = table[..., 4 + i]
        found[dataset_id] = Measurements(**values, uncertainties=uncertainties)
    return found


def point_table(connection: Connection, dataset_id: int) -> Rows:
    """The measured columns of all points, for any number of components."""
    measured = read_points(connection, [dataset_id])[dataset_id]
    columns: dict[str, list[Any]] = {"point": list(range(1, len(measured) + 1))}
    for prefix, arrays in (("", vars(measured)), ("u_", measured.uncertainties)):
        for name, column in SCALAR_COLUMNS.items():
            if name in arrays:
                columns[prefix + column.replace("_pa", "_kpa")] = nullable(
                    arrays[name] / (1000 if name == "p" else 1)
                )
        for name in COMPOSITIONS:
            for i, values in enumerate(arrays[name].T if name in arrays else (), 1):
                columns[f"{prefix}{name[0]}{i}{name[1:]}"] = nullable(values)
    query = "SELECT point, reason FROM exclusions WHERE dataset_id = :id AND withdrawn_at IS NULL"
    reasons = {row[0]: row[1] for row in fetch(connection, query, id=dataset_id).rows}
    columns["excluded"] = [reasons.get(point, reasons.get(None)) for point in columns["point"]]
    kept = {name: values for name, values in columns.items() if any(value is not None for value in values)}
    return Rows(tuple(kept), list(zip(*kept.values(), strict=True)))
