"""The data behind each pair of a fitted set."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from sqlalchemy import Connection, select

from phasedb.db.bulk import insert_rows, select_in
from phasedb.db.components import member_ids, mixture_id, read_components
from phasedb.db.schema.parameters import grounds
from phasedb.db.schema.reference import mixtures
from phasedb.records import Ground

_GROUNDS = select(grounds, mixtures.c.members).join(mixtures).order_by(*grounds.primary_key)


def _turned(ground: Ground[int]) -> Ground[int]:
    low, high = (None if x is None else 1 - x for x in (ground.x_max, ground.x_min))
    return ground._replace(pair=ground.pair[::-1], x_min=low, x_max=high)


def add_grounds(connection: Connection, set_id: int, found: Sequence[Ground[int]]) -> None:
    found = [ground if ground.pair[0] < ground.pair[1] else _turned(ground) for ground in found]
    parts = read_components(connection, (i for ground in found for i in ground.system))
    systems = {ground.system: sorted(parts[i] for i in ground.system) for ground in found}
    ids = {system: mixture_id(connection, members) for system, members in systems.items()}
    rows = [(set_id, n, *each.pair, each.kind, ids[each.system], *each[3:]) for n, each in enumerate(found, 1)]
    insert_rows(connection, grounds, rows)


def read_grounds(connection: Connection, set_ids: Iterable[int]) -> dict[int, list[Ground[int]]]:
    found = defaultdict(list)
    for row in select_in(connection, _GROUNDS, grounds.c.set_id, set_ids):
        found[row.set_id].append(Ground(row[2:4], row.kind, frozenset(member_ids(row.members)), *row[6:-1]))
    return found
