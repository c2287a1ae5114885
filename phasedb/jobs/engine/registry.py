"""The kinds of job, under the names that are stored with them."""

from __future__ import annotations

import warnings
from collections.abc import Sequence

import numpy as np

from phasedb.errors import PhaseDBError, PhaseDBWarning
from phasedb.jobs import agreement, check, compute
from phasedb.jobs.engine.tasks import JobKind, Outcome, Task
from phasedb.jobs.fit import job as fit

JOB_KINDS: dict[str, JobKind] = {"compute": compute, "fit": fit, "check": check, "agreement": agreement}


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
