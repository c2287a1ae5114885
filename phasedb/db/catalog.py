"""The reference rows that jobs read, as they stand at one revision of the database."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cache, cached_property
from typing import Any, NamedTuple

from sqlalchemy import Connection, Table, false, func, select, update

from phasedb.db.bulk import select_in
from phasedb.db.components import Component, member_ids, read_components
from phasedb.db.grounds import read_grounds
from phasedb.db.reference import group_counts
from phasedb.db.schema import metadata
from phasedb.db.schema.base import state
from phasedb.db.schema.jobs import ROW_COLUMNS, jobs
from phasedb.db.schema.parameters import parameter_covariances, parameter_sets, parameters, pins, retirements
from phasedb.db.schema.reference import mixtures, sources
from phasedb.db.standard_data import are_taken
from phasedb.db.trained import weights_hashes
from phasedb.records import PRIORITY_PINNED, Ground, how_estimated


class Entry(NamedTuple):
    """One stored row."""

    column: str  # by which a specification points at it
    id: int
    owner: int | str  # its component or group scheme
    subject: tuple[Any, ...]
    value: Any
    source: str  # the hash of its citation
    priority: int
    further: tuple["Entry", ...] = ()  # the other ranges of a vapour pressure, where `read_whole` gave it
    estimate: str = ""  # the method and error of a row that is only an estimate

    @property
    def rows(self) -> tuple["Entry", ...]:
        return self, *self.further


def set_label(row: Any) -> str:
    """What the hash of a job calls a version of a set, from its name, version and fit.

    An imported version goes by the bare name, so that it outdates only the jobs whose values it changes.
    """
    return f"{row.name}@{row.version}" if row.fit_job_id and row.version > 1 else row.name


class SetInfo(NamedTuple):
    id: int
    name: str
    model: str
    priority: int
    fit_job_id: int | None
    coverage_factor: float | None
    version: int
    superseded: bool
    stale: bool  # its fit is
    retired: bool
    first_id: int  # of its first version: a refit does not make a set newer than others

    @property
    def label(self) -> str:
        return set_label(self)


class StoredParameter(NamedTuple):
    id: int
    set_id: int
    name: str
    components: tuple[int, ...]
    groups: tuple[str, ...]
    system: frozenset[int] | None
    value: float


def curve_of(row: Any) -> tuple[str, tuple[float, ...], float | None, float | None]:
    return row.form, tuple(value for value in row[3:11] if value is not None), row.t_min_k, row.t_max_k


_SUBJECTS_AND_VALUES: dict[str, Callable[[Any], tuple[tuple[Any, ...], Any]]] = {
    "constant_id": lambda row: (("constant", row.property), row.value),
    "vapor_pressure_id": lambda row: (
        ("psat", row.range_number) if row.range_number > 1 else ("psat",),
        curve_of(row),
    ),
    "assignment_id": lambda row: (("groups", row.scheme), None),
    "group_id": lambda row: (("group", row.name), (row.main_group, row.r, row.q, *row[7:9])),
    "interaction_id": lambda row: (("interaction", row.main_group_m, row.main_group_n), tuple(row[4:7])),
}
PURE_COLUMNS = ("constant_id", "vapor_pressure_id", "assignment_id")


@cache
def _entry_query(column: str, pinned: bool) -> tuple[Table, Any]:
    table = metadata.tables[ROW_COLUMNS[column]]
    query = select(table, sources.c.citation, sources.c.hash).join(sources).order_by(table.c.priority, table.c.id)
    return table, query if pinned else query.where(table.c.priority > PRIORITY_PINNED)


def read_entries(connection: Connection, column: str, by: str, values: Iterable[Any]) -> Iterator[Entry]:
    """Rows of one table, from the lowest rank to the highest. Pinned rows are found by id alone."""
    table, query = _entry_query(column, pinned=by == "id")
    rows = list(select_in(connection, query, table.c[by], values))
    counts = group_counts(connection, (row.id for row in rows)) if column == "assignment_id" else {}
    for row in rows:
        subject, value = _SUBJECTS_AND_VALUES[column](row)
        value, estimate = counts.get(row[0], value), how_estimated(row[-2])
        yield Entry(column, row[0], row[1], subject, value, row[-1], row.priority, (), estimate)


def read_whole(connection: Connection, column: str, by: str, values: Iterable[Any]) -> list[Entry]:
    """Like `read_entries`, but the ranges of a vapour pressure are one entry."""
    whole: dict[int, Entry] = {}
    for entry in read_entries(connection, column, by, values):
        if column != "vapor_pressure_id" or entry.subject == ("psat",):
            whole[entry.id] = entry
        elif first := whole.get(entry.id - entry.subject[1] + 1):
            whole[first.id] = first._replace(further=(*first.further, entry))
    return list(whole.values())


def read_parameters(
    connection: Connection, by: str, values: Iterable[int], *where: Any
) -> Iterator[StoredParameter]:
    query = select(parameters, mixtures.c.members).outerjoin(mixtures).where(*where).order_by(parameters.c.id)
    for row in select_in(connection, query, parameters.c[by], values):
        system = frozenset(member_ids(row.members)) if row.members else None
        components, groups = tuple(filter(None, row[3:5])), tuple(filter(None, row[5:7]))
        yield StoredParameter(row.id, row.set_id, row.name, components, groups, system, row.value)


_VERSIONS = parameter_sets.alias()
_SETS = select(
    *parameter_sets.c[SetInfo._fields[:-3]],
    func.coalesce(jobs.c.stale, false()),
    parameter_sets.c.name.in_(select(retirements.c.name).where(retirements.c.withdrawn_at.is_(None))),
    select(func.min(_VERSIONS.c.id)).where(_VERSIONS.c.name == parameter_sets.c.name).scalar_subquery(),
).outerjoin(jobs)


def read_sets(connection: Connection, by: str, values: Iterable[Any]) -> list[SetInfo]:
    return [SetInfo(*row) for row in select_in(connection, _SETS, parameter_sets.c[by], values)]


def find_set(connection: Connection, name: str) -> SetInfo | None:
    """NAME@2 is that version, and the bare name is the current one."""
    base, _, version = name.rpartition("@")
    found = read_sets(connection, "name", [name, base])
    bare = (info for info in found if info.name == name and not info.superseded)
    return next(bare, None) or next((i for i in found if (i.name, str(i.version)) == (base, version)), None)


def read_covariances(connection: Connection, parameter_ids: Iterable[int]) -> dict[tuple[int, int], float]:
    """Scaled by the square of their set's coverage factor."""
    rows = select_in(connection, _COVARIANCES, parameter_covariances.c.parameter1_id, parameter_ids)
    return {(first, second): covariance * factor**2 for first, second, covariance, factor in rows}


