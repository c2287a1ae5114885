"""What is particular to the fit of a vapour pressure: its data, its inputs, and the row that it becomes."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from sqlalchemy import Connection, func, select, update

from phasedb.db.bulk import insert_rows, look_up, select_in
from phasedb.db.catalog import Catalog, read_whole
from phasedb.db.reference import ReferenceWriter
from phasedb.db.schema.fits import fitted_vapor_pressures
from phasedb.db.schema.jobs import jobs
from phasedb.db.schema.reference import vapor_pressures
from phasedb.db.sources import SourceIds
from phasedb.errors import PhaseDBError
from phasedb.jobs.engine.workers import batches
from phasedb.jobs.fit.inputs import bare
from phasedb.jobs.fit.requests import ANTOINE, Bank, FitData
from phasedb.models.inputs import Key, PsatCorrelation
from phasedb.models.pure.vapor_pressure import NON_VOLATILE, OneRange
from phasedb.physics import ATMOSPHERE
from phasedb.records import PRIORITY_FITTED, Correlation
from phasedb.selection.specification import Read, Specification, reads_of

if TYPE_CHECKING:
    from phasedb.db.datasets import DatasetInfo
    from phasedb.jobs.engine.staleness import Change
    from phasedb.jobs.fit.saving import StoredFit

CITED_AS = "Antoine constants"
FEWEST_POINTS = 3  # these limits are for a vapour pressure that nobody has looked at
LARGEST_AARD = 10.0  # %
BOILING_FACTOR = 10.0  # between its pressure at the normal boiling point and 1 atm
NARROW_K, SLOPE_FACTOR = 40.0, 1.25

_AARD = "SELECT aard_pct FROM fit_deviations WHERE job_id = ? AND stage = 'after' AND position = 0"


def pure_position(infos: Sequence[DatasetInfo]) -> int:
    """Of the one component that all the datasets share, in the first of them."""
    shared = set.intersection(*(set(info.components) for info in infos))
    if len(shared) != 1 or any(info.kind not in ("psat", "vle") for info in infos):
        raise PhaseDBError(
            "Antoine constants are fitted to the psat datasets of one component; its VLE datasets may add their "
            "end points. Name such datasets alone"
        )
    return infos[0].components.index(shared.pop())


def bank(connection: Connection, usable: Iterable[DatasetInfo], prefix: str | None) -> Bank:
    """The components whose curve is missing, estimated or from an earlier such fit, but for ionic liquids."""
    from phasedb.db.points import read_points  # late, since workers load this module

    if prefix:
        raise PhaseDBError("Vapour pressures that fill gaps are always stored, and have no name. Leave out --save")
    table = vapor_pressures.c
    best = select(table.component_id).group_by(table.component_id)
    served = set(connection.scalars(best.having(func.max(table.priority) > PRIORITY_FITTED)))
    served.update(connection.scalars(select(table.component_id).where(table.c1 == NON_VOLATILE.coefficients[0])))
    infos = [info for info in usable if info.kind in ("psat", "vle") and set(info.components) - served]
    by_component: dict[int, list[DatasetInfo]] = defaultdict(list)
    for batch in batches(infos, 1000):
        measured = read_points(connection, [info.id for info in batch if info.kind == "vle"])
        for info in batch:
            for position, component in enumerate(info.components):
                if component not in served and (
                    info.kind == "psat" or (measured[info.id].x[:, position] >= 1).any()
                ):
                    by_component[component].append(info)
    selections = [
        FitData(tuple(info.name for info in own), own[0].components.index(component))
        for component, own in by_component.items()
    ]
    return Bank(selections, Counter())


def specify(catalog: Catalog, component: int, datasets: Sequence[DatasetInfo]) -> list[Specification]:
    """The curve to compare with is the best one that no fit has made."""
    entries = read_whole(catalog.connection, "vapor_pressure_id", "component_id", [component])
    column = fitted_vapor_pressures.c.vapor_pressure_id
    fitted = {row[0] for row in select_in(catalog.connection, select(column), column, (e.id for e in entries))}
    before = [entry for entry in entries if entry.id not in fitted]

    def reads(info: DatasetInfo) -> dict[Key, Read]:
        return reads_of(("psat", info.components.index(component)), before[-1]) if before else {}

    return [replace(bare(catalog, info), reads=reads(info)) for info in datasets]


def _constants(fit: StoredFit) -> tuple[float, ...]:
    return tuple(row.value for row in sorted(fit.values, key=lambda row: row.name))


def doubt(fit: StoredFit, catalog: Catalog) -> str | None:
    """Why it is not to fill a gap."""
    if fit.head.n_points < FEWEST_POINTS:
        return f"it rests on fewer than {FEWEST_POINTS} points"
    if look_up(catalog.connection, _AARD, fit.head.job_id)[0][0] > LARGEST_AARD:
        return f"its points scatter by more than {LARGEST_AARD:g} %"
    catalog.load([fit.components[0].id])
    rows, (a, b, c) = catalog.pure[fit.components[0].id], _constants(fit)
    if (curve := rows.get(("psat",))) and curve.estimate and fit.head.t_max_k - fit.head.t_min_k < NARROW_K:
        T = (fit.head.t_min_k + fit.head.t_max_k) / 2
        expected = OneRange.of(PsatCorrelation(*curve.value)).heat(np.array([T])).item()
        if not expected / SLOPE_FACTOR < b * (T / (T + c)) ** 2 < expected * SLOPE_FACTOR:
            return "its range is narrow, and its slope is far from that of the estimated curve"
    tb = row.value if (row := rows.get(("constant", "tb_k"))) and not row.estimate else None
    if tb and abs(a - b / max(tb + c, 1.0) - math.log(ATMOSPHERE)) > math.log(BOILING_FACTOR):
        return "it is far from 1 atm at the stored normal boiling point"
    return None


def add(connection: Connection, fit: StoredFit, name: str, priority: int, change: Change) -> None:
    """As the component's vapour pressure, with any name in its source."""
    component, head = fit.components[0], fit.head
    source = fit.source(f"{name}: {CITED_AS}" if name else CITED_AS)
    record = Correlation(
        component.compound(), ANTOINE, _constants(fit), head.t_min_k, head.t_max_k, source, priority
    )
    writer = ReferenceWriter(connection, SourceIds(connection), {record.compound: component})
    (row_id,) = writer.correlations([record])
    if writer.changed:
        insert_rows(connection, fitted_vapor_pressures, [(row_id, head.job_id)])
    else:  # the correction has not moved the curve, and the fresh fit now vouches for it
        link = fitted_vapor_pressures.c
        outdated = link.vapor_pressure_id == row_id, link.fit_job_id.in_(select(jobs.c.id).where(jobs.c.stale))
        connection.execute(update(fitted_vapor_pressures).where(*outdated).values(fit_job_id=head.job_id))
    change.components |= writer.changed
