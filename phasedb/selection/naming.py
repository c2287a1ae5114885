"""From what a file or a user calls a substance to a stored component, which is added at first mention."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import astuple, replace
from difflib import get_close_matches

from sqlalchemy import Connection

from phasedb.db.catalog import Catalog, Entry
from phasedb.db.components import Component, add_component, add_synonyms, find_component, name_key, stored_names
from phasedb.db.engine import StorageError, Store
from phasedb.db.reference import ReferenceWriter
from phasedb.db.sources import SourceIds
from phasedb.errors import AmbiguousName, PhaseDBError, UnknownName
from phasedb.records import Compound, Contents


def identify(connection: Connection, name: str) -> Component | Compound:
    """The stored component of this name, or else the library's compound."""
    if stored := find_component(connection, name):
        return stored
    from phasedb import chemistry

    try:
        compound = chemistry.identify(name)
    except AmbiguousName:
        raise
    except UnknownName as unknown:
        own = get_close_matches(name_key(name), stored_names(connection), 3, 0.8)
        raise UnknownName(unknown.problem, list(dict.fromkeys([*unknown.candidates, *own]))) from None
    return _by_identifiers(connection, compound) or compound


def _by_identifiers(connection: Connection, compound: Compound) -> Component | None:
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
        self.warnings: list[str] = []

    def __missing__(self, compound: Compound) -> Component:
        if compound.inchikey or compound.cas:
            found = _by_identifiers(self.connection, compound) or compound
        else:
            found = identify(self.connection, compound.name)
        self[compound] = found if isinstance(found, Component) else self._create(found)
        return self[compound]

    def _create(self, compound: Compound) -> Component:
        described = _describe(compound)
        completed = described.compounds[0]
        if stored := _by_identifiers(self.connection, completed):
            return stored
        component = add_component(self.connection, completed)
        self.created.append(component)
        writer = ReferenceWriter(self.connection, self.sources, {completed: component})
        writer.constants(described.constants)
        writer.correlations(described.correlations)
        writer.assignments(described.assignments)
        return component

    def declare(self, compound: Compound, strict: bool) -> None:
        """A file's own statement of a compound: an unknown one is created, and its names are learnt.

        `strict` refuses names that stand for another component; otherwise they are passed over.
        """
        try:
            component = self[compound]
        except UnknownName as unknown:
            leaves_isomer_open = isinstance(unknown, AmbiguousName) and unknown.candidates
            if strict and leaves_isomer_open and not (compound.smiles or compound.inchi):
                raise AmbiguousName(
                    f"{compound.name!r} may stand for a known compound. Give that one's exact name or CAS number. "
                    "For a component of your own, add its SMILES or choose another name",
                    unknown.candidates,
                ) from None
            component = self[compound] = self._create(compound)
            if strict and unknown.candidates:
                near = " or ".join(unknown.candidates[:3])
                self.warnings.append(
                    f"{compound.name!r} is new, and was added as a component. Did you mean {near}?"
                )
        names = [compound.name, *compound.synonyms, compound.cas] if strict else [compound.name]
        new, taken = add_synonyms(self.connection, component.id, filter(None, names))
        self.n_synonyms += new
        if strict and taken and (other := find_component(self.connection, taken[0])):
            raise PhaseDBError(
                f"{taken[0]!r} stands for {other.name} (CAS {other.cas}, {other.inchikey}), but the file gives it "
                f"to another compound ({component.name}). Correct its CAS number, or choose another name"
            )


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
    values: list[tuple[int, tuple[str, ...], object]] = []
    values += [(c.priority, ("constant", c.property), c.value) for c in described.constants]
    values += [(c.priority, ("psat",), (c.form, c.coefficients, c.t_min, c.t_max)) for c in described.correlations]
    values += [(a.priority, ("groups", a.scheme), a.counts) for a in described.assignments]
    catalog.components[component.id] = component
    for priority, subject, value in sorted(values, key=lambda row: row[0]):
        catalog.pure[component.id][subject] = Entry("", 0, component.id, subject, value, "", priority)
    return component


def ids_in(catalog: Catalog, found: Sequence[Component | Compound]) -> list[int]:
    """Of the components of one mixture."""
    components = [in_catalog(catalog, each) for each in found]
    require_distinct(components)
    return [component.id for component in components]
