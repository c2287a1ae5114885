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
from phasedb.models.scatter import SOURCES
from phasedb.names import require_printable
from phasedb.records import PRIORITY_LIBRARY
from phasedb.selection.networks import SHIPPED
from phasedb.shipped import shipped

LARGEST = 1e6  # far beyond any weight, count or factor that a training gives


def _check_about(network: Network) -> None:
    skeletons, factors = network.about["skeletons"], network.about.get("calibration")
    counts = [count for molecule in network.molecules for count in molecule.values()]
    require_printable("name", *skeletons)
    if not 0 < len(network.molecules) == len(set(skeletons)) == len(skeletons):
        raise ValueError("its molecules and their skeletons do not match")
    if not counts or not all(isinstance(count, int) and 0 < count < LARGEST for count in counts):
        raise ValueError("a molecule has a count that is no whole number")
    if len(network.studied) > len(network.pairs):
        raise ValueError("it has more well-studied pairs than pairs")
    if not all(first <= second for first, second in network.pairs):
        raise ValueError("a pair is out of order")
    if list(network.vocabulary) != network.about["vocabulary"]:
        raise ValueError("its vocabulary repeats a name")
    values = [factors.get(source) if isinstance(factors, dict) else None for source in SOURCES]
    if factors is not None and not all(isinstance(v, int | float) and 1 / LARGEST < v < LARGEST for v in values):
        raise ValueError("its calibration lacks a factor, or has an impossible one")


def _read_whole(network: Network) -> Pedigree:
    """A network reads each part of its file only when that is needed, which is too late to refuse it."""
    try:
        environments = (name for molecule in network.molecules for name in molecule)
        require_printable("name", *network.vocabulary, *environments)
        if not all((np.abs(layer.astype(float)) < LARGEST).all() for layer in network.stored_weights.values()):
            raise ValueError("a weight is no number, or far too large")
        _check_about(network)
        return pedigree_of(network)
    except (LookupError, TypeError, ValueError, RuntimeError, OSError) as error:
        cause = error if type(error) is ValueError else repr(error)
        raise PhaseDBError(f"This trained model is damaged: {cause}") from None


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
