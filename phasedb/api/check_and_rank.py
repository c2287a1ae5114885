"""Judging measurements and models."""

from __future__ import annotations

from typing import TYPE_CHECKING

from phasedb.api.base import Connected, Names, names
from phasedb.jobs.engine.workers import Progress, Workers

if TYPE_CHECKING:
    from phasedb.api.check_results import Checks
    from phasedb.jobs.rank.ranking import Ranking


class Judging(Connected):
    def check(
        self,
        datasets: Names | None = None,
        *,
        workers: int | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
    ) -> Checks:
        """Test these datasets, or all, for consistency, for outliers and against others of their mixture."""
        from phasedb.api.check_results import run_checks

        return run_checks(self._store, datasets, Workers(workers, scheduler), progress)

    def rank(
        self,
        components: Names,
        *,
        workers: int | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
    ) -> Ranking:
        """Fit and compare the models on all stored data of a mixture. A usable, fitted winner is saved.

        With no data, the predictive models are compared on similar mixtures.
        """
        from phasedb.jobs.rank.ranking import rank

        return rank(self._store, names(components), Workers(workers, scheduler), progress)
