"""The datasets and rows that a model's fit reads. It does not read its results, so saving leaves it fresh."""

from __future__ import annotations

import warnings
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, permutations
from math import inf
from typing import TYPE_CHECKING, Any

from sqlalchemy import Connection, select

from phasedb.analysis.regression import Options, Sample
from phasedb.analysis.regression.plan import plan
from phasedb.db.bulk import select_in
from phasedb.db.catalog import Catalog
from phasedb.db.schema.fits import fit_values
from phasedb.db.schema.measurements import datasets as dataset_table
from phasedb.errors import PhaseDBError, PhaseDBWarning
from phasedb.jobs.engine.tasks import Request
from phasedb.jobs.fit.requests import Bank, FitData, component_order, options_of
from phasedb.measurements import Measurements
from phasedb.models.inputs import Inputs, Key, Values
from phasedb.models.parameters import Scope, parse_key
from phasedb.models.registry import Model, parse_model
from phasedb.physics import LOW_PRESSURE
from phasedb.selection.specification import Choice, Specification

if TYPE_CHECKING:
    from phasedb.db.datasets import DatasetInfo
    from phasedb.selection.resolver import Reader, Resolver


def _for_activity_model(
    catalog: Catalog, infos: Sequence[DatasetInfo], p_max: dict[int, float]
) -> list[DatasetInfo]:
    """Liquids far from their critical points, which is where such a model holds."""
    critical = min(catalog.constant(i, "tc_k") or inf for i in infos[0].components)
    splits = [info for info in infos if info.kind == "lle"]
    boiling = [info for info in infos if info.kind != "lle" and (info.t_max_k or 0) < critical]
    curves = (catalog.pure[i].get(("psat",)) for i in infos[0].components)
    if splits and not all(curve and not curve.estimate for curve in curves):
        return splits
    return ([info for info in boiling if p_max[info.id] <= LOW_PRESSURE] or boiling) + splits


def binaries(connection: Connection, usable: Iterable[DatasetInfo], model: Model, prefix: str | None) -> Bank:
    """Which datasets `fit --all` gives to each."""
    by_pair: dict[frozenset[int], list[DatasetInfo]] = defaultdict(list)
    for info in usable:
        if len(info.components) == 2:
            by_pair[frozenset(info.components)].append(info)
    catalog = Catalog(connection)
    catalog.load(i for pair in by_pair for i in pair)
    p_max = {i: p or 0 for i, p in connection.execute(select(dataset_table.c.id, dataset_table.c.p_max_pa))}
    kinds = ("vle", "azeotrope") if model.has_volume else ("vle", "azeotrope", "lle", "vlle")
    bank = Bank([], Counter(), prefix or model.name)
    for every in by_pair.values():
        infos = sorted((info for info in every if info.kind in kinds), key=lambda info: info.id)
        if not infos:
            bank.passed_over[f"have no data of the kinds {', '.join(kinds)}"] += 1
        elif chosen := _for_activity_model(catalog, infos, p_max) if model.needs_vapor_pressures else infos:
            bank.selections.append(FitData(tuple(info.name for info in chosen)))
        else:
            bank.passed_over["were measured above a critical temperature, which needs an equation of state"] += 1
    return bank


@dataclass
class _Watched:
    """Values that note the keys asked for."""

    source: Values
    asked: list[Key] = field(default_factory=list)

    def get(self, key: Key, /) -> Any:
        self.asked.append(key)
        return self.source.get(key)

    def ask_again(self, _: Model, inputs: Inputs) -> None:
        for key in dict.fromkeys(self.asked):
            inputs.values.get(key)


def bare(catalog: Catalog, info: DatasetInfo, model: str = "") -> Specification:
    parts = [catalog.components[i] for i in info.components]
    return Specification(tuple(part.name for part in parts), tuple(part.cas for part in parts), model, None, {})


