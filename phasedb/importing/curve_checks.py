"""Checks of imported vapour pressures: of their ranges against each other, and against the boiling point."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, pairwise

import numpy as np
from sqlalchemy import Connection

from phasedb.db.catalog import Catalog, Entry, read_entries, read_whole
from phasedb.db.components import Component
from phasedb.db.reference import as_curves
from phasedb.errors import FileError, PhaseDBError
from phasedb.formats.reference import require_own_range
from phasedb.models.batched import Array
from phasedb.models.inputs import PsatCorrelation
from phasedb.models.pure.ranges import joints
from phasedb.models.pure.vapor_pressure import OneRange, VaporPressure
from phasedb.physics import ATMOSPHERE
from phasedb.records import Compound, Correlation, how_estimated
from phasedb.selection import naming

# Factors between two pressures that should be equal: to warn, and to refuse.
WITHIN_RANGE = (1.05, 2.0)
EXTRAPOLATED = (1.5, 10.0)
NEAR_K = 10.0  # a gap up to this is no extrapolation to speak of
GUESSED_K = 40.0  # beyond its range by up to this, a curve still tells one unit from another


def stored_curve(entry: Entry) -> VaporPressure:
    return VaporPressure.build([PsatCorrelation(*row.value) for row in entry.rows])


def known_pressure(connection: Connection, name: str, T: Array) -> Array:
    """The stored vapour pressure of a component; NaN without one, and far outside its range."""
    catalog = Catalog(connection)
    try:
        component = naming.in_catalog(catalog, naming.identify(connection, name, suggest=False))
    except PhaseDBError:
        return np.full_like(T, np.nan)
    catalog.load([component.id])
    if (entry := catalog.pure[component.id].get(("psat",))) is None or entry.estimate:
        return np.full_like(T, np.nan)
    curve = stored_curve(entry)
    with np.errstate(all="ignore"):
        is_far = curve.outside(T) & curve.outside(T - GUESSED_K) & curve.outside(T + GUESSED_K)
        return np.where(is_far, np.nan, np.exp(curve.ln_p(T)))


def _row(record: Correlation) -> int:
    return record.origin[1] if record.origin else 0


def _refusal(problem: str, record: Correlation) -> FileError:
    return FileError(problem, *(record.origin or ("", 0)))


def _disagreement(cold: OneRange, hot: OneRange) -> tuple[float, float]:
    """The largest factor between them where they overlap, or that in the middle of their gap; and its T."""
    start, end = max(cold.limits[0], hot.limits[0]), min(cold.limits[1], hot.limits[1])
    T = np.array([(start + end) / 2] if start > end else [T for T in (start, end) if 0 < T < np.inf])
    factors = np.exp(np.abs(hot.ln_p(T) - cold.ln_p(T)))
    return float(factors.max()), float(T[factors.argmax()])


def _check_ranges(records: Sequence[Correlation], ranges: Sequence[OneRange], name: str) -> Iterator[str]:
    for first, second in combinations(sorted(records, key=_row), 2):
        require_own_range(second, first)
    used, bridges = joints(ranges)
    unused = [i for i in range(len(ranges)) if i not in used]
    for i, j in sorted({(min(pair), max(pair)) for pair in pairwise(used)}):
        factor, T = _disagreement(ranges[i], ranges[j])
        warn, refuse = EXTRAPOLATED if ranges[j].limits[0] - ranges[i].limits[1] > NEAR_K else WITHIN_RANGE
        first, second = sorted((records[i], records[j]), key=_row)
        finding = f"the vapour pressures of {name} here and in row {_row(first)} differ by"
        if not factor < refuse:
            raise _refusal(f"{finding} a factor of {factor:.3g} at {T:.2f} K. Correct or remove one", second)
        if factor > warn:
            yield f"row {_row(second)}: {finding} {100 * (factor - 1):.0f} % at {T:.2f} K"
    for (i, j), ends in zip(pairwise(used), np.array(bridges), strict=True):
        if not ranges[i].ln_p(ends)[0] < ranges[j].ln_p(ends)[1]:
            problem = f"the vapour pressure of {name} falls from row {_row(records[i])} to this range"
            raise _refusal(f"{problem}. Correct or remove one", records[j])
    for i in unused:
        yield f"row {_row(records[i])} is stored but never used: other ranges of {name} take its place throughout"


def _check_boiling_point(record: Correlation, curve: VaporPressure, name: str, tb: float) -> Iterator[str]:
    pressure = float(np.exp(curve.ln_p(np.array([tb]))[0]))
    warn, refuse = EXTRAPOLATED if curve.outside(np.array([tb]))[0] else WITHIN_RANGE
    finding = (
        f"the vapour-pressure constants of {name} give {pressure / 1000:.4g} kPa at its normal boiling "
        f"point, {tb:.2f} K, where 101.325 kPa is due"
    )
    if not 1 / refuse < pressure / ATMOSPHERE < refuse:
        remedy = (
            "Check the constants, their signs and the stated form; if the boiling point is wrong, import yours"
        )
        raise _refusal(f"{finding}. {remedy} first", record)
    if not 1 / warn < pressure / ATMOSPHERE < warn:
        yield f"row {_row(record)}: {finding}"


def _check_replaced(record: Correlation, old: Entry, new: Entry, name: str) -> Iterator[str]:
    """Whoever imports ranges one by one may think that they add up."""
    spans = [row.value[2:] for row in old.rows if all(row.value[2:])]
    if len(old.rows) > len(new.rows) or (spans and stored_curve(new).outside(np.mean(spans, axis=1)).any()):
        listed = f" ({', '.join(f'{low:g} to {high:g} K' for low, high in spans)})" * bool(spans)
        yield (
            f"row {_row(record)}: this replaces the whole earlier vapour pressure of {name}{listed}. "
            "Ranges that are to hold together go in one file"
        )


def check_curves(
    connection: Connection, correlations: Sequence[Correlation], components: Mapping[Compound, Component]
) -> Iterator[str]:
    """Warnings about those from a table that have just been stored, or a refusal where they cannot be right."""
    curves = as_curves((record for record in correlations if record.origin), components)
    ids = {components[records[0].compound].id for records in curves}
    constants = read_entries(connection, "constant_id", "component_id", ids)
    boiling = {row.owner: row.value for row in constants if row.subject[1] == "tb_k" and not row.estimate}
    versions: dict[tuple[int | str, int], list[Entry]] = {}
    for entry in read_whole(connection, "vapor_pressure_id", "component_id", ids):
        versions.setdefault((entry.owner, entry.priority), []).append(entry)
    for records in curves:
        part, given = components[records[0].compound], [PsatCorrelation(*each.equation) for each in records]
        ranges = list(map(OneRange.of, given))
        yield from _check_ranges(records, ranges, part.name)
        if (tb := boiling.get(part.id)) and not how_estimated(records[0].source.citation):
            distances = [max(each.limits[0] - tb, tb - each.limits[1]) for each in ranges]
            nearest = records[int(np.argmin(distances))]
            yield from _check_boiling_point(nearest, VaporPressure.build(given), part.name, tb)
        if records[0].priority and len(own := versions[part.id, records[0].priority]) > 1:
            yield from _check_replaced(records[0], own[-2], own[-1], part.name)
