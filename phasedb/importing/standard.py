"""What a new database starts with: the libraries' compounds and tables, and seed/."""

from sqlalchemy import Connection

from phasedb.chemistry import chemsep_set, standard_contents
from phasedb.db.catalog import find_set
from phasedb.db.reference import ReferenceWriter
from phasedb.db.sources import SourceIds, correct_licences
from phasedb.formats.files import GridOptions, read_table_file
from phasedb.formats.tables import TableOptions
from phasedb.importing.files import ImportOptions
from phasedb.importing.storing import Origin, store_contents, store_set
from phasedb.jobs.engine.staleness import Change
from phasedb.records import PRIORITY_LIBRARY
from phasedb.selection.naming import Namer
from phasedb.shipped import shipped


def load_standard(connection: Connection) -> None:
    store_contents(connection, standard_contents(), Origin("chemicals and thermo", "", ""), trusted=True)
    seed = shipped("seed")
    for path in sorted(seed.rglob("*.csv")):
        name, data = path.relative_to(seed.parent).as_posix(), path.read_bytes()
        contents = read_table_file(name, data, GridOptions(), TableOptions())
        store_contents(connection, contents, ImportOptions().origin(name, data))


def correct_standard(connection: Connection, since: int) -> None:
    """After an upgrade from that format: labels are corrected, and wrong shipped sets get their next version."""
    correct_licences(connection)
    stored = find_set(connection, "chemsep-uniquac")
    if since < 4 and stored and stored.priority == PRIORITY_LIBRARY:
        namer = Namer(connection, SourceIds(connection))
        writer = ReferenceWriter(connection, namer.sources, namer)
        store_set(connection, chemsep_set("uniquac"), writer, Change(), replace=True)
