"""What a table reader may ask the database: which compound a header names, and its molar mass."""

from dataclasses import replace

from sqlalchemy import Connection

from phasedb.db.catalog import Catalog
from phasedb.errors import Gap, MissingData, UnknownName
from phasedb.formats.tables import TableOptions
from phasedb.records import Compound
from phasedb.selection import naming


def with_lookups(connection: Connection, options: TableOptions) -> TableOptions:
    """They add nothing to the database."""

    def identify(name: str) -> object | None:
        try:
            found = naming.identify(connection, name)
        except UnknownName:
            return None
        return found.inchikey or found.cas or found.name

    def molar_mass(compound: Compound) -> float:
        catalog, found = Catalog(connection), naming.identify(connection, compound.name)
        component = naming.in_catalog(catalog, found)
        if (mass := catalog.constant(component.id, "molar_mass_kg_mol")) is not None:
            return mass
        raise MissingData([Gap("molar mass", component.name)], "Mass fractions need it: import it first")

    return replace(options, identify=identify, molar_mass=molar_mass)
