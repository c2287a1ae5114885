"""Which trained model a request reads, and its weights, which a process loads once."""

from collections.abc import Iterable, Sequence
from itertools import combinations

from sqlalchemy import Connection

from phasedb.db.catalog import Catalog, SetInfo
from phasedb.db.components import Component
from phasedb.db.trained import read_weights, weights_hashes
from phasedb.errors import Gap, MissingData, PhaseDBError
from phasedb.models.network import Network
from phasedb.selection.specification import Read, Specification

LEARNED = "learned"
SHIPPED = "learned-thermoml"  # the one default, so that nobody's training changes a colleague's answers
NETWORK = ("network",)  # the key that the model reads
MOST_KEPT = 4

_loaded: dict[str, Network] = {}


def skeleton(component: Component) -> str:
    """What a trained model knows it by."""
    return component.inchikey[:14] if component.inchikey else component.name


def trained_among(catalog: Catalog, specification: Specification, pairs: Iterable[Sequence[int]]) -> list[str]:
    """Those of these pairs that the specification's model was trained on, in words."""
    if not (read := specification.reads.get(NETWORK)):
        return []
    parts = ([catalog.components[i] for i in pair] for pair in pairs)
    seen = (pair for pair in parts if tuple(sorted(map(skeleton, pair))) in read.value.pairs)
    return [" + ".join(part.name for part in pair) for pair in seen]


def flattery(catalog: Catalog, specification: Specification, ids: Sequence[int]) -> list[str]:
    """A warning for a comparison with measurements, if the model was trained on every pair of the mixture."""
    seen = trained_among(catalog, specification, pairs := list(combinations(ids, 2)))
    if not seen or len(seen) < len(pairs):
        return []
    what = seen[0] if len(seen) == 1 else "all pairs of this mixture"
    return [f"{specification.parameter_set} was trained on {what}, so this is no test of its predictions"]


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
