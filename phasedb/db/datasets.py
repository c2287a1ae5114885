"""Storing, finding and excluding datasets."""

import hashlib
from array import array
from collections import Counter, defaultdict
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

from phasedb.calculated import calculated_by
from phasedb.db import points
from phasedb.db.bulk import insert_row, insert_rows, next_id, select_in, signed
from phasedb.db.components import Component, member_ids, members, mixture_id, read_components
from phasedb.db.exclusions import STANDING, Edition, carry_over, read_exclusions, take_marks, withdraw
from phasedb.db.partial_pressure import has_sentence, without_sentence
from phasedb.db.schema.measurements import datasets, exclusions
from phasedb.db.schema.reference import mixtures, sources
from phasedb.db.sources import SourceIds, read_sources, source_hash
from phasedb.errors import PhaseDBError, UnknownName
from phasedb.hashing import digest
from phasedb.measurements import Kind
from phasedb.quantities import QUANTITIES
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
    calculated: str | None
    combined: str | None
    components: tuple[int, ...]

    @property
    def at_partial_pressure(self) -> bool:
        """Whether its P is that of the dissolved gas alone."""
        return self.partial_pressure_of is not None


class Stored(NamedTuple):
    """What storing the datasets of one file came to."""

    added: list[Dataset]  # or put back in force
    changed: set[str]  # those that were there, and now have another version or more exclusions
    counts: Counter[str]  # of other things, by what they are
    warnings: list[str]


_INFO = select(*(datasets.c[name] for name in DatasetInfo._fields[:-1]), mixtures.c.members).join(mixtures)
_CURRENT = _INFO.where(~datasets.c.superseded)
_BY_VERSION = _INFO.order_by(datasets.c.version)
_USABLE = _CURRENT.where(
    datasets.c.id.not_in(select(exclusions.c.dataset_id).where(exclusions.c.point.is_(None), STANDING))
)
_ALIKE_TOGETHER = _USABLE.order_by(datasets.c.kind, mixtures.c.n_components, mixtures.c.id, datasets.c.id)


def _infos(rows: Iterable[Any]) -> list[DatasetInfo]:
    return [DatasetInfo._make((*row[:-1], member_ids(row[-1]))) for row in rows]


def by_id(connection: Connection, ids: Iterable[int]) -> dict[int, DatasetInfo]:
    return {info.id: info for info in _infos(select_in(connection, _INFO, datasets.c.id, ids))}


def by_name(connection: Connection, names: Iterable[str]) -> dict[str, DatasetInfo]:
    """The current version of each that exists."""
    return {info.name: info for info in _infos(select_in(connection, _CURRENT, datasets.c.name, names))}


def current(connection: Connection) -> list[DatasetInfo]:
    """All, excluded or not."""
    return _infos(connection.execute(_CURRENT))


def usable(connection: Connection) -> Iterator[DatasetInfo]:
    """All that are not excluded: alike ones together, so that they can be solved together."""
    for rows in connection.execute(_ALIKE_TOGETHER).partitions(1000):
        yield from _infos(rows)


def usable_names(connection: Connection) -> list[str]:
    """The names of `usable`, at a fraction of its time and memory."""
    return list(connection.scalars(_ALIKE_TOGETHER.with_only_columns(datasets.c.name)))


def usable_ids(connection: Connection) -> Sequence[int]:
    return array("q", connection.scalars(_ALIKE_TOGETHER.with_only_columns(datasets.c.id)))


def names_of(connection: Connection, ids: Sequence[int]) -> list[str]:
    query = select(datasets.c.id, datasets.c.name).where(datasets.c.id.in_(ids))
    names = {row.id: row.name for row in connection.execute(query)}
    return [names[i] for i in ids]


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
    measured = points.read_points(connection, ids, with_calculated=True)
    excluded = read_exclusions(connection, ids)
    return [
        Dataset(
            info.name,
            info.kind,
            tuple(parts[i].compound() for i in info.components),
            measured[info.id],
            cited[source_ids[info.id]],
            info.method,
            info.partial_pressure_of,
            {point: each.reason for point, each in excluded[info.id].items()},
            tuple((info.calculated or "").split()),
        )
        for info in infos
    ]


def dataset_hash(dataset: Dataset, parts: Sequence[Component | Compound], tabulated: points.Tabulated) -> str:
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
    return same and dataset_hash(as_old, parts, points.tabulate(record.points)) == old.hash


def _marks(record: Dataset) -> tuple[str | None, str | None]:
    """The columns `calculated` and `combined`. They are not hashed, since older datasets got them afterwards."""
    measured, calculated = record.points, record.calculated
    if calculated is None:
        held = list(filter(measured.holds, ("x", "y")))
        calculated = calculated_by(record.method, record.kind, held, measured.n_components)
    names = (name for name in QUANTITIES if name in calculated and measured.holds(name))
    return " ".join(names) or None, " ".join(measured.combined) or None


def _has_marks(info: DatasetInfo, marks: tuple[str | None, str | None], exactly: bool) -> bool:
    """A file that says less, such as an old export, takes no mark away unless it is to replace the dataset."""
    own = info.calculated, info.combined
    pairs = zip(marks, own, strict=True)
    return marks == own if exactly else all({*(new or "").split()} <= {*(old or "").split()} for new, old in pairs)


