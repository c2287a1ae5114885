"""Fitting parameters and vapour pressures."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Literal

from phasedb.api.base import Connected, Names, Overrides, names, set_names, settings
from phasedb.jobs.engine.workers import Progress, Workers

if TYPE_CHECKING:
    from phasedb.api.fit_results import Fits

Bound = float | str | None


class Fitting(Connected):
    def fit(
        self,
        datasets: Names | None = None,
        model: str = "",
        *,
        vary: Names | None = None,
        params: Names | None = None,
        overrides: Overrides | None = None,
        bounds: Mapping[str, tuple[Bound, Bound]] | None = None,
        objective: str | None = None,
        method: str = "least-squares",
        tie_lines: Literal["midpoint", "fixed-solute"] = "midpoint",
        binaries_first: bool = False,
        folds: int = 5,
        save: str | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
    ) -> Fits:
        """One fit to these datasets, kept as the parameter set `save` if that is given.

        With no datasets, a fit and a set for each binary, named after `save` or the model. The model `antoine`
        fits a vapour pressure; with no datasets, that of each component that has none.
        """
        from phasedb.analysis.regression.objectives import objective_named
        from phasedb.api import fit_order

        asked = {
            "vary": set_names(vary),
            "params": set_names(params),
            "set": settings(overrides),
            "bounds": fit_order.bound_texts(bounds or {}),
            "objective": objective and objective_named(objective),
            "method": method != "least-squares" and method,
            "tie_lines": tie_lines != "midpoint" and tie_lines,
            "binaries_first": binaries_first,
            "folds": folds != 5 and str(folds),
        }
        order = fit_order.Order(self._store, model, asked, save, Workers(workers, scheduler), progress)
        return order.for_all() if datasets is None else order.for_datasets(names(datasets))
