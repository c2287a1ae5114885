"""Running fits."""

from collections.abc import Mapping, Sequence
from typing import Any

from phasedb.analysis.regression.fit import check_options
from phasedb.api import fit_models
from phasedb.api.base import settings
from phasedb.api.fit_results import Fits
from phasedb.api.fit_wishes import Wishes
from phasedb.api.job_results import checked_choice, dataset_names
from phasedb.db import datasets
from phasedb.db.datasets import DatasetInfo
from phasedb.db.engine import StorageError, Store
from phasedb.db.parameter_sets import check_name
from phasedb.errors import NotApplicable, PhaseDBError
from phasedb.jobs.engine.runner import run_jobs
from phasedb.jobs.engine.tasks import Request, encode_options
from phasedb.jobs.engine.workers import Progress, Workers
from phasedb.jobs.fit import curves, saving
from phasedb.jobs.fit.constraints import renewed
from phasedb.jobs.fit.inputs import binaries
from phasedb.jobs.fit.requests import ANTOINE, FitData, options_of
from phasedb.models.parameters import parse_key
from phasedb.models.registry import Model, parse_model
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


def _size(infos: Sequence[DatasetInfo] | None) -> int:
    """The number of components."""
    return len({i for info in infos for i in info.components}) if infos else 2


def _checked(store: Store, name: str, asked: Mapping[str, Any]) -> Model | None:
    """Refuses what is wrong whatever the data. Antoine's equation is no model."""
    if name == ANTOINE:
        if asked["params"]:
            raise PhaseDBError("Antoine constants come from no parameter set. Leave out --params")
        return None
    model = parse_model(name)
    with store.read() as connection:
        checked_choice(connection, Choice(name, asked["params"]))
    if not model.parameters:
        raise NotApplicable(f"{model.name} has no parameters. Use compute to compare it with the data")
    return model


class Order:
    """One call of `fit`."""

    def __init__(self, store: Store, wishes: Wishes, workers: Workers, progress: Progress | None) -> None:
        self.store, self.wishes, self.workers, self.progress = store, wishes, workers, progress

    def run(
        self, given: Sequence[str] | None, models: Sequence[str], asked: Mapping[str, Any], save: str | None
    ) -> Fits:
        """To the given datasets, or to those of each binary."""
        if not models or not all(models):
            raise PhaseDBError("Name a model, or antoine; `phasedb list models` shows them")
        if save is not None:
            check_name(save)
        spelled = (ANTOINE if each.strip().lower() == ANTOINE else parse_model(each).name for each in models)
        names = list(dict.fromkeys(spelled))
        if names == [ANTOINE] and (asked["unconstrained"] or any(self.wishes.pairs.values())):
            raise PhaseDBError(
                "A vapour pressure has no pairs. Leave out --miscible, --may-split and --unconstrained"
            )
        infos = None if given is None else self._datasets(given)
        if len(names) == 1:
            return self._one(infos, names[0], asked, save)
        check_options(options_of(Request("fit", (), ANTOINE, encode_options(**fit_models.common(asked))), 1))
        if infos:
            self.wishes.options([infos])
        with self.store.read() as connection:
            shares = fit_models.shared_out(connection, names, asked, _size(infos))
        fits: dict[str, Fits] = {}
        refusals: dict[str, str] = {}
        for name, share in shares.items():
            try:
                fits[name] = self._one(infos, name, share, fit_models.name_for(save, name))
            except StorageError:
                raise
            except PhaseDBError as refusal:
                refusals[name] = str(refusal)
        return fit_models.SeveralFits(self.store, fits, refusals)

    def _datasets(self, given: Sequence[str]) -> list[DatasetInfo]:
        with self.store.read() as connection:
            chosen = dataset_names(connection, given)
            infos = list(map(datasets.by_name(connection, chosen).__getitem__, chosen))
        if not infos:
            raise PhaseDBError("There is no dataset to fit. Name one that is not excluded")
        return infos

    def _one(
        self, infos: Sequence[DatasetInfo] | None, name: str, asked: Mapping[str, Any], save: str | None
    ) -> Fits:
        model = _checked(self.store, name, asked)
        options = options_of(Request("fit", (), name, encode_options(**asked)), _size(infos))
        check_options(options)
        if model:
            for key in options.vary:
                parse_key(key, model.parameters, _size(infos))
        return (
            self._for_all(model, asked, save) if infos is None else self._for_datasets(infos, model, asked, save)
        )

    def _jobs(self, selections: Sequence[FitData], model: Model | None, asked: Mapping[str, Any]) -> Fits:
        with self.store.read() as connection:
            infos = datasets.by_name(connection, (name for each in selections for name in each.datasets))
        wished = self.wishes.options([[infos[name] for name in each.datasets] for each in selections], bool(model))
        name, asked = (model.name, asked) if model else (ANTOINE, {**asked, "unconstrained": False})
        requests = [
            Request("fit", names, name, encode_options(**asked, **own, pure=pure))
            for (names, pure), own in zip(selections, wished, strict=True)
        ]
        with self.store.read() as connection:
            requests = renewed(connection, requests)
        return Fits(self.store, run_jobs(self.store, "fit", requests, len(requests), self.workers, self.progress))

    def _for_datasets(
        self, infos: Sequence[DatasetInfo], model: Model | None, asked: Mapping[str, Any], save: str | None
    ) -> Fits:
        pure = 0 if model else curves.pure_position(infos)
        fits = self._jobs([FitData(tuple(info.name for info in infos), pure)], model, asked)
        for *_, error in fits.failures().rows:
            raise PhaseDBError(error)
        if save:
            with self.store.write() as connection:
                saving.save(connection, fits.ids[0], save)
        return fits

    def _for_all(self, model: Model | None, asked: Mapping[str, Any], save: str | None) -> Fits:
        with self.store.read() as connection:
            usable = datasets.usable(connection)
            bank = binaries(connection, usable, model, save) if model else curves.bank(connection, usable, save)
        fits = self._jobs(bank.selections, model, asked)
        fits.passed_over = dict(bank.passed_over)
        with self.store.write() as connection:
            fits.unsaved = saving.save_bank(connection, fits.ids, bank.prefix)
        return fits
