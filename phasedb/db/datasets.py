"""Storing, finding and excluding datasets."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from fnmatch import fnmatchcase
from itertools import filterfalse
from math import isnan
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Connection, select, update

from phasedb.db import points
from phasedb.db.bulk import insert_row, insert_rows, next_id, select_in, signed
from phasedb.db.components import Component, member_ids, members, mixture_id, read_components
from phasedb.db.partial_pressure import has_sentence, without_sentence
from phasedb.db.schema.measurements import datasets, exclusions
from phasedb.db.schema.reference import mixtures, sources
from phasedb.db.sources import SourceIds, read_sources, source_hash
from phasedb.errors import PhaseDBError, UnknownName
from phasedb.hashing import digest
from phasedb.measurements import Kind
from phasedb.records import Compound, Dataset


class DatasetInfo(NamedTuple):
    id: int
    name: str
    version: int
    kind: Kind
    mixture_id: int
    n_points: int
    hash: str
    t_min_k: float | None
    t_max_k: float | None
    p_min_pa: float | None
    p_max_pa: float | None
    n_dew_points: int
    method: str | None
    partial_pressure_of: int | None
    components: tuple[int, ...]

    @property
    def at_partial_pressure(self) -> bool:
        """Whether its P is that of the dissolved gas alone."""
        return self.partial_pressure_of is not None


class Stored(NamedTuple):
    """What storing the datasets of one file came to."""

    added: list[Dataset]
    superseded: list[str]
    repeats: dict[str, list[str]]  # a new dataset's name, and the stored ones that hold its points


_INFO = select(*(datasets.c[name] for name in DatasetInfo._fields[:-1]), mixtures.c.members).join(mixtures)
_CURRENT = _INFO.where(~datasets.c.superseded)
_STANDING = exclusions.c.withdrawn_at.is_(None)
_USABLE = _CURRENT.where(
    datasets.c.id.not_in(select(exclusions.c.dataset_id).where(exclusions.c.point.is_(None), _STANDING))
)
_ALIKE_TOGETHER = _USABLE.order_by(datasets.c.kind, mixtures.c.n_components, mixtures.c.id, datasets.c.id)


def _infos(rows: Iterable[Any]) -> list[DatasetInfo]:
    return [DatasetInfo._make((*row[:-1], member_ids(row[-1]))) for row in rows]


def by_id(connection: Connection, ids: Iterable[int]) -> dict[int, DatasetInfo]:
    return {info.id: info for info in _infos(select_in(connection, _INFO, datasets.c.id, ids))}


def by_name(connection: Connection, names: Iterable[str]) -> dict[str, DatasetInfo]:
    """The newest version of each that exists."""
    return {info.name: info for info in _infos(select_in(connection, _CURRENT, datasets.c.name, names))}


def usable(connection: Connection) -> Iterator[DatasetInfo]:
    """All that are not excluded: alike ones together, so that they can be solved together."""
    for rows in connection.execute(_ALIKE_TOGETHER).partitions(1000):
        yield from _infos(rows)


def usable_names(connection: Connection) -> list[str]:
    """The names of `usable`, at a fraction of its time and memory."""
    return list(connection.scalars(_ALIKE_TOGETHER.with_only_columns(datasets.c.name)))


def of_mixture(connection: Connection, component_ids: Iterable[int]) -> list[DatasetInfo]:
    """Those of exactly these components, in any order, that are not excluded."""
    query = _USABLE.where(mixtures.c.sorted_members == members(sorted(component_ids)))
    return _infos(connection.execute(query.order_by(datasets.c.id)))


def find(connection: Connection, names: Sequence[str]) -> list[DatasetInfo]:
    """By name, in any letter case; by a pattern such as `mtbe-*`; or by the DOI of their source."""
    exact = by_name(connection, names)
    found = []
    for name in names:
        if name in exact:
            found.append(exact[name])
            continue
        query = select(datasets.c.name, sources.c.doi).join(sources).where(~datasets.c.superseded)
        known = connection.execute(query.order_by(datasets.c.id)).all()
        wanted = name.casefold()
        matches = [n for n, doi in known if fnmatchcase(n.casefold(), wanted) or (doi or "").casefold() == wanted]
        if not matches:
            near = [n for n, _ in known if wanted in n.casefold()][:8] or get_close_matches(
                name, [n for n, _ in known]
            )
            raise UnknownName(f"There is no dataset {name!r}; `phasedb list datasets` shows them", near)
        found += map(by_name(connection, matches).__getitem__, matches)
    return list(dict.fromkeys(found))


def read_datasets(connection: Connection, infos: Sequence[DatasetInfo]) -> list[Dataset]:
    """Whole, with their excluded points."""
    ids = [info.id for info in infos]
    query = select(datasets.c.id, datasets.c.source_id)
    source_ids = {row.id: row.source_id for row in select_in(connection, query, datasets.c.id, ids)}
    cited = read_sources(connection, set(source_ids.values()))
    parts = read_components(connection, (i for info in infos for i in info.components))
    measured = points.read_points(connection, ids)
    return [
        Dataset(
            info.name,
            info.kind,
            tuple(parts[i].compound() for i in info.components),
            measured[info.id],
            cited[source_ids[info.id]],
            info.method,
            info.partial_pressure_of,
        )
        for info in infos
    ]


def _hash(dataset: Dataset, parts: Sequence[Component | Compound], tabulated: points.Tabulated) -> str:
    later, scalars = tabulated.identifying()
    values = np.concatenate([scalars, tabulated.fractions], axis=None)
    numbers = hashlib.sha256(np.where(np.isnan(values), np.inf, values + 0.0).astype("<f8").tobytes()).hexdigest()
    names = [part.name for part in parts]
    # What came after format 0001 counts only where it says something, so that the hashes of that format hold.
    if dataset.partial_pressure_of is not None and not has_sentence(dataset):
        later.append(f"partial pressure of {dataset.partial_pressure_of}")
    return digest(dataset.name, dataset.kind, names, numbers, source_hash(dataset.source), dataset.method, *later)


def _is_stored(connection: Connection, record: Dataset, parts: Sequence[Component], old: DatasetInfo) -> bool:
    """Whether the old one is this record, but for saying in its method what the record has a field for."""
    as_old = replace(record, method=old.method)
    same = has_sentence(as_old) and without_sentence(connection, as_old, parts) == record
    return same and _hash(as_old, parts, points.tabulate(record.points)) == old.hash


def intact(connection: Connection, infos: Sequence[DatasetInfo]) -> dict[int, bool]:
    """Whether each still holds what its hash was made of."""
    whole = zip(infos, read_datasets(connection, infos), strict=True)
    return {
        info.id: _hash(each, each.compounds, points.tabulate(each.points)) == info.hash for info, each in whole
    }


def _span(values: Any) -> list[float | None]:
    known = list(filterfalse(isnan, values.tolist()))
    return [min(known, default=None), max(known, default=None)]


def add_datasets(
    connection: Connection,
    records: Sequence[Dataset],
    components: Mapping[Compound, Component],
    cited: SourceIds,
    import_id: int,
    supersede: bool,
) -> Stored:
    stored = Stored([], [], {})
    current = by_name(connection, (record.name for record in records))
    first, mixture_ids = next_id(connection, datasets), {}
    heads: list[tuple[Any, ...]] = []
    tables, prints = [], []
    for record in records:
        parts = tuple(components[compound] for compound in record.compounds)
        record = without_sentence(connection, record, parts)
        tabulated = points.tabulate(record.points)
        hashed, old = _hash(record, parts, tabulated), current.get(record.name)
        if old and (old.hash == hashed or _is_stored(connection, record, parts, old)):
            continue
        if old and not supersede:
            raise PhaseDBError(
                f"A dataset named {record.name!r} is stored, with other values or another source. "
                "Give --replace to store this as its new version, or --name to keep both"
            )
        if old:
            connection.execute(update(datasets).where(datasets.c.id == old.id).values(superseded=True))
            stored.superseded.append(record.name)
        if parts not in mixture_ids:
            mixture_ids[parts] = mixture_id(connection, parts)
        measured = record.points
        identity = (first + len(heads), record.name, old.version + 1 if old else 1, False, record.kind)
        extent = (mixture_ids[parts], len(measured), *_span(measured.t), *_span(measured.p))
        heads.append(
            (
                *identity,
                *extent,
                record.method,
                cited[record.source],
                import_id,
                hashed,
                record.partial_pressure_of,
                int((np.isnan(measured.x) & ~np.isnan(measured.y)).any(1).sum()) if record.kind == "vle" else 0,
            )
        )
        tables.append(tabulated)
        prints.append(points.fingerprints(tabulated, [part.id for part in parts]))
        stored.added.append(record)
    repeated = points.repeated_datasets(connection, prints)
    others = {i.id: i.name for i in _infos(select_in(connection, _CURRENT, datasets.c.id, set().union(*repeated)))}
    for record, ids in zip(stored.added, repeated, strict=True):
        if names := [others[i] for i in ids if i in others]:
            stored.repeats[record.name] = names
    insert_rows(connection, datasets, heads)
    points.add_points(connection, first, tables, prints)
    return stored


def standing_exclusions(connection: Connection) -> dict[int, dict[int, int | None]]:
    """By dataset id: each exclusion's id and point."""
    found: dict[int, dict[int, int | None]] = defaultdict(dict)
    for row in connection.execute(select(exclusions).where(_STANDING).order_by(exclusions.c.id)):
        found[row.dataset_id][row.id] = row.point
    return dict(found)


def is_excluded(n_points: int, excluded: Mapping[int, int | None]) -> NDArray[np.bool_]:
    """For each point of a dataset with these exclusions. One without a point is of the whole dataset."""
    numbers = [point for point in excluded.values() if point is not None]
    return np.isin(np.arange(1, n_points + 1), numbers) | (None in excluded.values())


def exclude(connection: Connection, dataset: DatasetInfo, point: int | None, reason: str) -> bool:
    """False if it is excluded already."""
    if point is not None and not 1 <= point <= dataset.n_points:
        raise PhaseDBError(f"{dataset.name} has the points 1 to {dataset.n_points}, and no point {point}")
    if point in standing_exclusions(connection).get(dataset.id, {}).values():
        return False
    insert_row(connection, exclusions, dataset.id, point, reason, *signed(), None, None)
    return True


def withdraw_exclusion(connection: Connection, dataset: DatasetInfo, point: int | None) -> bool:
    """False if there is none."""
    when, who = signed()
    standing = update(exclusions).where(
        exclusions.c.dataset_id == dataset.id, exclusions.c.point == point, _STANDING
    )
    return bool(connection.execute(standing.values(withdrawn_at=when, withdrawn_by=who)).rowcount)