def _avoided_sets(catalog: Catalog, model: Model, ids: Sequence[int], options: Options) -> set[int]:
    """Those that come from fitting a value which is varied again, or that change a setting, such as Wilson's C.

    So are those that only hold such a value: they may have it from this very fit.
    """
    subjects = (*permutations(ids, 1), *permutations(ids, 2))
    sets = {catalog.sets[value.set_id] for subject in subjects for value in catalog.parameters.get(subject, ())}
    jobs = {info.fit_job_id for info in sets if info.fit_job_id}
    named = [parse_key(key, model.parameters, len(ids)).slots for key in options.vary]
    usual = [tuple(parameter.slots(len(ids))) for parameter in model.parameters if parameter.fitted]
    varied = {
        (slot.name, frozenset(ids[at] for at in slot.at if isinstance(at, int))) for slot in chain(*named or usual)
    }
    rows = [
        (row.job_id, row.origin == "fitted", (row.name, parts) in varied)
        for row in select_in(catalog.connection, select(fit_values), fit_values.c.job_id, jobs)
        if (parts := frozenset(filter(None, (row.component1_id, row.component2_id)))).issubset(ids)
    ]
    contributing = {job for job, fitted, _ in rows if fitted}
    repeated = {job for job, fitted, again in rows if again and (fitted or job not in contributing)}
    defaults = {p.name: p.default for p in model.parameters if p.scope is Scope.SYSTEM and p.default is not None}
    return {
        info.id
        for info in sets
        if info.fit_job_id in repeated
        or (defaults and any(defaults.get(v.name, v.value) != v.value for v in catalog.general(info.id)))
    }


def _default_sets(
    resolver: Resolver, model: Model, mixtures: Sequence[tuple[int, ...]], avoided: set[int]
) -> tuple[str, ...]:
    """One list for all mixtures, so that they share every value and pinned row. The largest chooses first."""
    chosen = (
        resolver.specify(ids, Choice(model.name), lambda model, inputs: None, avoided).set_names
        for ids in sorted(mixtures, key=len, reverse=True)
    )
    return tuple(dict.fromkeys(name for names in chosen if names for name in names.split(",")))


def _for_model(resolver: Resolver, request: Request, datasets: Sequence[DatasetInfo]) -> list[Specification]:
    ids = component_order(request, datasets)
    model, options = parse_model(request.model), options_of(request, len(ids))
    mixtures = list(dict.fromkeys(info.components for info in datasets))
    sets = request.choice.params or _default_sets(
        resolver, model, mixtures, _avoided_sets(resolver.catalog, model, ids, options)
    )
    choice = Choice(model.name, sets)

    def specified(mixture: tuple[int, ...], read: Reader) -> Specification:
        return resolver.specify(mixture, choice, read, avoided=resolver.catalog.sets)

    # The plan reads all mixtures together. Each one's specification then reads again what was asked of it.
    watched: list[_Watched] = []
    found = [specified(each, lambda _, inputs: watched.append(_Watched(inputs.values))) for each in mixtures]
    if refusal := next((each.refusal for each in found if each.refusal), None):
        raise refusal
    inputs = {
        m: Inputs(each.names, each.cas, values) for m, each, values in zip(mixtures, found, watched, strict=True)
    }
    samples = [
        Sample(d.name, d.kind, Measurements.of(0, 1), inputs[d.components], tuple(map(ids.index, d.components)))
        for d in datasets
    ]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", PhaseDBWarning)
        plan(parse_model(found[0].model), samples, options)
    notes = [str(warning.message) for warning in caught if warning.category is PhaseDBWarning]
    found = [specified(m, each.ask_again) for m, each in zip(mixtures, watched, strict=True)]
    # A set need not serve every mixture, so the resolver's notes about one that serves some are dropped.
    serving = tuple(
        f"{read.source} " for each in found for read in each.reads.values() if read.column == "parameter_id"
    )
    notes += [note for each in found for note in each.warnings if not note.startswith(serving)]
    found = [replace(each, warnings=tuple(dict.fromkeys(notes))) for each in found]
    return [found[mixtures.index(info.components)] for info in datasets]


def specify(resolver: Resolver, request: Request, datasets: Sequence[DatasetInfo]) -> list[Specification]:
    try:
        return _for_model(resolver, request, datasets)
    except PhaseDBError as error:
        refusal = error.with_traceback(None)
        return [replace(bare(resolver.catalog, info, request.model), refusal=refusal) for info in datasets]
