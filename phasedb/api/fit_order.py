"""Running fits."""

from collections.abc import Mapping, Sequence
from typing import Any

from phasedb.analysis.regression.fit import check_options
from phasedb.api.base import settings
from phasedb.api.fit_results import Fits
from phasedb.api.job_results import checked_choice, dataset_names
from phasedb.db import datasets
from phasedb.db.engine import Store
from phasedb.errors import NotApplicable, PhaseDBError
from phasedb.jobs.engine.runner import run_jobs
from phasedb.jobs.engine.tasks import Request, encode_options
from phasedb.jobs.engine.workers import Progress, Workers
from phasedb.jobs.fit import curves, saving
from phasedb.jobs.fit.inputs import binaries
from phasedb.jobs.fit.requests import ANTOINE, FitData, options_of
from phasedb.models.parameters import parse_key
from phasedb.models.registry import parse_model
from phasedb.selection.specification import Choice


def bound_texts(bounds: Mapping[str, Any]) -> list[tuple[str, str, str]]:
    """As a request stores them: an open end is empty."""
    texts = []
    for key, pair in bounds.items():
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise PhaseDBError(f"The bounds of {key} are a pair, (low, high), with None for an open end")
        low, high = ("" if end is None else settings({key: end})[0][1] for end in pair)
        texts.append((key.strip(), "" if low == "-inf" else low, "" if high == "inf" else high))
    return sorted(texts)


class Order:
    """A request for fits, checked for all that is wrong whatever the data."""

    def __init__(
        self,
        store: Store,
        model: str,
        asked: Mapping[str, Any],
        save: str | None,
        workers: Workers,
        progress: Progress | None,
    ) -> None:
        self.store, self.asked, self.save, self.workers, self.progress = store, asked, save, workers, progress
        if not model:
            raise PhaseDBError("Name a model, or antoine; `phasedb list models` shows them")
        if save is not None:
            saving.check_name(save)
        self.model = None if model.strip().lower() == ANTOINE else parse_model(model)
        if self.model:
            with store.read() as connection:
                checked_choice(connection, Choice(model, asked["params"]))
            if not self.model.parameters:
                raise NotApplicable(
                    f"{self.model.name} has no parameters. Use compute to compare it with the data"
                )
        elif asked["params"]:
            raise PhaseDBError("Antoine constants come from no parameter set. Leave out --params")

    def _run(self, selections: Sequence[FitData], n_components: int) -> Fits:
        name = self.model.name if self.model else ANTOINE
        options = options_of(Request("fit", (), name, encode_options(**self.asked)), n_components)
        check_options(options)
        if self.model:
            for key in options.vary:
                parse_key(key, self.model.parameters, n_components)
        requests = (
            Request("fit", names, name, encode_options(**self.asked, pure=pure)) for names, pure in selections
        )
        run = run_jobs(self.store, "fit", requests, len(selections), self.workers, self.progress)
        return Fits(self.store, run)

    def for_datasets(self, given: Sequence[str]) -> Fits:
        with self.store.read() as connection:
            chosen = dataset_names(connection, given)
            infos = list(map(datasets.by_name(connection, chosen).__getitem__, chosen))
        if not infos:
            raise PhaseDBError("There is no dataset to fit. Name one that is not excluded")
        pure = 0 if self.model else curves.pure_position(infos)
        fits = self._run([FitData(tuple(chosen), pure)], len({i for info in infos for i in info.components}))
        for *_, error in fits.failures().rows:
            raise PhaseDBError(error)
        if self.save:
            with self.store.write() as connection:
                saving.save(connection, fits.ids[0], self.save)
        return fits

    def for_all(self) -> Fits:
        with self.store.read() as connection:
            usable = datasets.usable(connection)
            if self.model:
                bank = binaries(connection, usable, self.model, self.save)
            else:
                bank = curves.bank(connection, usable, self.save)
        fits = self._run(bank.selections, 2)
        fits.passed_over = dict(bank.passed_over)
        with self.store.write() as connection:
            fits.unsaved = saving.save_bank(connection, fits.ids, bank.prefix)
        return fits
