"""Which trained model a request reads, and its weights, which a process loads once."""

from collections.abc import Sequence

from sqlalchemy import Connection

from phasedb.db.catalog import Catalog, SetInfo
from phasedb.db.components import Component
from phasedb.db.trained import read_weights, weights_hashes
from phasedb.errors import Gap, MissingData, PhaseDBError
from phasedb.models.network import Network
from phasedb.selection.specification import Read

LEARNED = "learned"
SHIPPED = "learned-thermoml"  # the one default, so that nobody's training changes a colleague's answers
NETWORK = ("network",)  # the key that the model reads
MOST_KEPT = 4

_loaded: dict[str, Network] = {}


def skeleton(component: Component) -> str:
    """What a trained model knows it by."""
    return component.inchikey[:14] if component.inchikey else component.name


def stored_network(connection: Connection, set_id: int, sha256: str) -> Network:
    """Altered weights come as they are, with another hash than the one that is stored."""
    if (network := _loaded.get(sha256)) is None:
        network = Network(read_weights(connection, set_id))
        if network.sha256 == sha256:
            for oldest in list(_loaded)[: 1 - MOST_KEPT]:
                _loaded.pop(oldest, None)
            _loaded[sha256] = network
    return network


def network_of(connection: Connection, info: SetInfo) -> Network:
    if (sha256 := weights_hashes(connection).get(info.id)) is None:
        raise PhaseDBError(f"The parameter set {info.name!r} is no trained model")
    if (network := stored_network(connection, info.id, sha256)).sha256 != sha256:
        raise PhaseDBError(f"The weights of {info.name} have been altered: they do not give their hash")
    return network


def read_of(connection: Connection, info: SetInfo) -> Read:
    return Read("stored", network_of(connection, info), "set_id", info.id, info.label)


def only_trained(catalog: Catalog, infos: Sequence[SetInfo]) -> SetInfo | None:
    trained = list(dict.fromkeys(info for info in infos if info.id in catalog.trained))
    if len(trained) > 1:
        raise PhaseDBError(f"Name one trained model, not {' and '.join(info.name for info in trained)}")
    return next(iter(trained), None)


def default_model(catalog: Catalog) -> SetInfo:
    info = catalog.set_named(SHIPPED)
    if info and info.id in catalog.trained and not info.retired:
        return info
    lack = f"{SHIPPED} is retired" if info and info.retired else f"This database lacks the shipped one, {SHIPPED}"
    remedy = "Name one with --params: `phasedb list parameters` shows them, and `phasedb train` makes one"
    raise MissingData([Gap("trained model", LEARNED)], f"{lack}. {remedy}")
