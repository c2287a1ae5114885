"""Puts together the rows of blocks that are columns of one table: without doubt, or not at all."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations, groupby
from math import isnan
from typing import NamedTuple

from phasedb.formats.thermoml.composition import ROUNDING
from phasedb.formats.thermoml.numbers import ABSENT, Row
from phasedb.formats.thermoml.quantities import FRACTIONS, RATIOS, Measurand
from phasedb.formats.thermoml.tables import BlockTable

_DIGITS = 12  # 1 - x must find its equal
_NO_COINCIDENCE = 5  # so many equal values in a row are one column

Key = tuple[float, ...] | None  # None for a row that lacks a value
Place = tuple[BlockTable, int]  # a row of a table


@dataclass(eq=False)
class Point:
    values: Row
    places: list[Place]


class _Match(NamedTuple):
    """The rows that two tables have in common. A higher rank is the better evidence that they belong together."""

    rank: tuple[bool, float, bool]
    pairs: list[tuple[Place, Place]]


def join(tables: Sequence[BlockTable]) -> list[list[Point]]:
    """The points of tables of one mixture and kind: a list for each set of tables that belong together."""
    c = len(tables[0].components)
    points = {(table, k): Point(row, [(table, k)]) for table in tables for k, row in enumerate(table.rows)}
    keys = cache(_keys)
    matches = [match for a, b in combinations(tables, 2) if (match := _match(a, b, keys))]
    matches.sort(key=lambda match: match.rank, reverse=True)
    linked = {table: [table] for table in tables}
    for _, equals in groupby(matches, key=lambda match: match.rank):
        pairs = [pair for match in equals for pair in match.pairs if _fit(points[pair[0]], points[pair[1]], c)]
        doubtful = _doubtful(pairs, points, c)
        for a, b in pairs:
            if a in doubtful or b in doubtful or not _fit(points[a], points[b], c):
                continue
            merged = Point(_merged(points[a].values, points[b].values), points[a].places + points[b].places)
            points.update(dict.fromkeys(merged.places, merged))
            if linked[a[0]] is not linked[b[0]]:
                both = linked[a[0]] + linked[b[0]]
                linked.update(dict.fromkeys(both, both))

    sets: dict[int, dict[Point, None]] = defaultdict(dict)
    for (table, _), point in points.items():
        sets[id(linked[table])][point] = None
    return [list(found) for found in sets.values()]


def mislabelled(tables: Sequence[BlockTable]) -> Iterator[tuple[BlockTable, BlockTable]]:
    """Blocks that would be columns of one table, but give one composition to different phases or components."""
    for a, b in combinations(tables, 2):
        only_a, only_b = a.conditions - b.conditions, b.conditions - a.conditions
        if len(a.rows) != len(b.rows) or len(only_a) != 1 or len(only_b) != 1 or a.properties & b.properties:
            continue
        (one,), (other,) = only_a, only_b
        columns = [(one, other), *((shared, shared) for shared in a.conditions & b.conditions)]
        if (
            one.name in RATIOS
            and other.name in RATIOS
            and all(_column(a, first) == _column(b, second) for first, second in columns)
            and len(set(_column(a, one))) >= _NO_COINCIDENCE
        ):
            yield a, b


def _column(table: BlockTable, quantity: Measurand) -> list[float]:
    return [row.get(quantity, ABSENT)[0] for row in table.rows]


def _merged(a: Row, b: Row) -> Row:
    """Of a shared quantity, the entry that has an uncertainty."""
    return b | a | {quantity: entry for quantity, entry in b.items() if entry[1] >= 0}


def _doubtful(pairs: list[tuple[Place, Place]], points: dict[Place, Point], c: int) -> set[Place]:
    """The rows with two equally good partners that exclude each other."""
    partners = defaultdict(list)
    for a, b in pairs:
        partners[a].append(points[b].values)
        partners[b].append(points[a].values)
    doubtful = set()
    for place, rivals in partners.items():
        together = rivals[0]
        for rival in rivals[1:]:
            if not _compatible(together, rival, c):
                doubtful.add(place)
                break
            together = together | rival
    return doubtful


def _fit(a: Point, b: Point, c: int) -> bool:
    """Whether two points can be one. Rows with the same columns are two measurements, even with equal values."""
    repeated = any(one.quantities == other.quantities for one, _ in a.places for other, _ in b.places)
    return not repeated and _compatible(a.values, b.values, c)


def _compatible(a: Row, b: Row, c: int) -> bool:
    """Whether nothing is stated twice with different values."""
    if any(entry[0] != b[quantity][0] for quantity, entry in a.items() if quantity in b):
        return False
    phases = defaultdict(list)
    for quantity, (value, _) in (a | b).items():
        if quantity.name in RATIOS:
            phases[quantity.phase].append((quantity.name, value))
    return all(len(stated) < c or _close_to_one(stated, c) for stated in phases.values())


def _close_to_one(stated: list[tuple[str, float]], c: int) -> bool:
    names, values = zip(*stated, strict=True)
    return len(stated) == c and len(set(names)) == 1 and names[0] in FRACTIONS and abs(sum(values) - 1) <= ROUNDING


def _keys(table: BlockTable, shared: frozenset[Measurand]) -> list[Key]:
    """The values that rows are matched on."""
    columns = []
    for quantity in sorted(shared):
        if others := table.implied.get(quantity):
            values = [1 - sum(row.get(other, ABSENT)[0] for other in others) for row in table.rows]
        else:
            values = _column(table, quantity)
        columns.append([round(x, _DIGITS) for x in values] if quantity.name in FRACTIONS else values)
    return [None if isnan(sum(key)) else key for key in zip(*columns, strict=True)]


def _match(a: BlockTable, b: BlockTable, keys: Callable[..., list[Key]]) -> _Match | None:
    known_a, known_b = a.quantities.union(a.implied), b.quantities.union(b.implied)
    shared = known_a & known_b
    by_conditions = (a.conditions <= shared) + (b.conditions <= shared)
    fixed = _fixes_state(a, shared)
    adds = a.quantities - b.quantities and b.quantities - a.quantities
    if not shared or not adds or not (by_conditions == 2 or fixed) or (known_a == known_b and by_conditions < 2):
        return None

    keys_a, keys_b = keys(a, shared), keys(b, shared)
    aligned = keys_a == keys_b and None not in keys_a
    if aligned and fixed:
        # The blocks agree row for row, so a repeated state is a repeated measurement in both.
        found = [(k, k) for k in range(len(keys_a))]
    else:
        rows_b = _rows_by_key(keys_b)
        found = [
            pair
            for key, rows in _rows_by_key(keys_a).items()
            if key in rows_b and _any_order(a, rows, b, rows_b[key])
            for pair in zip(rows, rows_b[key], strict=False)
        ]
    # Bubble and dew points, measured apart, may meet at a pressure by chance.
    if not found or (by_conditions < 2 and 2 * len(found) <= min(len(keys_a), len(keys_b))):
        return None
    rank = (aligned, len(found) / max(len(keys_a), len(keys_b)), by_conditions == 2)
    return _Match(rank, [((a, i), (b, j)) for i, j in found])


def _fixes_state(table: BlockTable, shared: frozenset[Measurand]) -> bool:
    """Whether the shared quantities use up the degrees of freedom of two phases."""
    c = len(table.components)
    phases = [quantity.phase for quantity in shared]
    return (
        table.kind != "azeotrope"
        and sum(min(phases.count(phase), c - 1) if phase else phases.count(phase) for phase in set(phases)) >= c
    )


def _rows_by_key(keys: list[Key]) -> dict[Key, list[int]]:
    rows: dict[Key, list[int]] = defaultdict(list)
    for row, key in enumerate(keys):
        if key is not None:
            rows[key].append(row)
    return rows


def _any_order(a: BlockTable, rows_a: list[int], b: BlockTable, rows_b: list[int]) -> bool:
    """Whether every way to pair the rows of one key gives the same points."""
    if len(rows_a) == len(rows_b):
        return len(rows_a) == 1 or _alike(a, rows_a) or _alike(b, rows_b)
    return _alike(a, rows_a) and _alike(b, rows_b)


def _alike(table: BlockTable, rows: list[int]) -> bool:
    return all(len({table.rows[k].get(quantity, ABSENT)[0] for k in rows}) == 1 for quantity in table.quantities)
