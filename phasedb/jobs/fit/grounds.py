"""What a fit's data cover of each pair."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

import numpy as np
from sqlalchemy import Connection, select

from phasedb.analysis.prediction import choose_methods, end_points
from phasedb.db.bulk import CHUNK, select_in
from phasedb.db.grounds import add_grounds, read_grounds
from phasedb.db.schema.fits import fit_values
from phasedb.db.schema.parameters import grounds, parameter_sets, parameters
from phasedb.db.schema.trained import trained_models
from phasedb.jobs.engine.history import read_plans
from phasedb.jobs.engine.plans import load_tasks
from phasedb.jobs.engine.tasks import JobSample, Task
from phasedb.jobs.engine.workers import batches
from phasedb.kinds import TWO_LIQUIDS
from phasedb.measurements import nullable, whole
from phasedb.models.batched import Array
from phasedb.records import Ground

NEARLY_BINARY = 0.9  # of both liquids; such a tie line shows that the pair itself splits
_NOT_STORED = select(*fit_values.c["job_id", "component1_id", "component2_id"]).where(
    fit_values.c.origin != "stored"
)
_WITHOUT_GROUND = select(*parameter_sets.c["id", "fit_job_id"]).where(
    parameter_sets.c.fit_job_id.is_not(None),
    parameter_sets.c.id.not_in(select(trained_models.c.set_id)),
    ~select(grounds).where(grounds.c.set_id == parameter_sets.c.id).exists(),
)

Key = tuple[tuple[int, int], str, frozenset[int]]  # the first fields of a Ground


def _states(sample: JobSample) -> Iterator[tuple[Key, Array]]:
    """For each pair, rows of T, P and its first component's share of either liquid."""
    methods = choose_methods(sample.kind, sample.points)
    points = sample.points.take((methods != 0) & ~end_points(sample.points, methods))
    one = np.where(whole(points.x)[:, None], points.x, points.y)
    liquids = np.stack([points.x_i, points.x_ii] if sample.kind in TWO_LIQUIDS else [one, one], 1)
    for (first, i), (second, j) in combinations(
        sorted(zip(sample.components, range(liquids.shape[2]), strict=True)), 2
    ):
        total = liquids[..., i] + liquids[..., j]
        with np.errstate(invalid="ignore"):
            rows = np.column_stack([points.t, points.p, liquids[..., i] / total])
        present = np.nansum(liquids[..., [i, j]], 1) > 0
        held = present.any(1) if sample.kind == "gamma_inf" else present.all(1)
        for kind in ("vlle", "vle", "lle") if sample.kind == "vlle" else (sample.kind,):  # it is both of these
            yield ((first, second), kind, frozenset(sample.components)), rows[held]
        if sample.kind in TWO_LIQUIDS and len(sample.components) > 2:
            yield (
                ((first, second), "lle", frozenset((first, second))),
                rows[held & (total >= NEARLY_BINARY).all(1)],
            )


def grounds_of(samples: Sequence[JobSample]) -> list[Ground[int]]:
    parts: dict[Key, list[Array]] = defaultdict(list)
    for key, rows in (each for sample in samples for each in _states(sample)):
        parts[key].append(rows)
    found = []
    for key, own in parts.items():
        if len(rows := np.concatenate(own)):
            ends = [
                end.reduce(v, None) for v in (rows[:, 0], rows[:, 1], rows[:, 2:]) for end in (np.fmin, np.fmax)
            ]
            found.append(Ground(*key, len(rows), *nullable(np.array(ends))))
    return found


def _with_held(connection: Connection, task: Task, fitted: set[frozenset[int]]) -> Iterator[Ground[int]]:
    """A pair that was only held keeps the ground of its source. Where that has none, it counts no points."""
    held = {
        frozenset(sample.components[at] for at in key[2:] if isinstance(at, int)): read.row_id
        for sample in task.samples
        for key, read in sample.specification.reads.items()
        if read.column == "parameter_id"
    }
    own = grounds_of(task.samples)
    for pair in dict.fromkeys(ground.pair for ground in own):
        seen = [ground for ground in own if ground.pair == pair]
        if frozenset(pair) in fitted or frozenset(pair) not in held:
            yield from seen
            continue
        source = (
            connection.scalar(select(parameters.c.set_id).where(parameters.c.id == held[frozenset(pair)])) or 0
        )
        inherited = [
            ground for ground in read_grounds(connection, [source])[source] if set(ground.pair) == set(pair)
        ]
        yield from dict.fromkeys(seen + inherited) if inherited else (each._replace(n_points=0) for each in seen)


def record_grounds(connection: Connection, names: Iterable[str]) -> None:
    """Of those fitted versions of these sets that have none yet, from the points that their fits saw."""
    lacking = sorted(map(tuple, select_in(connection, _WITHOUT_GROUND, parameter_sets.c.name, names)))
    for batch in batches(lacking, CHUNK // 10):
        plans, fitted = read_plans(connection, [job_id for _, job_id in batch]), defaultdict(set)
        for job_id, *pair in select_in(connection, _NOT_STORED, fit_values.c.job_id, plans):
            fitted[job_id].add(frozenset(pair))
        for (set_id, job_id), task in zip(
            batch, load_tasks(connection, (plans[i] for _, i in batch)), strict=True
        ):
            add_grounds(connection, set_id, list(_with_held(connection, task, fitted[job_id])))
