"""What the queries of reports and pages share."""

from collections.abc import Iterable
from typing import Any

from sqlalchemy import Connection

from phasedb.db.query import fetch
from phasedb.jobs.engine.tasks import decode_options
from phasedb.reports.document import Row


def listed(ids: Iterable[int]) -> str:
    """For IN (...). No row has the id 0."""
    return ",".join(str(int(i)) for i in ids) or "0"


def rows_of(connection: Connection, query: str, ids: Iterable[int] = (), **parameters: Any) -> list[Row]:
    """`query` has {ids} where the ids belong. A column `options` comes in words."""
    rows = fetch(connection, query.replace("{ids}", listed(ids)), **parameters).dicts()
    for row in rows:
        if "options" in row:
            row["options"] = options_in_words(row["options"])
    return rows


def ids_of(connection: Connection, query: str, ids: Iterable[int] = (), **parameters: Any) -> list[int]:
    return [row[0] for row in fetch(connection, query.replace("{ids}", listed(ids)), **parameters).rows]


def options_in_words(options: str) -> str | None:
    """Without `params`, which the column parameter_set tells better."""

    def words(value: Any) -> str:
        if not isinstance(value, list):
            return str(value)
        pairs = (f"{each[0]}={':'.join(map(str, each[1:]))}" if isinstance(each, list) else each for each in value)
        return ", ".join(map(str, pairs))

    asked = dict(decode_options(options))
    held = [f"{first} + {second} ({reason})" for first, second, reason, *_ in asked.pop("constraints", ())]
    asked |= {"may_split": [" + ".join(pair) for pair in asked.get("may_split", ())], "miscible": held}
    named = {k.replace("_", " "): value for k, value in asked.items() if value and k not in ("params", "examine")}
    speaking = ("set", "tie lines")
    parts = (
        name if value is True else words(value) if name in speaking else f"{name} {words(value)}"
        for name, value in named.items()
    )
    return "; ".join(parts) or None
