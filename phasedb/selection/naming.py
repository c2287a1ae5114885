"""From what a file or a user calls a substance to a stored component, which is added at first mention."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import astuple, replace
from difflib import get_close_matches

from sqlalchemy import Connection

from phasedb.db.catalog import Catalog, Entry
from phasedb.db.components import (
    Component,
    add_component,
    add_synonyms,
    find_by_inchi,
    find_component,
    named_alike,
    stored_names,
)
from phasedb.db.engine import StorageError, Store
from phasedb.db.reference import ReferenceWriter
from phasedb.db.sources import SourceIds
from phasedb.errors import AmbiguousName, PhaseDBError, UnknownName
from phasedb.names import is_structure, name_key, require_one_meaning
from phasedb.records import Assignment, Compound, Constant, Contents, Correlation, how_estimated


def identify(connection: Connection, name: str, suggest: bool = True) -> Component | Compound:
    """The stored component of this name, or else the library's compound. `suggest` looks for near names."""
    stored = find_component(connection, name)
    if not stored or name_key(stored.name) != name_key(name):  # a component's own name always finds it
        require_one_meaning(name)
    if stored := stored or _by_loose_name(connection, name):
        return stored
    from phasedb import chemistry

    try:
        compound = chemistry.identify(name, suggest)
    except UnknownName as unknown:
        # Articles hold InChIs that cannot be read, or that read as mixtures, as those of metal alkyls do.
        if is_structure(name) and (stored := find_by_inchi(connection, "InChI=" + name.strip().partition("=")[2])):
            return stored
        if isinstance(unknown, AmbiguousName) or not suggest or is_structure(name):
            raise
        own = get_close_matches(name_key(name), stored_names(connection), 3, 0.8)
        raise UnknownName(unknown.problem, list(dict.fromkeys([*unknown.candidates, *own]))) from None
    return by_identifiers(connection, compound) or compound


def stored_component(connection: Connection, name: str, quick: bool = False) -> Component | None:
    """For where a text may be no name at all. `quick` looks only for stored names, structures and short forms."""
    if quick and not is_structure(name) and not name.startswith("["):
        return find_component(connection, name)
    with suppress(UnknownName):
        found = identify(connection, name, suggest=False)
        return found if isinstance(found, Component) else None
    return None


def skeleton(found: Component | Compound) -> str:
    """What stereoisomers and isotopologues share; empty where the structure is not known."""
    return (found.inchikey or "")[:14]


def _by_loose_name(connection: Connection, name: str) -> Component | None:
    """A stored name with other spaces and hyphens, unless these could also be those of another compound's name."""
    if is_structure(name) or not (stored := named_alike(connection, name)):
        return None
    from phasedb.chemistry import owners, spelling

    text = spelling.plain(name)
    named: list[tuple[str, Component | Compound]] = [(spelling.plain(key), each) for key, each in stored]
    found = dict.fromkeys(each for _, each in spelling.alike(text, [*named, *owners(text)]))
    components = [each for each in found if isinstance(each, Component)]
    others = [each for each in found if skeleton(each) not in map(skeleton, components)]
    if components and len(components) + len(others) > 1:
        problem = f"{name!r} is, but for spaces and hyphens, a name of several compounds. Say which one"
        raise AmbiguousName(problem, list(dict.fromkeys(each.name for each in (*components, *others))))
    return next(iter(components), None)


def by_identifiers(connection: Connection, compound: Compound) -> Component | None:
    if compound.inchikey and (stored := find_component(connection, compound.inchikey)):
        return stored
    stored = find_component(connection, compound.cas) if compound.cas else None
    return None if stored and stored.inchikey and compound.inchikey else stored


def _describe(compound: Compound) -> Contents:
    from phasedb import chemistry

    return chemistry.describe(compound)


class Namer(dict[Compound, Component]):
    """Each compound's component. Good for one writer's transaction."""

    def __init__(self, connection: Connection, sources: SourceIds) -> None:
        self.connection, self.sources = connection, sources
        self.created: list[Component] = []
        self.n_synonyms = 0  # learnt from the file
        self.meanings: dict[Compound, Component | Compound] = {}  # where they have been settled beforehand

    def __missing__(self, compound: Compound) -> Component:
        if compound in self.meanings:
            found = self.meanings[compound]
        elif compound.inchikey or compound.cas:
            found = by_identifiers(self.connection, compound) or compound
        else:
            found = identify(self.connection, compound.name)
        self[compound] = found if isinstance(found, Component) else self._create(found)
        return self[compound]

    def _create(self, compound: Compound) -> Component:
        described = _describe(compound)
        completed = described.compounds[0]
        if stored := by_identifiers(self.connection, completed):
            return stored
        component = add_component(self.connection, completed)
        self.created.append(component)
        writer = ReferenceWriter(self.connection, self.sources, {completed: component})
        writer.constants(described.constants)
        writer.correlations(described.correlations)
        writer.assignments(described.assignments)
        return component

    def learn(self, compound: Compound, names: Iterable[str]) -> list[str]:
        """Further names of its component. Returns those that stand for another already."""
        new, taken = add_synonyms(self.connection, self[compound].id, names)
        self.n_synonyms += new
        return taken

    def declare(self, compound: Compound) -> None:
        """An article's compound. Its structure counts, and its name is a courtesy."""
        if not (compound.inchikey or compound.cas):
            try:
                self.meanings[compound] = identify(self.connection, compound.name, suggest=False)
            except UnknownName:
                self.meanings[compound] = compound
        self.learn(compound, filter(None, [compound.name]))


def require_distinct(components: Sequence[Component]) -> None:
    for i, component in enumerate(components):
        if component in components[:i]:
            raise PhaseDBError(f"{component.name} is named twice among the components")


def components_named(store: Store, names: Sequence[str]) -> list[Component | Compound]:
    """Those that are not stored are added. For a user who may not write, they stay the library's compounds."""
    with store.read() as connection:
        found = [identify(connection, name) for name in names]
    if any(isinstance(each, Compound) for each in found):
        with suppress(StorageError), store.write() as connection:
            namer = Namer(connection, SourceIds(connection))
            return [namer[each] if isinstance(each, Compound) else each for each in found]
    return found


def in_catalog(catalog: Catalog, found: Component | Compound) -> Component:
    """What `identify` found. A library compound is put into the catalog alone, under a negative id."""
    if isinstance(found, Component):
        return found
    described = _describe(found)
    completed = replace(described.compounds[0], synonyms=())
    for component in catalog.components.values():
        if component.compound() == completed:
            return component
    component = Component(-1 - len(catalog.components), *astuple(completed)[:-1])
    values: list[tuple[Constant | Correlation | Assignment, tuple[str, ...], object]] = []
    values += [(c, ("constant", c.property), c.value) for c in described.constants]
    values += [(c, ("psat",), c.equation) for c in described.correlations]
    values += [(a, ("groups", a.scheme), a.counts) for a in described.assignments]
    catalog.components[component.id] = component
    for record, subject, value in sorted(values, key=lambda row: row[0].priority):
        entry = Entry("", 0, component.id, subject, value, "", record.priority)
        catalog.pure[component.id][subject] = entry._replace(estimate=how_estimated(record.source.citation))
    return component


def ids_in(catalog: Catalog, found: Sequence[Component | Compound]) -> list[int]:
    """Of the components of one mixture."""
    components = [in_catalog(catalog, each) for each in found]
    require_distinct(components)
    return [component.id for component in components]
