"""Training the learned model, and writing a trained one to a file."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

from phasedb.api.base import Connected, Names, PathLike, names, warn, write_file
from phasedb.errors import PhaseDBError
from phasedb.jobs.engine.workers import Progress

if TYPE_CHECKING:
    from phasedb.api.train_results import Training

HOLDOUT = 0.1


def _check_model_file(to: PathLike) -> None:
    path = Path(os.path.realpath(to))
    if Path(to).suffix.lower() != ".npz":
        raise PhaseDBError(f"{to}: a trained model is written as .npz")
    folder = next(each for each in path.parents if each.exists())
    if path.is_dir() or not folder.is_dir() or not os.access(folder, os.W_OK):
        raise PhaseDBError(f"{to} cannot be written. Give a file in a folder that you may write to")


class Learning(Connected):
    def train(
        self,
        datasets: Names | None = None,
        *,
        save: str,
        parent: str | None = None,
        holdout: float | None = None,
        seed: int = 0,
        steps: int | None = None,
        members: int | None = None,
        to: PathLike | None = None,
        workers: int | None = None,
        progress: Progress | None = None,
    ) -> Training:
        """Train `learned` on these datasets, or on all, and store it as the parameter set `save`.

        It continues from `parent`, if given. `holdout` is the share of pairs that only test it: 0.1, or 0 with
        a parent. The same request is not trained twice, and goes on after an interruption.
        """
        from loky import cpu_count

        from phasedb.api.train_results import training_data, training_of
        from phasedb.db.parameter_sets import check_name, require_set
        from phasedb.jobs.engine.tasks import Request, encode_options
        from phasedb.jobs.train.running import TrainingOrder, run_training
        from phasedb.selection.networks import LEARNED, network_of

        check_name(save)
        holdout = float((0 if parent else HOLDOUT) if holdout is None else holdout)
        if not 0 <= holdout < 1:
            raise PhaseDBError(f"The holdout is a fraction from 0 to below 1, such as 0.1, not {holdout:g}")
        if not 0 <= seed < 2**31:
            raise PhaseDBError(f"The seed is a whole number from 0 to {2**31 - 1}, not {seed}")
        for what, count in {"steps": steps, "members": members, "workers": workers}.items():
            if count is not None and count < 1:
                raise PhaseDBError(f"The number of {what} is 1 or more, not {count}")
        if to is not None:
            _check_model_file(to)
        with self._store.read() as connection:
            if parent is not None:
                network_of(connection, require_set(connection, parent))
            chosen, passed_over = training_data(connection, datasets)
        options = encode_options(params=names(parent), holdout=holdout, seed=seed, steps=steps, members=members)
        order = TrainingOrder(Request("train", chosen, LEARNED, options), save, names(datasets))
        trained = run_training(self._store, order, workers or cpu_count(), progress)
        self._note_doubts(save)
        if to is not None:
            write_file(to, trained.network.data)
        return training_of(save, trained, passed_over)

    def export_model(self, name: str, to: PathLike) -> Path:
        """Write a trained model as an .npz file, which tells how it was trained. It imports back."""
        from phasedb.db.parameter_sets import require_set
        from phasedb.selection.networks import network_of

        _check_model_file(to)
        with self._store.read() as connection:
            network = network_of(connection, require_set(connection, name))
        self._note_doubts(name)
        return write_file(to, network.data)

    def _note_doubts(self, name: str) -> None:
        from phasedb.db.catalog import Catalog
        from phasedb.db.parameter_sets import require_set

        with self._store.read() as connection:
            warn(Catalog(connection).doubts.get(("parameter_sets", require_set(connection, name).id), ()))