_COVARIANCES = (
    select(parameter_covariances, parameter_sets.c.coverage_factor)
    .join(parameters, parameters.c.id == parameter_covariances.c.parameter1_id)
    .join(parameter_sets)
)


def current_revision(connection: Connection) -> int:
    return connection.exec_driver_sql("SELECT revision FROM phasedb_state").scalar_one()


def advance_revision(connection: Connection) -> None:
    """For every writer that changes what jobs read."""
    connection.execute(update(state).values(revision=state.c.revision + 1))


class Catalog:
    """Reads rows as they are asked for and keeps them. `connection` may be renewed while `revision` stands."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.revision = current_revision(connection)
        self.has_standard_data = are_taken(connection)  # of this release
        self.components: dict[int, Component] = {}
        self.pure: dict[int, dict[tuple[str, ...], Entry]] = defaultdict(dict)
        self.sets: dict[int, SetInfo] = {}
        self.parameters: dict[tuple[int, ...], list[StoredParameter]] = defaultdict(list)  # by their components
        self._schemes: dict[str, dict[tuple[str, ...], Entry]] = {}
        self._general: dict[int, list[StoredParameter]] = {}
        self._pins: dict[int, dict[tuple[Any, ...], Entry]] = {}
        self._named: dict[str, SetInfo | None] = {}
        self._grounds: dict[int, list[Ground[int]]] = {}
        self._covariances: dict[int, dict[tuple[int, int], float]] = {}

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"connection": None}

    def load(self, component_ids: Iterable[int]) -> None:
        """Fill `components`, `pure` and `parameters` for these components, and `sets` for those parameters."""
        new = set(component_ids) - self.components.keys()
        if not new:
            return
        self.components |= read_components(self.connection, new)
        for column in PURE_COLUMNS:
            for entry in read_whole(self.connection, column, "component_id", new):
                self.pure[int(entry.owner)][entry.subject] = entry
        values = list(read_parameters(self.connection, "component1_id", new))
        for value in values:
            self.parameters[value.components].append(value)
        set_ids = {value.set_id for value in values} - self.sets.keys()
        self.sets |= {info.id: info for info in read_sets(self.connection, "id", set_ids)}

    def constant(self, component_id: int, name: str) -> float | None:
        self.load([component_id])
        entry = self.pure[component_id].get(("constant", name))
        return entry.value if entry else None

    def set_named(self, name: str) -> SetInfo | None:
        if name not in self._named:
            info = self._named[name] = find_set(self.connection, name)
            self.sets |= {info.id: info} if info else {}
        return self._named[name]

    @cached_property
    def trained(self) -> Collection[int]:
        """The ids of the sets that are trained models."""
        return set(weights_hashes(self.connection))

    @cached_property
    def doubts(self) -> dict[tuple[str, int], list[str]]:
        """What is to be said wherever a set or a vapour pressure is used, by its table and id."""
        found = defaultdict(list)
        query = "SELECT table_name, row_id, message FROM v_doubts ORDER BY message"
        for table, row_id, message in self.connection.exec_driver_sql(query):
            found[table, row_id].append(message)
        return dict(found)

    def grounds(self, set_ids: Collection[int]) -> dict[int, list[Ground[int]]]:
        if new := set(set_ids) - self._grounds.keys():
            self._grounds |= {i: [] for i in new} | read_grounds(self.connection, new)
        return {i: self._grounds[i] for i in set_ids}

    def covariances(self, parameter_ids: Collection[int]) -> dict[tuple[int, int], float]:
        if new := set(parameter_ids) - self._covariances.keys():
            self._covariances |= {i: {} for i in new}
            for pair, value in read_covariances(self.connection, new).items():
                self._covariances[pair[0]][pair] = value
        return {pair: value for i in parameter_ids for pair, value in self._covariances[i].items()}

    def scheme(self, name: str) -> dict[tuple[str, ...], Entry]:
        if name not in self._schemes:
            self._schemes[name] = {
                entry.subject: entry
                for column in ("group_id", "interaction_id")
                for entry in read_entries(self.connection, column, "scheme", [name])
            }
        return self._schemes[name]

    def general(self, set_id: int) -> list[StoredParameter]:
        """A set's values that belong to no component: those of groups and of whole systems."""
        if set_id not in self._general:
            new = ({set_id} | self.sets.keys()) - self._general.keys()
            self._general |= {i: [] for i in new}
            for value in read_parameters(self.connection, "set_id", new, parameters.c.component1_id.is_(None)):
                self._general[value.set_id].append(value)
        return self._general[set_id]

    def pins(self, set_ids: Collection[int]) -> list[dict[tuple[Any, ...], Entry]]:
        """Of each set, by component id and subject."""
        if new := set(set_ids) - self._pins.keys():
            self._pins |= {i: {} for i in new}
            rows = [row._mapping for row in select_in(self.connection, select(pins), pins.c.set_id, new)]
            for column in PURE_COLUMNS:
                holders = defaultdict(list)
                for row in rows:
                    holders[row[column]].append(row["set_id"])
                for entry in read_whole(self.connection, column, "id", sorted(filter(None, holders))):
                    for set_id in holders[entry.id]:
                        self._pins[set_id][entry.owner, *entry.subject] = entry
        return [self._pins[i] for i in set_ids]
