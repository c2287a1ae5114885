"""Downloads and figures."""

from collections.abc import Sequence
from threading import Lock

from sqlalchemy import Connection

from phasedb.db import datasets
from phasedb.db.engine import Store
from phasedb.errors import UnknownName
from phasedb.reports import illustrations, rendering
from phasedb.reports.bibtex import bibtex
from phasedb.reports.document import Figure
from phasedb.reports.figures.kinds import KINDS
from phasedb.web.lists import Collection
from phasedb.web.pages import PAGES

DATA_FORMATS = ("csv", "xlsx", "xml")
TABLE_FORMATS = tuple(suffix[1:] for suffix in rendering.TABLE_FORMATS)
MOST_JOBS = illustrations.MOST_MODELS

# Matplotlib draws one figure at a time anyway. Those that wait must not hold the connections that pages need.
_drawing = Lock()


def _dataset(connection: Connection, dataset_id: int) -> datasets.DatasetInfo:
    if info := datasets.by_id(connection, [dataset_id]).get(dataset_id):
        return info
    raise UnknownName(f"There is no dataset {dataset_id}")


def download(
    connection: Connection, collection: Collection, row_id: int, stem: str, format: str
) -> tuple[str, bytes]:
    """What it is of, and its bytes."""
    if stem != "data":
        document = PAGES[collection](connection, row_id, None)
        if format == "bib":
            return document.title, bibtex(connection, document.references()).encode()
        return document.title, rendering.TABLE_FORMATS[f".{format}"](document)
    from phasedb.formats.tables import write_datasets
    from phasedb.formats.thermoml import write_thermoml

    records = datasets.read_datasets(connection, [_dataset(connection, row_id)])
    return records[0].name, write_thermoml(records) if format == "xml" else write_datasets(records, f".{format}")


def figure(store: Store, dataset_id: int, kind: str, format: str, job_ids: Sequence[int]) -> bytes:
    if kind not in KINDS:
        raise UnknownName(f"There is no kind of figure {kind!r}", list(KINDS))
    with _drawing, store.read() as connection:
        from phasedb.reports.figures.output import render

        info = _dataset(connection, dataset_id)
        drawable = {
            job["id"] for job in illustrations.drawable(connection, job_ids) if job["dataset_id"] == info.id
        }
        for job_id in set(job_ids) - drawable:
            raise UnknownName(f"Job {job_id} has no model to draw for dataset {dataset_id}")
        wanted = Figure(kind, KINDS[kind].caption, info.name, info.id, tuple(job_ids))
        return render(illustrations.draw(connection, wanted).figure, format)
