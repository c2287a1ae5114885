"""What a training reads, and its results. `running.py` trains; to run the job again is to assess what it made."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from sqlalchemy import Connection, select

from phasedb.db.bulk import select_in
from phasedb.db.catalog import Catalog, read_sets
from phasedb.db.components import read_components
from phasedb.db.schema.measurements import datasets as stored_datasets
from phasedb.db.sources import read_sources
from phasedb.errors import PhaseDBError, PhaseDBWarning
from phasedb.jobs.engine.tasks import Outcome, Request, Task
from phasedb.models.inputs import Inputs, Key
from phasedb.records import Source
from phasedb.selection import networks
from phasedb.selection.recorder import Recorder
from phasedb.selection.set_choice import set_named
from phasedb.selection.specification import Read, Specification

if TYPE_CHECKING:
    from phasedb.analysis.learning import Corpus
    from phasedb.db.datasets import DatasetInfo
    from phasedb.jobs.engine.plans import Plan
    from phasedb.models.network import Network
    from phasedb.selection.resolver import Resolver

TABLES = ("training_roles", "training_figures")
BATCH = 1
TOLERANCE = 1e-3  # a share within an interval moves by whole points

_OF_NO_COMPONENT = ("group", "interaction", "network")


def _component_ids(datasets: Sequence[DatasetInfo]) -> list[int]:
    return list(dict.fromkeys(i for info in datasets for i in info.components))


def _reads(catalog: Catalog, ids: Sequence[int], read: Callable[[Inputs], object]) -> dict[Key, Read]:
    parts, recorder = [catalog.components[i] for i in ids], Recorder(catalog, ids, {}, [], {})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", PhaseDBWarning)
        read(Inputs(tuple(part.name for part in parts), tuple(part.cas for part in parts), recorder))
    return recorder.reads


def component_reads(catalog: Catalog, component_id: int) -> dict[Key, Read]:
    from phasedb.analysis.learning import read_component

    return _reads(catalog, [component_id], read_component)


def of_component(catalog: Catalog, component_id: int, reads: dict[Key, Read]) -> Specification:
    part = catalog.components[component_id]
    own = {key: read for key, read in reads.items() if key[0] not in _OF_NO_COMPONENT}
    return Specification((part.name,), (part.cas,), networks.LEARNED, None, own)


def _with_parent(resolver: Resolver, common: Specification, name: str) -> Specification:
    try:
        info = set_named(resolver.catalog, name)
        reads = common.reads | {networks.NETWORK: resolver.network(info)}
    except PhaseDBError as refusal:
        return replace(common, refusal=refusal)
    doubts = tuple(resolver.catalog.doubts.get(("parameter_sets", info.id), ()))
    return replace(common, reads=reads, parameter_set=info.label, named_as=name, doubts=doubts)


def specify(resolver: Resolver, request: Request, datasets: Sequence[DatasetInfo]) -> list[Specification]:
    """An empty one for all datasets, one for each component, and last, one for what belongs to no component.

    So each row is recorded once, however many mixtures hold its component.
    """
    from phasedb.analysis import learning

    catalog, ids = resolver.catalog, _component_ids(datasets)
    catalog.load(ids)
    found = [component_reads(catalog, i) for i in ids]
    teacher = _reads(catalog, ids, learning.read_teacher)
    shared = {key: read for each in (*found, teacher) for key, read in each.items() if key[0] in _OF_NO_COMPONENT}
    empty = of_component(catalog, ids[0], {})
    common = replace(empty, reads=shared)
    for name in request.choice.params:
        common = _with_parent(resolver, common, name)
    return [*[empty] * len(datasets), *map(partial(of_component, catalog), ids, found), common]


def sources_of(connection: Connection, datasets: Sequence[DatasetInfo]) -> list[Source]:
    query = select(*stored_datasets.c["id", "source_id"])
    rows = select_in(connection, query, stored_datasets.c.id, (info.id for info in datasets))
    source_ids = {row.id: row.source_id for row in rows}
    cited = read_sources(connection, source_ids.values())
    return [cited[source_ids[info.id]] for info in datasets]


def corpus_of(connection: Connection, plan: Plan, task: Task) -> Corpus:
    from phasedb.analysis.learning import Corpus, CorpusSeries

    ids = _component_ids(plan.datasets)
    parts, positions = read_components(connection, ids), {i: position for position, i in enumerate(ids)}
    *own, common = task.mixtures
    reads = {(key[0], at, *key[2:]): read for at, each in enumerate(own) for key, read in each.reads.items()}
    reads |= {key: read for key, read in common.reads.items() if key != networks.NETWORK}
    names, cas = tuple(each.names[0] for each in own), tuple(each.cas[0] for each in own)
    series = [
        CorpusSeries(
            sample.name,
            sample.kind,
            tuple(map(positions.__getitem__, sample.components)),
            sample.points,
            source.doi or source.citation,
            sample.at_partial_pressure,
        )
        for sample, source in zip(task.samples, sources_of(connection, plan.datasets), strict=True)
    ]
    inputs = Specification(names, cas, common.model, None, reads).inputs
    return Corpus([networks.skeleton(parts[i]) for i in ids], inputs, series)


def restore(connection: Connection, job_id: int, plan: Plan, task: Task) -> Task:
    if not (made := read_sets(connection, "fit_job_id", [job_id])):
        raise PhaseDBError("the parameter set that it made is gone")
    restored = corpus_of(connection, plan, task), networks.network_of(connection, min(made))
    return Task(task.request, (), restored=restored)


def results(corpus: Corpus, network: Network) -> Outcome:
    from phasedb.analysis import learning

    def row(figure: learning.Accuracy) -> tuple[Any, ...]:
        counts = map(int, (figure.n_datasets, figure.n_points, figure.n_failed))
        values = (figure.median, figure.p90, figure.within_pct)
        numbers = (None if value is None or value != value else float(value) for value in values)
        return figure.group, figure.kind, figure.quantity, *counts, *numbers

    return Outcome(
        {
            "training_roles": list(enumerate(learning.roles(corpus, network), 1)),
            "training_figures": list(map(row, learning.assess(corpus, network))),
        }
    )


def run(tasks: Sequence[Task]) -> list[Outcome]:
    return [results(*task.restored) for task in tasks]
