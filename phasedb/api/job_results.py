"""What the methods that run jobs have in common: their arguments, and the jobs that they return."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from sqlalchemy import Connection

from phasedb.api.base import Names, names
from phasedb.db import datasets
from phasedb.db.bulk import CHUNK
from phasedb.db.catalog import Catalog
from phasedb.db.engine import Store
from phasedb.db.query import Rows, fetch
from phasedb.db.standard_data import ADVICE, are_taken, may_fill
from phasedb.errors import Gap, PhaseDBError
from phasedb.jobs.engine.runner import Run
from phasedb.models.registry import parse_model
from phasedb.selection.choices import model_choices
from phasedb.selection.networks import only_trained
from phasedb.selection.overrides import parse_overrides, with_main_groups
from phasedb.selection.set_choice import named_sets
from phasedb.selection.specification import Choice
from phasedb.tabular import Columnar, Tabular, columnar

MOST_COMPONENTS = 9  # for checking keys before any mixture is known


def dataset_names(connection: Connection, given: Names | None) -> list[str]:
    """Of these datasets or patterns, or of all datasets. Excluded ones are passed over, but not if named."""
    if given is None:
        return datasets.usable_names(connection)
    infos, standing = datasets.find(connection, names(given)), datasets.standing_exclusions(connection)
    excluded = {info.name for info in infos if None in standing.get(info.id, {}).values()}
    for name in excluded.intersection(names(given)):
        raise PhaseDBError(f"{name} is excluded. `phasedb exclude {name} --undo` takes it back in")
    return [info.name for info in infos if info.name not in excluded]


class UsableNames:
    """Of all datasets that are not excluded. They are read a few at a time, so that memory stays flat."""

    def __init__(self, store: Store, connection: Connection) -> None:
        self._store, self._ids = store, datasets.usable_ids(connection)

    def __len__(self) -> int:
        return len(self._ids)

    def __iter__(self) -> Iterator[str]:
        for start in range(0, len(self), CHUNK):
            with self._store.read() as connection:
                found = datasets.names_of(connection, list(self._ids[start : start + CHUNK]))
            yield from found


def checked_choice(connection: Connection, choice: Choice) -> Choice:
    """Refuses what is wrong whatever the mixture, before any job is made of it."""
    catalog, model = Catalog(connection), parse_model(choice.model)
    only_trained(catalog, named_sets(catalog, choice.params, model))
    with_main_groups(catalog, model, parse_overrides(model, choice.overrides, MOST_COMPONENTS))
    return choice._replace(model=model.name)


def checked_choices(
    connection: Connection, models: Sequence[str], params: tuple[str, ...], overrides: tuple[tuple[str, str], ...]
) -> list[Choice]:
    """Among several models, a set or an override goes to each that takes it."""
    distinct = list(dict.fromkeys(parse_model(name).name for name in models))
    choices = [Choice(distinct[0], params, overrides)]
    if len(distinct) > 1:
        choices = model_choices(Catalog(connection), distinct, params, overrides, MOST_COMPONENTS)
    return [checked_choice(connection, choice) for choice in choices]


class Jobs(Tabular):
    """The jobs that answer a request. `n_new` of them were run now; the others were there."""

    def __init__(self, store: Store, run: Run) -> None:
        self._store = store
        self._ids = np.asarray(run.job_ids)  # a list of millions would take five times the memory
        self._ids.sort()
        self.n_new: int = run.n_new

    @cached_property
    def ids(self) -> list[int]:
        return self._ids.tolist()

    def __len__(self) -> int:
        return len(self._ids)

    def __repr__(self) -> str:
        return f"<{len(self)} jobs, {self.n_new} of them new>"

    def _columnar(self) -> Columnar:
        return columnar(*self.deviations())

    def _caption(self) -> str:
        failed = len(self.failures().rows)
        return f"Jobs: {len(self):,}, {self.n_new:,} of them new" + f". Failed: {failed:,}, see failures()" * bool(
            failed
        )

    def _select(self, query: str) -> Rows:
        """`query` has {ids} where the list of job ids belongs."""
        chunks = (self._ids[start : start + CHUNK].tolist() or [0] for start in range(0, len(self) or 1, CHUNK))
        with self._store.read() as connection:
            parts = [fetch(connection, query.format(ids=",".join(map(str, chunk)))) for chunk in chunks]
        return Rows(parts[0].columns, [row for part in parts for row in part.rows])

    def deviations(self) -> Rows:
        return self._select(
            "SELECT job_id, dataset, model, parameter_set, quantity, n, n_failed, aad, aard_pct, rmsd, bias, "
            "max_abs, dev_mol_pct FROM v_deviations WHERE job_id IN ({ids}) ORDER BY job_id, quantity"
        )

    def failures(self) -> Rows:
        failed, curable = (
            self._select(
                "SELECT job_id, dataset, model, error FROM v_jobs WHERE job_id IN ({ids}) "
                "AND status = 'failed' ORDER BY job_id"
            ),
            self._wanting_standard_data(),
        )
        rows = [(*job, f"{error}. {ADVICE}" if job[0] in curable else error) for *job, error in failed.rows]
        return Rows(failed.columns, rows)

    def _wanting_standard_data(self) -> set[int]:
        """A stored refusal is part of a job's hash, so it cannot say what holds only for now."""
        with self._store.read() as connection:
            if are_taken(connection):
                return set()
        gaps = self._select("SELECT job_id, missing, subject FROM v_gaps WHERE job_id IN ({ids})").rows
        return {job_id for job_id, *gap in gaps if may_fill([Gap(*gap)])}

    def warnings(self) -> Rows:
        stored = self._select(
            "SELECT job_id, dataset, model, message FROM v_job_warnings WHERE job_id IN ({ids}) ORDER BY job_id"
        )
        extrapolated = self._select(
            "SELECT job_id, dataset, model, count(DISTINCT point) FROM v_predictions "
            "WHERE job_id IN ({ids}) AND extrapolated GROUP BY job_id, dataset, model ORDER BY job_id"
        )
        notes = [(*job, f"{n} points use a vapour pressure outside its range") for *job, n in extrapolated.rows]
        return Rows(stored.columns, stored.rows + notes + self._doubts())

    def _doubts(self) -> list[tuple[Any, ...]]:
        with self._store.read() as connection:
            if not Catalog(connection).doubts:
                return []
        query = "SELECT job_id, dataset, model, message FROM v_job_doubts WHERE job_id IN ({ids}) ORDER BY 1, 4"
        return self._select(query).rows

    def summary(self) -> Rows:
        """How many jobs of each model are done, and how many failed."""
        return self._counted("model", "requested_model", "1")

    def _counted(self, heading: str, column: str, order: str) -> Rows:
        counts: dict[str, list[int]] = {}
        query = f"SELECT {column}, status, count(*) FROM jobs WHERE id IN ({{ids}}) GROUP BY 1, 2 ORDER BY {order}"
        for name, status, count in self._select(query).rows:
            counts.setdefault(name, [0, 0])[status == "failed"] += count
        return Rows((heading, "done", "failed"), [(name, *row) for name, row in counts.items()])


class Refresh(Jobs):
    """The jobs that were run again. `saved` names the sets and vapour pressures that have a new version."""

    def __init__(self, store: Store, run: Run, saved: list[str]) -> None:
        super().__init__(store, run)
        self.saved = saved

    def _columnar(self) -> Columnar:
        return columnar(*self.summary())

    def summary(self) -> Rows:
        """How many jobs of each kind are done, and how many failed, in the order in which they ran."""
        return self._counted("kind", "kind", "min(id)")
