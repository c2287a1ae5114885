"""Which datasets and jobs a report covers."""

from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import Connection

from phasedb.db import datasets
from phasedb.db.components import Component, members
from phasedb.db.datasets import DatasetInfo
from phasedb.errors import AmbiguousName, PhaseDBError, UnknownName
from phasedb.jobs.fit.requests import ANTOINE
from phasedb.models.registry import parse_model
from phasedb.reports.queries import ids_of, listed, rows_of
from phasedb.selection import naming

_HOLDS = "m.id IN (SELECT mixture_id FROM mixture_components WHERE component_id IN ({ids}))"


class Extent(NamedTuple):
    """Datasets, or all of them, and models, or all of them. Checks belong to every model."""

    dataset_ids: Sequence[int] | None = None
    models: Sequence[str] = ()

    def where(self, dataset_id: str, job_id: str) -> str:
        """As SQL about these two columns. The models' names are the registry's own, not a user's text."""
        conditions = ["1 = 1"]
        if self.dataset_ids is not None:
            conditions.append(f"{dataset_id} IN ({listed(self.dataset_ids)})")
        if self.models:
            names = ", ".join(f"'{name}'" for name in self.models)
            conditions.append(
                f"EXISTS (SELECT 1 FROM jobs o WHERE o.id = {job_id} AND (o.kind NOT IN ('compute', 'fit') "
                f"OR o.model IN ({names}) OR o.requested_model IN ({names})))"
            )
        return " AND ".join(conditions)


class Selection(NamedTuple):
    dataset_ids: list[int]
    job_ids: list[int]  # the fresh ones
    stale_ids: list[int]


def model_names(given: Sequence[str]) -> list[str]:
    return [ANTOINE if name.strip().lower() == ANTOINE else parse_model(name).name for name in given]


def _of_components(connection: Connection, names: Sequence[str]) -> list[int]:
    """One component stands for all that holds it, and several for exactly their mixture."""
    found = [naming.identify(connection, name) for name in names]
    ids = sorted({each.id if isinstance(each, Component) else 0 for each in found})
    query = "SELECT d.id FROM datasets d JOIN mixtures m ON m.id = d.mixture_id WHERE NOT d.superseded AND "
    query += "m.sorted_members = :members" if len(found) > 1 else _HOLDS
    if chosen := ids_of(connection, f"{query} ORDER BY d.id", ids, members=members(ids)):
        return chosen
    raise PhaseDBError(
        f"There is no dataset of {' + '.join(each.name for each in found)}. `phasedb list datasets -c COMPONENT` "
        "shows what there is, and `phasedb plot` draws a mixture that has none"
    )


def datasets_named(connection: Connection, name: str) -> list[DatasetInfo]:
    """A name is a dataset's if it can be. For a component's, there are none."""
    try:
        return datasets.find(connection, [name])
    except UnknownName as no_dataset:
        try:
            naming.identify(connection, name)
        except AmbiguousName:
            raise
        except UnknownName as unknown:
            problem = f"There is no dataset or component {name!r}; `phasedb list datasets` shows the datasets"
            raise UnknownName(problem, [*no_dataset.candidates, *unknown.candidates]) from None
    return []


def named_datasets(connection: Connection, names: Sequence[str], components: Sequence[str]) -> list[int] | None:
    """Those that are named and those of the components; None if neither is given."""
    found = {name: datasets_named(connection, name) for name in names}
    components = [*components, *(name for name in names if not found[name])]
    ids = [info.id for infos in found.values() for info in infos]
    ids += _of_components(connection, components) if components else []
    return list(dict.fromkeys(ids)) or None


def select(connection: Connection, scope: Extent) -> Selection:
    """The jobs of earlier versions of a dataset count among its stale ones."""
    versions = scope.dataset_ids and ids_of(
        connection,
        "SELECT id FROM datasets WHERE name IN (SELECT name FROM datasets WHERE id IN ({ids}))",
        scope.dataset_ids,
    )
    where = scope._replace(dataset_ids=versions).where("k.dataset_id", "k.job_id")
    query = f"SELECT id FROM jobs WHERE id IN (SELECT job_id FROM job_datasets k WHERE {where}) "
    query += "AND kind <> 'train' AND"  # a training has no result for any one dataset
    fresh, stale = (ids_of(connection, f"{query} {state} ORDER BY id") for state in ("NOT stale", "stale"))
    if scope.dataset_ids is None:
        return Selection(
            ids_of(connection, "SELECT id FROM datasets WHERE NOT superseded ORDER BY id"), fresh, stale
        )
    return Selection(list(scope.dataset_ids), fresh, stale)


def of_jobs(connection: Connection, job_ids: Sequence[int], dataset_ids: Sequence[int]) -> Selection:
    """These jobs, with their datasets after those that are given, and the current checks of both."""
    possible = [i for i in job_ids if isinstance(i, int) and 0 < i < 2**31]
    rows = rows_of(connection, "SELECT id, stale FROM jobs WHERE id IN ({ids})", possible)
    stale = {row["id"]: row["stale"] for row in rows}
    for job_id in (i for i in job_ids if i not in stale):
        raise UnknownName(f"There is no job {job_id!r}; `phasedb list jobs` shows them")
    query = (
        "SELECT d.id FROM job_datasets k JOIN datasets d ON d.id = k.dataset_id "
        "WHERE k.job_id IN ({ids}) AND NOT d.superseded ORDER BY k.job_id, k.position"
    )
    theirs = list(dict.fromkeys([*dataset_ids, *ids_of(connection, query, stale)]))
    query = (
        "SELECT j.id FROM jobs j JOIN job_datasets k ON k.job_id = j.id "
        "WHERE k.dataset_id IN ({ids}) AND j.kind NOT IN ('compute', 'fit', 'train') AND NOT j.stale"
    )
    fresh = {*ids_of(connection, query, theirs), *(i for i in stale if not stale[i])}
    return Selection(theirs, sorted(fresh), sorted(i for i in stale if stale[i]))


def fits_behind(connection: Connection, job_ids: Sequence[int]) -> list[int]:
    """The fits among these jobs, and those that made the parameters of the compute jobs, even if stale."""
    query = """
        SELECT id FROM jobs WHERE id IN ({ids}) AND kind = 'fit'
        UNION
        SELECT s.fit_job_id FROM jobs j
        JOIN job_datasets k ON k.job_id = j.id
        JOIN specification_rows r ON r.specification_id = k.specification_id
        JOIN parameters p ON p.id = r.parameter_id
        JOIN parameter_sets s ON s.id = p.set_id
        WHERE j.id IN ({ids}) AND j.kind = 'compute' AND j.status = 'done' AND s.fit_job_id IS NOT NULL
        ORDER BY 1"""
    return ids_of(connection, query, job_ids)
