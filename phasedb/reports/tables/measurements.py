"""Datasets and their points."""

from collections.abc import Sequence

from sqlalchemy import Connection

from phasedb.db.datasets import DatasetInfo
from phasedb.db.points import point_table
from phasedb.reports.document import Row, Table
from phasedb.reports.queries import rows_of

# Unlike v_datasets, it finds superseded versions too.
_DATASETS = """
SELECT d.name AS dataset, d.kind, m.name AS system, d.n_points, d.t_min_k, d.t_max_k,
    d.p_min_pa / 1000 AS p_min_kpa, d.p_max_pa / 1000 AS p_max_kpa,
    EXISTS (
        SELECT 1 FROM exclusions e WHERE e.dataset_id = d.id AND e.point IS NULL AND e.withdrawn_at IS NULL
    ) AS excluded,
    (
        SELECT c.name FROM mixture_components k JOIN components c ON c.id = k.component_id
        WHERE k.mixture_id = d.mixture_id AND k.position = d.partial_pressure_of
    ) AS partial_pressure_of,
    d.method, d.version, i.file, s.citation AS source, s.doi, s.licence, d.id AS dataset_id, d.mixture_id
FROM datasets d
JOIN mixtures m ON m.id = d.mixture_id
JOIN sources s ON s.id = d.source_id
JOIN imports i ON i.id = d.import_id
WHERE d.id IN ({ids})"""


def dataset_facts(connection: Connection, dataset_ids: Sequence[int]) -> list[Row]:
    found = {row["dataset_id"]: row for row in rows_of(connection, _DATASETS, dataset_ids)}
    return [found[i] for i in dataset_ids]


def datasets(connection: Connection, dataset_ids: Sequence[int]) -> Table:
    return Table(
        "datasets", "Datasets", dataset_facts(connection, dataset_ids), hidden=("method", "version", "file")
    )


def exclusions(connection: Connection, dataset_ids: Sequence[int]) -> Table:
    query = """
        SELECT d.name AS dataset, e.point, e.reason, e.created_at, e.created_by, e.dataset_id
        FROM exclusions e JOIN datasets d ON d.id = e.dataset_id
        WHERE e.dataset_id IN ({ids}) AND e.withdrawn_at IS NULL ORDER BY e.dataset_id, coalesce(e.point, 0)"""
    note = "No current job uses these points. A row without a point excludes the whole dataset."
    return Table("exclusions", "Exclusions", rows_of(connection, query, dataset_ids), note, grouped=1)


def points(connection: Connection, info: DatasetInfo) -> Table:
    rows = point_table(connection, info.id)
    note = "u is a standard uncertainty." if any(name.startswith("u_") for name in rows.columns) else ""
    return Table("points", f"Measured points of {info.name}", rows.dicts(), note=note)
