"""Which figures go with stored jobs, and drawing them from exactly what those jobs read."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from sqlalchemy import Connection

from phasedb.analysis.kinds.base import TieLines
from phasedb.db import datasets
from phasedb.jobs.engine.history import read_plans
from phasedb.jobs.engine.plans import Plan
from phasedb.jobs.engine.tasks import decode_options
from phasedb.jobs.mixture import Mixture
from phasedb.models.parameters import Slot
from phasedb.models.registry import parse_model
from phasedb.reports.document import Figure, Part, Row
from phasedb.reports.figures.kinds import KINDS, suiting
from phasedb.reports.figures.series import Series, read_series
from phasedb.reports.queries import ids_of, rows_of

if TYPE_CHECKING:
    from phasedb.reports.figures.drawing import Drawing

MOST_MODELS = 6  # in one figure; the newest jobs are taken

_DRAWN = """
SELECT k.dataset_id, j.id, j.kind, j.model FROM jobs j JOIN job_datasets k ON k.job_id = j.id
WHERE j.id IN ({ids}) AND j.status = 'done' AND j.kind IN ('compute', 'fit') AND j.model <> 'antoine'
ORDER BY j.id"""


def drawable(connection: Connection, job_ids: Sequence[int]) -> list[Row]:
    """Those that have a model to draw, once for each of their datasets."""
    return rows_of(connection, _DRAWN, job_ids)


def figures(
    connection: Connection, dataset_ids: Sequence[int], job_ids: Sequence[int], every_kind: bool
) -> list[Figure]:
    """Each dataset with its compute jobs among these; where it has none, with its fits."""
    infos = datasets.by_id(connection, dataset_ids)
    jobs = drawable(connection, job_ids)
    found = []
    for i, series in zip(dataset_ids, read_series(connection, [infos[i] for i in dataset_ids]), strict=True):
        own = [job for job in jobs if job["dataset_id"] == i]
        own = [job for job in own if job["kind"] == "compute"] or own
        kinds = suiting(series, bool(own))
        if all(parse_model(job["model"]).has_volume for job in own):
            kinds = [kind for kind in kinds if kind != "gamma"]
        drawn = tuple(job["id"] for job in own[-MOST_MODELS:])
        rest = f", with the newest {MOST_MODELS} of its {len(own)} jobs" * (len(own) > MOST_MODELS)
        for kind in kinds if every_kind else kinds[:1]:
            found.append(Figure(kind, KINDS[kind].caption, series.name + rest, i, drawn))
    return found


def gallery(
    connection: Connection, rows: Sequence[Row], job_ids: Sequence[int], most: int, every_kind: bool
) -> Part:
    """The figures of the datasets in these rows; of too many, those of the largest."""
    largest = sorted(rows, key=lambda row: -row["n_points"])[:most]
    drawn = figures(connection, [row["dataset_id"] for row in rows if row in largest], job_ids, every_kind)
    return Part(
        "Figures", f"The {most} largest of these {len(rows)} datasets are drawn." * (len(rows) > most), drawn
    )


def _fitted(connection: Connection, job_id: int, plan: Plan, at: int, series: Series) -> Mixture:
    """The mixture of a fit's dataset, with the values that the fit came to."""
    from phasedb.analysis.regression import Sample
    from phasedb.analysis.regression.plan import with_values
    from phasedb.jobs.fit.requests import component_order

    order = component_order(plan.request, plan.datasets)
    values = {}
    for row in rows_of(connection, "SELECT * FROM fit_values WHERE job_id = :job", job=job_id):
        positions = tuple(order.index(i) for i in (row["component1_id"], row["component2_id"]) if i)
        values[Slot(row["name"], positions or tuple(filter(None, (row["group1"], row["group2"]))))] = row["value"]
    specification, own = plan.specifications[at], tuple(map(order.index, plan.datasets[at].components))
    sample = Sample(series.name, series.kind, series.points, specification.inputs, own)
    exact = replace(specification, spread=None)
    return Mixture(exact, with_values(parse_model(specification.model), sample, values))


def _label(job_id: int, plan: Plan, mixture: Mixture) -> str:
    if plan.request.kind == "fit":
        return f"{mixture.model} (fit, job {job_id})"
    given = [f"{key}={value}" for key, value in plan.request.choice.overrides]
    sets = ",".join(plan.request.choice.params) or re.sub(r"@\d+(?=,|$)", "", mixture.parameter_set or "")
    details = ", ".join(filter(None, [sets, *given]))
    return f"{mixture.model} ({details})" if details else mixture.model


def draw(connection: Connection, figure: Figure) -> Drawing:
    from phasedb.reports.figures.drawing import illustrate

    plans = read_plans(connection, figure.job_ids)
    places = {i: [info.id for info in plan.datasets].index(figure.dataset_id) for i, plan in plans.items()}
    # A stale job is shown with the points that it saw.
    exclusions = [plan.exclusions[places[i]] for i, plan in plans.items()][:1] or None
    (series,) = read_series(connection, list(datasets.by_id(connection, [figure.dataset_id]).values()), exclusions)
    stale = set(ids_of(connection, "SELECT id FROM jobs WHERE id IN ({ids}) AND stale", plans))
    mixtures: dict[tuple[str, str], Mixture] = {}  # jobs that differ in their tie lines alone are one model
    for job_id, plan in plans.items():
        specification = plan.specifications[places[job_id]]
        is_fit = plan.request.kind == "fit"
        mixture = _fitted(connection, job_id, plan, places[job_id], series) if is_fit else Mixture(specification)
        mixtures[specification.hash, _label(job_id, plan, mixture) + ", stale" * (job_id in stale)] = mixture
    ways = {decode_options(plan.request.options).get("tie_lines") for plan in plans.values()}
    tie_lines: TieLines = "fixed-solute" if ways == {"fixed-solute"} else "midpoint"
    return illustrate(figure.kind, [series], list(mixtures.values()), tie_lines, [label for _, label in mixtures])
