"""Components, their names, and the mixtures made of them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sqlalchemy import Connection, bindparam, select

from phasedb.db.bulk import insert_row, insert_rows, select_in
from phasedb.db.schema.reference import components, mixture_components, mixtures, synonyms
from phasedb.records import Compound


class Component(NamedTuple):
    id: int
    name: str
    cas: str | None
    inchikey: str | None
    inchi: str | None
    smiles: str | None
    formula: str | None

    def compound(self) -> Compound:
        return Compound(*self[1:])


_BY_KEY = select(components).join(synonyms).where(synonyms.c.key == bindparam("key"))
_MIXTURE = select(mixtures.c.id).where(mixtures.c.members == bindparam("members"))


def name_key(name: str) -> str:
    """The same for spellings that differ in case, width, spacing or the kind of dash."""
    folded = unicodedata.normalize("NFKC", name).casefold()
    return " ".join(re.sub("[\u2010-\u2015\u2212]", "-", folded).split())


def find_component(connection: Connection, name: str) -> Component | None:
    """By name, synonym, CAS number or InChIKey."""
    row = connection.execute(_BY_KEY, {"key": name_key(name)}).first()
    return Component(*row) if row else None


def read_components(connection: Connection, ids: Iterable[int]) -> dict[int, Component]:
    return {row.id: Component(*row) for row in select_in(connection, select(components), components.c.id, ids)}


def stored_names(connection: Connection) -> list[str]:
    return list(connection.scalars(select(components.c.name)))


def add_synonyms(connection: Connection, component_id: int, names: Iterable[str]) -> list[str]:
    """A name stands for one component. Those that stand for another already are left, and returned."""
    wanted = {name_key(name): name for name in reversed(list(names))}
    query = select(synonyms.c.key, synonyms.c.component_id)
    owners = {row.key: row.component_id for row in select_in(connection, query, synonyms.c.key, wanted)}
    insert_rows(
        connection, synonyms, [(key, name, component_id) for key, name in wanted.items() if key not in owners]
    )
    return [wanted[key] for key, owner in owners.items() if owner != component_id]


def add_component(connection: Connection, compound: Compound) -> Component:
    """A name that another component has is made distinct, and a CAS number that another has is left out."""
    name, cas = compound.name, compound.cas
    if find_component(connection, name):
        name = f"{name} ({compound.inchikey or cas})"
    if cas and find_component(connection, cas):
        cas = None
    values = (name, cas, compound.inchikey, compound.inchi, compound.smiles, compound.formula)
    component = Component(insert_row(connection, components, *values), *values)
    add_synonyms(connection, component.id, [*filter(None, (name, cas, compound.inchikey)), *compound.synonyms])
    return component


def members(ids: Iterable[int]) -> str:
    return ",".join(map(str, ids))


def member_ids(text: str) -> tuple[int, ...]:
    return tuple(map(int, text.split(",")))


def mixture_id(connection: Connection, parts: Sequence[Component]) -> int:
    """Of these components in this order; stored at first use."""
    ids = [part.id for part in parts]
    if stored := connection.scalar(_MIXTURE, {"members": members(ids)}):
        return stored
    name = " + ".join(part.name for part in parts)
    added = insert_row(connection, mixtures, name, len(ids), members(ids), members(sorted(ids)))
    insert_rows(connection, mixture_components, [(added, *row) for row in enumerate(ids, 1)])
    return added