def _span(values: Any) -> list[float | None]:
    known = list(filterfalse(isnan, values.tolist()))
    return [min(known, default=None), max(known, default=None)]


def derived_columns(record: Dataset) -> dict[str, Any]:
    """Those of `datasets` that follow from its points, in their order."""
    measured = record.points
    dew = (np.isnan(measured.x) & ~np.isnan(measured.y)).any(1).sum() if record.kind == "vle" else 0
    names = ("n_points", "t_min_k", "t_max_k", "p_min_pa", "p_max_pa", "n_dew_points")
    return dict(zip(names, (len(measured), *_span(measured.t), *_span(measured.p), int(dew)), strict=True))


def _set_superseded(connection: Connection, info: DatasetInfo, superseded: bool) -> None:
    connection.execute(update(datasets).where(datasets.c.id == info.id).values(superseded=superseded))


def _bring_exclusions(
    connection: Connection, record: Dataset, old: DatasetInfo | None, new: Edition, insist: bool, stored: Stored
) -> None:
    carried, marked = (0, list[str]()), (0, list[str]())
    if old and old.id != new.id:
        carried = carry_over(connection, Edition(old.id, old.components), new)
    if record.excluded:
        marked = take_marks(connection, new.id, record.excluded, insist)
    if old and (old.id != new.id or marked[0]):
        stored.changed.add(record.name)
    stored.counts.update({"exclusions carried over": carried[0], "exclusions": marked[0]})
    stored.warnings.extend(f"{record.name}: {note}" for note in carried[1] + marked[1])


def add_datasets(
    connection: Connection,
    records: Sequence[Dataset],
    components: Mapping[Compound, Component],
    cited: SourceIds,
    import_id: int,
    supersede: bool,
) -> Stored:
    """A record that equals an earlier version puts that one back in force, and with it its jobs.

    One that differs only in its marks becomes a new version with the same hash, so that old jobs still verify.
    """
    stored = Stored([], set(), Counter(), [])
    current = by_name(connection, (record.name for record in records))
    versions = defaultdict(list)
    for info in _infos(select_in(connection, _BY_VERSION, datasets.c.name, current)):
        versions[info.name].append(info)
    first, mixture_ids = next_id(connection, datasets), {}
    heads: list[tuple[Any, ...]] = []
    tables, prints, editions = [], [], []
    for record in records:
        parts = tuple(components[compound] for compound in record.compounds)
        record, ids = without_sentence(connection, record, parts), [part.id for part in parts]
        tabulated = points.tabulate(record.points)
        hashed = dataset_hash(record, parts, tabulated)
        old, known = current.get(record.name), versions[record.name]
        same = [info for info in known if info.hash == hashed or _is_stored(connection, record, parts, info)]
        marks = _marks(record)
        if old and old in same and _has_marks(old, marks, exactly=supersede):
            editions.append(Edition(old.id, ids))
            continue
        if old and old in same:
            record, hashed = replace(record, method=old.method), old.hash
        elif old and not supersede:
            raise PhaseDBError(
                f"A dataset named {record.name!r} is stored, with other values or another source. "
                "Give --replace to store this as its new version, or --name to keep both"
            )
        if old:
            _set_superseded(connection, old, True)
        stored.added.append(record)
        if marks[0]:
            said = f"{marks[0]} is marked as calculated, and is kept out of tests, fits and deviations"
            stored.warnings.append(f"{record.name}: {said}")
        same = [info for info in same if _has_marks(info, marks, exactly=True)]
        editions.append(Edition(same[-1].id if same else first + len(heads), ids))
        if same:
            _set_superseded(connection, same[-1], False)
            stored.counts["earlier versions put back"] += 1
            continue
        if parts not in mixture_ids:
            mixture_ids[parts] = mixture_id(connection, parts)
        identity = (first + len(heads), record.name, known[-1].version + 1 if known else 1, False, record.kind)
        origin = (record.method, cited[record.source], import_id, hashed, record.partial_pressure_of)
        *extent, n_dew_points = derived_columns(record).values()
        heads.append((*identity, mixture_ids[parts], *extent, *origin, n_dew_points, *marks))
        tables.append(tabulated)
        prints.append(points.fingerprints(tabulated, ids))
    for k, name in points.repeated_datasets(connection, prints).items():
        stored.warnings.append(f"{heads[k][1]}: its points repeat the stored dataset {name}")
    insert_rows(connection, datasets, heads)
    points.add_points(connection, first, tables, prints)
    for record, edition in zip(records, editions, strict=True):
        if record.excluded or record.name in current:
            _bring_exclusions(connection, record, current.get(record.name), edition, supersede, stored)
    return stored


def standing_exclusions(connection: Connection) -> dict[int, dict[int, int | None]]:
    """By dataset id: each exclusion's id and point."""
    found: dict[int, dict[int, int | None]] = defaultdict(dict)
    for row in connection.execute(select(exclusions).where(STANDING).order_by(exclusions.c.id)):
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
    return withdraw(connection, dataset.id, point)
