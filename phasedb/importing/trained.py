"""Stores trained models from their files: those that labs pass on, and the one that ships."""

from sqlalchemy import Connection

from phasedb._version import __version__
from phasedb.db.bulk import insert_row, signed
from phasedb.db.catalog import read_sets
from phasedb.db.parameter_sets import check_name
from phasedb.db.schema.measurements import imports
from phasedb.db.trained import weights_hashes
from phasedb.importing.storing import FileReport, Origin
from phasedb.jobs.engine.staleness import Change, record_change
from phasedb.jobs.train.pedigree import pedigree_of
from phasedb.jobs.train.saving import add_model
from phasedb.models.network import Network
from phasedb.records import PRIORITY_LIBRARY
from phasedb.selection.networks import SHIPPED
from phasedb.shipped import shipped


def store_model_file(
    connection: Connection, network: Network, origin: Origin, name: str | None, replace: bool
) -> FileReport:
    """Without a name, it keeps the one that it was saved under."""
    pedigree = pedigree_of(network)
    check_name(name := name or pedigree.name)
    insert_row(connection, imports, *origin, __version__, *signed())
    if not add_model(connection, name, network, supersede=replace):
        return FileReport(origin.file, "unchanged")
    stale = record_change(connection, Change(sets={name}))
    reading = [f"the trained model {name}, made by `{pedigree.command}`"]
    return FileReport(origin.file, "imported", [], {f"trained model {name}": 1}, stale_jobs=stale, reading=reading)


def new_shipped_model(connection: Connection) -> Network | None:
    """None if these weights are stored, or a lab has a set of its own under that name."""
    file = shipped("seed") / "learned.npz"
    if not file.exists():
        return None
    network, hashes = Network(file.read_bytes()), weights_hashes(connection)
    versions = read_sets(connection, "name", [SHIPPED])
    is_there = any(hashes.get(info.id) == network.sha256 or info.priority != PRIORITY_LIBRARY for info in versions)
    return None if is_there else network


def load_shipped_model(connection: Connection) -> bool:
    """Whether it is new here. Other weights become its next version."""
    if (network := new_shipped_model(connection)) is None:
        return False
    add_model(connection, SHIPPED, network, priority=PRIORITY_LIBRARY, licence="MIT", supersede=True)
    record_change(connection, Change(sets={SHIPPED}))
    return True
