"""The kinds of job, under the names that are stored with them."""

import warnings
from collections.abc import Sequence

import numpy as np

from phasedb.errors import PhaseDBError, PhaseDBWarning
from phasedb.jobs.engine.tasks import JobKind, Outcome, Task


class _JobKinds(dict[str, JobKind]):
    """Each is loaded at first use, so that `compute` and its workers do not wait for the regression."""

    def __missing__(self, name: str) -> JobKind:
        if name == "compute":
            from phasedb.jobs import compute

            self[name] = compute
        elif name == "train":
            from phasedb.jobs.train import job as train

            self[name] = train
        else:
            from phasedb.jobs import agreement, check
            from phasedb.jobs.fit import job as fit

            self.update(fit=fit, check=check, agreement=agreement)
        if name not in self:
            raise PhaseDBError(f"This release knows no job of the kind {name!r}")
        return self[name]


JOB_KINDS = _JobKinds()


def execute(tasks: Sequence[Task]) -> list[Outcome]:
    """Tasks of one kind. One that raises is found by halving, and fails alone."""
    if not tasks:
        return []
    try:
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore", PhaseDBWarning)  # the specification holds these already
            return JOB_KINDS[tasks[0].request.kind].run(tasks)
    except (PhaseDBError, ArithmeticError, ValueError, LookupError) as error:
        if len(tasks) > 1:
            return execute(tasks[: len(tasks) // 2]) + execute(tasks[len(tasks) // 2 :])
        return [Outcome(error=str(error) if isinstance(error, PhaseDBError) else f"A fault in phasedb: {error!r}")]
