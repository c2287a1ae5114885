"""What a new database starts with: the libraries' compounds and tables, and seed/."""

from sqlalchemy import Connection

from phasedb.chemistry import standard_contents
from phasedb.db.versions import shipped
from phasedb.formats.files import GridOptions, read_table_file
from phasedb.formats.tables import TableOptions
from phasedb.importing.files import ImportOptions
from phasedb.importing.storing import Origin, store_contents


def load_standard(connection: Connection) -> None:
    store_contents(connection, standard_contents(), Origin("chemicals and thermo", "", ""), trusted=True)
    seed = shipped("seed")
    for path in sorted(seed.rglob("*.csv")):
        name, data = path.relative_to(seed.parent).as_posix(), path.read_bytes()
        contents = read_table_file(name, data, GridOptions(), TableOptions())
        store_contents(connection, contents, ImportOptions().origin(name, data))
