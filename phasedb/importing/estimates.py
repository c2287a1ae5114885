"""The estimates of stored components, which follow what is known of them."""

from collections.abc import Collection

from sqlalchemy import Connection

from phasedb.db.catalog import Catalog
from phasedb.db.components import Component
from phasedb.db.reference import ReferenceWriter
from phasedb.db.sources import SourceIds
from phasedb.models.inputs import PsatCorrelation
from phasedb.records import PRIORITY_ESTIMATE, PRIORITY_LAB, Contents


def revise_estimates(connection: Connection, sources: SourceIds, component_ids: Collection[int]) -> None:
    """New versions of those that no longer go through the components' other values."""
    if not component_ids:
        return
    catalog = Catalog(connection)
    catalog.load(component_ids)
    for component in (catalog.components[i] for i in sorted(component_ids)):
        contents = new_estimates(catalog, component)
        writer = ReferenceWriter(connection, sources, {component.compound(): component})
        writer.constants(contents.constants)
        writer.correlations(contents.correlations)


def new_estimates(catalog: Catalog, component: Component) -> Contents:
    """Those that follow from its other values, and differ from what it has."""
    from phasedb.chemistry.estimates import Known, estimated

    rows = catalog.pure[component.id]
    firm = {subject: entry for subject, entry in rows.items() if entry.priority > PRIORITY_ESTIMATE}
    constants = {subject[1]: entry for subject, entry in firm.items() if subject[0] == "constant"}
    curve = [PsatCorrelation(*row.value) for row in firm["psat",].rows] if ("psat",) in firm else None
    known = Known(
        {name: entry.value for name, entry in constants.items()},
        curve,
        {subject[1]: entry.value for subject, entry in firm.items() if subject[0] == "groups"},
        [name for name, entry in constants.items() if entry.priority >= PRIORITY_LAB],
    )
    found, values = estimated(component.compound(), known), {key: entry.value for key, entry in rows.items()}
    return Contents(
        constants=[c for c in found.constants if values.get(("constant", c.property)) != c.value],
        correlations=[c for c in found.correlations if values.get(("psat",)) != c.equation],
    )
