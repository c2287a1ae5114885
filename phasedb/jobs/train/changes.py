"""Whether a training is stale, told from what has changed. To plan a large one anew takes seconds."""

from collections.abc import Collection

from sqlalchemy import Connection, select

from phasedb.db.bulk import select_in
from phasedb.db.catalog import Catalog
from phasedb.db.exclusions import STANDING
from phasedb.db.schema.jobs import job_datasets, job_exclusions, specifications
from phasedb.db.schema.measurements import datasets, exclusions
from phasedb.db.schema.reference import mixture_components
from phasedb.jobs.train.job import component_reads, of_component


def _has_other_data(connection: Connection, job_id: int) -> bool:
    own = select(job_datasets.c.dataset_id).where(job_datasets.c.job_id == job_id)
    if connection.scalar(select(own.join(datasets).where(datasets.c.superseded).exists())):
        return True
    points = select(*exclusions.c["dataset_id", "point"])
    then = points.join(job_exclusions).where(job_exclusions.c.job_id == job_id)
    now = points.where(STANDING, exclusions.c.dataset_id.in_(own))
    return set(connection.execute(then)) != set(connection.execute(now))


def _has_other_rows(connection: Connection, job_id: int, component_ids: Collection[int]) -> bool:
    part = mixture_components.c
    query = (
        select(part.component_id, specifications.c.hash)
        .join_from(job_datasets, specifications)
        .join(mixture_components, part.mixture_id == specifications.c.mixture_id)
        .where(job_datasets.c.job_id == job_id, job_datasets.c.dataset_id.is_(None))
    )
    recorded = {(i, hashed) for i, hashed in select_in(connection, query, part.component_id, component_ids)}
    catalog, ids = Catalog(connection), {i for i, _ in recorded}
    catalog.load(ids)
    return any((i, of_component(catalog, i, component_reads(catalog, i)).hash) not in recorded for i in ids)


def differs(connection: Connection, job_id: int, component_ids: Collection[int]) -> bool:
    """In any of its datasets and exclusions, or in the rows of these components."""
    return _has_other_data(connection, job_id) or _has_other_rows(connection, job_id, component_ids)
