"""Reading trained models. Their weights are only bytes here."""

from typing import Any

from sqlalchemy import Connection, Row, select

from phasedb.db.bulk import look_up
from phasedb.db.schema.trained import trained_models, trained_pairs

_HEADS = select(*(column for column in trained_models.c if column.name != "weights"))


def trained_head(connection: Connection, set_id: int) -> Row[Any] | None:
    """Its row without the weights; None for a set that is no trained model."""
    return connection.execute(_HEADS.where(trained_models.c.set_id == set_id)).first()


def weights_hashes(connection: Connection) -> dict[int, str]:
    """Of all trained models, by the ids of their sets."""
    return dict(look_up(connection, "SELECT set_id, sha256 FROM trained_models ORDER BY set_id"))


def read_weights(connection: Connection, set_id: int) -> bytes:
    weights = connection.scalar(select(trained_models.c.weights).where(trained_models.c.set_id == set_id))
    return weights if isinstance(weights, bytes) else b""  # SQLite takes text in any column


def read_pairs(connection: Connection, set_id: int) -> set[tuple[str, str]]:
    query = select(*trained_pairs.c["skeleton1", "skeleton2"]).where(trained_pairs.c.set_id == set_id)
    return {(first, second) for first, second in connection.execute(query)}
