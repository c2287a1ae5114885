"""What a new database starts with: the libraries' compounds and tables, and seed/."""

from collections.abc import Iterator

from sqlalchemy import Connection

from phasedb.chemistry import chemsep_set, standard_contents
from phasedb.db.catalog import find_set
from phasedb.db.reference import ReferenceWriter
from phasedb.db.sources import SourceIds, correct_licences
from phasedb.db.standard_data import release_hash
from phasedb.formats.files import GridOptions, read_table_file
from phasedb.formats.tables import TableOptions
from phasedb.importing.files import ImportOptions
from phasedb.importing.storing import Origin, store_contents, store_set
from phasedb.importing.trained import load_shipped_model
from phasedb.jobs.engine.staleness import Change
from phasedb.records import PRIORITY_LIBRARY, Contents
from phasedb.selection.naming import Namer
from phasedb.shipped import shipped


def library_origin() -> Origin:
    return Origin("chemicals and thermo", "", release_hash())


def seed_files() -> Iterator[tuple[Origin, Contents]]:
    seed = shipped("seed")
    for path in sorted(seed.rglob("*.csv")):
        name, data = path.relative_to(seed.parent).as_posix(), path.read_bytes()
        yield ImportOptions().origin(name, data), read_table_file(name, data, GridOptions(), TableOptions())


def load_standard(connection: Connection) -> None:
    store_contents(connection, standard_contents(), library_origin(), trusted=True)
    for origin, contents in seed_files():
        store_contents(connection, contents, origin)
    load_shipped_model(connection)


def correct_standard(connection: Connection, since: int) -> None:
    """After an upgrade from that format: labels are corrected, and wrong shipped sets get their next version."""
    correct_licences(connection)
    stored = find_set(connection, "chemsep-uniquac")
    if since < 4 and stored and stored.priority == PRIORITY_LIBRARY:
        namer = Namer(connection, SourceIds(connection))
        writer = ReferenceWriter(connection, namer.sources, namer)
        store_set(connection, chemsep_set("uniquac"), writer, Change(), replace=True)
