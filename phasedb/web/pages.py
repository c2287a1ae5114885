"""The page of one component, mixture, dataset or job. One table of each is paged; None stands for all pages."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from sqlalchemy import Connection

from phasedb.db import datasets
from phasedb.db.components import Component, member_ids
from phasedb.errors import PhaseDBError, UnknownName
from phasedb.reports import illustrations
from phasedb.reports.component_rows import component_rows
from phasedb.reports.document import Document, Part, Row, Table
from phasedb.reports.queries import ids_of, rows_of
from phasedb.reports.report import results, stale_notices
from phasedb.reports.selection import Extent, select
from phasedb.reports.tables import consistency, deviations, measurements, provenance
from phasedb.selection.naming import stored_component
from phasedb.web import lists

MOST_FIGURES = 4  # on a page of several datasets

_FIGURES = """
SELECT subset, kind, quantity, n_datasets, n_points, n_failed, median, p90, within_pct
FROM training_figures WHERE job_id = :id ORDER BY 1, 2, 3"""
_ROLES = "SELECT dataset, kind, system, n_points, role FROM v_training_datasets WHERE job_id = :id ORDER BY 1"


def _one(connection: Connection, noun: str, row_id: int) -> Row:
    for row in rows_of(connection, f"SELECT * FROM {noun}s WHERE id IN ({{ids}})", [row_id]):
        return row
    raise UnknownName(f"There is no {noun} {row_id}")


def id_named(connection: Connection, collection: lists.Collection, name: str) -> int:
    """A dataset's name stands for its newest version."""
    if collection not in ("components", "datasets"):
        raise PhaseDBError(f"The address of one of the {collection} takes its ID, not {name!r}")
    if collection == "components" and (stored := stored_component(connection, name, quick=True)):
        return stored.id
    if collection == "datasets" and (info := datasets.by_name(connection, [name]).get(name)):
        return info.id
    raise UnknownName(f"There is no {collection.removesuffix('s')} {name!r}. Try the search")


def _figures(connection: Connection, rows: Sequence[Row], job_ids: Sequence[int]) -> Part:
    return illustrations.gallery(connection, rows, job_ids, MOST_FIGURES, every_kind=len(rows) == 1)


def component(connection: Connection, component_id: int, page: int | None) -> Document:
    found = Component(**_one(connection, "component", component_id))
    rows = component_rows(connection, found).dicts()
    facts = {row["property"]: row["value"] for row in rows if not row["source"] and row["property"] != "name"}
    table = lists.datasets_holding([component_id]).table(connection, measurements.datasets, page)
    pure = [row for row in table.rows if row["kind"] == "psat"]
    parts = [
        Part("Properties", tables=[Table("properties", "Properties", [row for row in rows if row["source"]])]),
        _figures(connection, pure, select(connection, Extent([row["dataset_id"] for row in pure])).job_ids),
        Part("Datasets", "There is no dataset of it." * (not table.rows), tables=[table]),
    ]
    return Document(found.name, parts, facts)


def mixture(connection: Connection, mixture_id: int, page: int | None) -> Document:
    found = _one(connection, "mixture", mixture_id)
    table = lists.datasets_of(found["sorted_members"]).table(connection, measurements.datasets, page)
    if table.paging and table.paging.pages > 1:
        table = replace(table, note="The figures and results below are those of the datasets on this page.")
    selection = select(connection, Extent([row["dataset_id"] for row in table.rows]))
    parts = [
        Part("Components", tables=[lists.components(connection, member_ids(found["members"]))]),
        Part("Datasets", "There is no dataset of it." * (not table.rows), tables=[table]),
        _figures(connection, table.rows, selection.job_ids),
        *results(connection, [row["dataset"] for row in table.rows], selection.job_ids),
    ]
    return Document(found["name"], parts, notices=stale_notices(connection, selection))


def dataset(connection: Connection, dataset_id: int, page: int | None) -> Document:
    found = _one(connection, "dataset", dataset_id)
    info = datasets.by_id(connection, [dataset_id])[dataset_id]
    (facts,) = measurements.dataset_facts(connection, [dataset_id])
    selection = select(connection, Extent([dataset_id]))
    job_ids, notices = selection.job_ids, stale_notices(connection, selection)
    figures = _figures(connection, [facts], [] if found["superseded"] else job_ids)
    if found["superseded"]:
        newest = datasets.by_name(connection, [info.name])[info.name]
        job_ids, notices = [], [f"This version is superseded by version {newest.version}, which is linked above."]
        facts["dataset_id"] = newest.id
    else:
        del facts["dataset"]
    own = ids_of(connection, "SELECT job_id FROM job_datasets WHERE dataset_id = :id ORDER BY 1 DESC", id=info.id)
    points = replace(measurements.points(connection, info), title="Points").page(page)
    parts = [
        figures,
        Part("Points", tables=[points, measurements.exclusions(connection, [dataset_id])]),
        *results(connection, [] if found["superseded"] else [info.name], job_ids),
        Part("Jobs", tables=[provenance.jobs(connection, own)]),
    ]
    parts = [replace(part, tables=[_unnamed(table, info.name) for table in part.tables]) for part in parts]
    return Document(info.name, parts, facts, notices)


def _unnamed(table: Table, name: str) -> Table:
    """Without the column that would repeat the page's title in every row."""
    if any(row.get("dataset") != name for row in table.rows):
        return table
    return replace(table, hidden=(*table.hidden, "dataset"), grouped=max(table.grouped - 1, 0))


def _training(connection: Connection, job_id: int, page: int | None) -> list[Part]:
    figures = rows_of(connection, _FIGURES, id=job_id)
    data = Table("training_datasets", "Datasets", rows_of(connection, _ROLES, id=job_id))
    return [
        Part("Deviations", tables=[Table("training_figures", "Deviations", figures, grouped=2)]),
        Part("Datasets", tables=[data.page(page)]),
        Part("Provenance", tables=[provenance.inputs(connection, [job_id])]),
    ]


def job(connection: Connection, job_id: int, page: int | None) -> Document:
    found = _one(connection, "job", job_id)
    (facts,) = provenance.job_facts(connection, [job_id])
    del facts["job_id"], facts["error"]
    stale = ["This job is stale: its inputs have changed since, and its results are not current."] * found["stale"]
    if found["kind"] == "train":
        return Document(f"Job {job_id}", _training(connection, job_id, page), facts, stale)
    ids = ids_of(connection, "SELECT dataset_id FROM job_datasets WHERE job_id = :id ORDER BY position", id=job_id)
    data = measurements.datasets(connection, ids)
    if found["kind"] == "agreement" and not found["stale"]:
        paged = consistency.agreement(connection, [row["dataset"] for row in data.rows])
    else:
        paged = deviations.predictions(connection, job_id)
    parts = [
        _figures(connection, data.rows, [job_id]) if illustrations.drawable(connection, [job_id]) else Part(""),
        *results(connection, [], [job_id]),
        Part(paged.title, tables=[paged.page(page)]),
        Part("Provenance", tables=[data, provenance.inputs(connection, [job_id])]),
    ]
    return Document(f"Job {job_id}", parts, facts, stale)


PAGES: dict[lists.Collection, Callable[[Connection, int, int | None], Document]] = {
    "components": component,
    "mixtures": mixture,
    "datasets": dataset,
    "jobs": job,
}
