"""The datasets that a training takes, and what it returns."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from sqlalchemy import Connection

from phasedb.api.base import Names, names
from phasedb.api.job_results import dataset_names
from phasedb.db import datasets
from phasedb.db.query import Rows
from phasedb.db.schema.trained import trained_figures
from phasedb.errors import PhaseDBError
from phasedb.jobs.train.pedigree import pedigree_of
from phasedb.tabular import Columnar, Tabular, columnar

if TYPE_CHECKING:
    from phasedb.jobs.train.running import Trained


def training_data(connection: Connection, given: Names | None) -> tuple[tuple[str, ...], list[tuple[Any, ...]]]:
    """The names, in an order that is the same in every database, and rows of `Training.data` for the others."""
    from phasedb.analysis.learning import KINDS

    usable = set(dataset_names(connection, given))
    asked = datasets.current(connection) if given is None else datasets.find(connection, names(given))
    chosen, n_datasets, n_points = [], Counter[tuple[str, str]](), Counter[tuple[str, str]]()
    for info in asked:
        is_learned = info.kind in KINDS
        if is_learned and info.name in usable:
            chosen.append(info.name)
            continue
        key = "unused: excluded" if is_learned else "unused: it does not learn from this kind", info.kind
        n_datasets[key] += 1
        n_points[key] += info.n_points
    if not chosen:
        raise PhaseDBError(f"There is no dataset to learn from. It takes these kinds: {', '.join(KINDS)}")
    return tuple(sorted(chosen)), [(*key, n_datasets[key], n_points[key]) for key in sorted(n_datasets)]


@dataclass(frozen=True)
class Training(Tabular):
    """A trained model. `data` counts what was trained on, held out and left unused, by reason."""

    parameter_set: str
    job_id: int
    is_new: bool  # false if the same request had been trained before
    figures: Rows
    data: Rows

    def _columnar(self) -> Columnar:
        return columnar(*self.figures)

    def _caption(self) -> str:
        return f"The trained model {self.parameter_set}, from job {self.job_id}"


def training_of(name: str, trained: Trained, passed_over: list[tuple[Any, ...]]) -> Training:
    pedigree = pedigree_of(trained.network)
    figures = Rows(tuple(trained_figures.c.keys()[1:]), pedigree.figures)
    data = Rows(("role", "kind", "n_datasets", "n_points"), [*pedigree.data, *passed_over])
    return Training(name, trained.job_id, trained.is_new, figures, data)
