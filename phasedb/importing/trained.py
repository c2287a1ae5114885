"""Stores trained models from their files: those that labs pass on, and the one that ships."""

import numpy as np
from sqlalchemy import Connection

from phasedb._version import __version__
from phasedb.db.bulk import insert_row, signed
from phasedb.db.catalog import read_sets
from phasedb.db.parameter_sets import check_name, namesakes
from phasedb.db.schema.measurements import imports
from phasedb.db.trained import weights_hashes
from phasedb.errors import PhaseDBError
from phasedb.importing.storing import FileReport, Origin
from phasedb.jobs.engine.staleness import Change, record_change
from phasedb.jobs.train.pedigree import Pedigree, pedigree_of
from phasedb.jobs.train.saving import add_model
from phasedb.models.network import Network
from phasedb.names import require_printable
from phasedb.records import PRIORITY_LIBRARY
from phasedb.selection.networks import SHIPPED
from phasedb.shipped import shipped


def _read_whole(network: Network) -> Pedigree:
    """A network reads each part of its file only when that is needed, which is too late to refuse it."""
    try:
        texts = [*network.vocabulary, *(skeleton for pair in network.pairs for skeleton in pair)]
        require_printable("name", *texts, *(name for molecule in network.molecules for name in molecule))
        if not all(np.isfinite(layer).all() for layer in network.stored_weights.values()):
            raise ValueError("a weight is no number")
        return pedigree_of(network)
    except (LookupError, TypeError, ValueError, RuntimeError, OSError) as error:
        raise PhaseDBError(f"This trained model is damaged: {error!r}") from None


def store_model_file(
    connection: Connection, network: Network, origin: Origin, name: str | None, replace: bool
) -> FileReport:
    """Without a name, it keeps the one that it was saved under."""
    pedigree = _read_whole(network)
    check_name(name := name or pedigree.name)
    insert_row(connection, imports, *origin, __version__, *signed())
    if not add_model(connection, name, network, supersede=replace):
        return FileReport(origin.file, "unchanged")
    stale = record_change(connection, Change(sets={name}))
    reading = [f"the trained model {name}, made by `{pedigree.command}`"]
    return FileReport(origin.file, "imported", [], {f"trained model {name}": 1}, stale_jobs=stale, reading=reading)


def new_shipped_model(connection: Connection) -> Network | None:
    """The shipped one, unless it is stored, or a set of the lab's own has its name. It writes nothing."""
    if not (file := shipped("seed") / "learned.npz").exists():
        return None
    network, hashes = Network(file.read_bytes()), weights_hashes(connection)
    for info in read_sets(connection, "name", namesakes(connection, SHIPPED)):
        if hashes.get(info.id) == network.sha256 or (info.name, info.priority) != (SHIPPED, PRIORITY_LIBRARY):
            return None
    return network


def load_shipped_model(connection: Connection) -> int:
    """Other weights than the stored ones become its next version. Returns how many jobs have become stale."""
    if not (network := new_shipped_model(connection)):
        return 0
    add_model(connection, SHIPPED, network, priority=PRIORITY_LIBRARY, licence="MIT", supersede=True)
    return record_change(connection, Change(sets={SHIPPED}))
