"""Which datasets `fit --all` gives to each binary, or to each component that lacks a vapour pressure."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from sqlalchemy import Connection, func, select

from phasedb.db import datasets
from phasedb.db.catalog import Catalog
from phasedb.db.datasets import DatasetInfo
from phasedb.db.points import read_points
from phasedb.db.schema.measurements import datasets as dataset_table
from phasedb.db.schema.reference import vapor_pressures
from phasedb.jobs.engine.workers import batches
from phasedb.models.registry import Model
from phasedb.physics import LOW_PRESSURE
from phasedb.records import PRIORITY_FITTED


class FitData(NamedTuple):
    """The datasets of one fit."""

    datasets: tuple[str, ...]
    pure: int = 0  # for a vapour pressure: the position of its component in the first dataset


class Bank(NamedTuple):
    selections: list[FitData]
    passed_over: Counter[str]  # binaries, by reason


def _for_activity_model(
    catalog: Catalog, infos: Sequence[DatasetInfo], highest: dict[int, tuple[float, float]]
) -> list[DatasetInfo]:
    """Liquids far from their critical points, which is where such a model holds."""
    pure = [catalog.pure[i] for i in infos[0].components]
    critical = min((entry.value for own in pure if (entry := own.get(("constant", "tc_k")))), default=np.inf)
    splits = [info for info in infos if info.kind == "lle"]
    boiling = [info for info in infos if info.kind != "lle" and highest[info.id][0] < critical]
    if splits and not all(("psat",) in own for own in pure):
        return splits
    return ([info for info in boiling if highest[info.id][1] <= LOW_PRESSURE] or boiling) + splits


def binaries(connection: Connection, model: Model) -> Bank:
    by_pair: dict[frozenset[int], list[DatasetInfo]] = defaultdict(list)
    for info in datasets.usable(connection):
        if len(info.components) == 2:
            by_pair[frozenset(info.components)].append(info)
    catalog = Catalog(connection)
    catalog.load(i for pair in by_pair for i in pair)
    columns = dataset_table.c
    highest = {
        i: (t or 0, p or 0)
        for i, t, p in connection.execute(select(columns.id, columns.t_max_k, columns.p_max_pa))
    }
    kinds = ("vle", "azeotrope") if model.has_volume else ("vle", "azeotrope", "lle")
    bank = Bank([], Counter())
    for every in by_pair.values():
        infos = sorted((info for info in every if info.kind in kinds), key=lambda info: info.id)
        if not infos:
            bank.passed_over[f"have no data of the kinds {', '.join(kinds)}"] += 1
        elif chosen := _for_activity_model(catalog, infos, highest) if model.needs_vapor_pressures else infos:
            bank.selections.append(FitData(tuple(info.name for info in chosen)))
        else:
            bank.passed_over["were measured above a critical temperature, which needs an equation of state"] += 1
    return bank


def lacking_vapor_pressures(connection: Connection) -> Bank:
    """The components whose curve is missing, estimated or from an earlier such fit."""
    table = vapor_pressures.c
    best = select(table.component_id).group_by(table.component_id)
    served = set(connection.scalars(best.having(func.max(table.priority) > PRIORITY_FITTED)))
    infos = [
        info
        for info in datasets.usable(connection)
        if info.kind in ("psat", "vle") and set(info.components) - served
    ]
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
